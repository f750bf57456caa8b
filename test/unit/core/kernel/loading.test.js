// Each case needs a process in which the kernel has not been loaded.

import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

function run(code, ...flags) {
  const script = `const v = await import("variates"); const first = () => v.createRng(1).draw(v.normal()); ${code}`;
  const { stdout, stderr } = spawnSync(process.execPath, [...flags, "--input-type=module", "-e", script], {
    encoding: "utf8",
  });
  return stdout + stderr;
}

const refuse = (message) => `WebAssembly.Module = function () { throw new Error(${JSON.stringify(message)}); };`;

test("importing compiles nothing and adds no global", () => {
  const code = `const before = Object.keys(globalThis).length; let compiled = 0;
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: (M, args) => (compiled++, new M(...args)) });
    const { createRng, normal } = await import("variates");
    console.log(compiled, Object.keys(globalThis).length - before);
    createRng(1).draw(normal());
    console.log(String(compiled));`;
  expect(spawnSync(process.execPath, ["--input-type=module", "-e", code], { encoding: "utf8" }).stdout).toBe(
    "0 0\n1\n",
  );
});

test("init() serves a host that refuses to compile synchronously", () => {
  const refusal = refuse("WebAssembly.Compile is disallowed on the main thread");
  const both = "console.log(first(), v.summarize([1, 2]).mean);";
  expect(run(`${refusal} first();`)).toMatch(/Call `await init\(\)`/);
  expect(run(`${refusal} await v.init(); await v.init(); ${both}`)).toBe(run(both));
});

test("init takes only the module that goes with this code", () => {
  const empty = "new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0))";
  expect(run(`await v.init(${empty});`)).toMatch(/must be the variates.wasm of this version/);
  expect(run("await v.init(new Uint8Array(8));")).toMatch(/must be a WebAssembly.Module/);
});

test("with no WebAssembly, or no SIMD, the error says what to do", () => {
  expect(run("first();", "--jitless")).toMatch(/WebAssembly is missing or turned off.*--jitless/);
  expect(run(`${refuse("invalid opcode 0xfd")} WebAssembly.validate = () => false; first();`)).toMatch(
    /no WebAssembly SIMD/,
  );
});

test("no code is made from strings", () => {
  expect(
    run("console.log(v.fromPdf(Math.sin, { min: 0, max: 3 }).cdf(3));", "--disallow-code-generation-from-strings"),
  ).toBe("1\n");
});

test("a million short-lived samplers with tables, in one loop, leave memory flat", () => {
  const code = `const rng = v.createRng(1), peaks = [];
    for (let i = 1; i <= 1e6; i++) {
      rng.sampler(v.categorical({ weights: [1, 2, i, 4, 5, 6, 7, 8, 9] })).next();
      if (i % 2.5e5 === 0) peaks.push(process.resourceUsage().maxRSS);
    }
    console.log(JSON.stringify(peaks));`;
  const peaks = JSON.parse(run(code));
  expect(peaks[3] - peaks[0]).toBeLessThan(20000);
});
