// Hardened hosts freeze the built-ins.

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT } from "../support/consumer.js";

/** What each entry point is to do, and what that prints. */
const USES = {
  "": ["v.createRng(42).sample(v.uniform(), 1)[0]", "0.8975310257337368"],
  "/compile": ["own.compile((x) => 2 * x)(4)", "8"],
  "/events": ["Object.keys(own).length > 0", "true"],
  "/report": ["/<svg/.test(await own.report(v.simulate(v.normal(), { n: 100 })))", "true"],
  "/parallel": [
    "await (async (pool) => (await pool.fill(v.createRng(42).sampler(v.uniform()), new Float64Array(1)).finally(() => pool.close()))[0])(own.createPool({ workers: 1 }))",
    "0.8975310257337368",
  ],
  "/bullmq": ["typeof own.createCluster", "function"],
};

const frozen = (...args) =>
  execFileSync(process.execPath, ["--frozen-intrinsics", "--no-warnings", ...args], { cwd: ROOT, encoding: "utf8" });

const cases = Object.keys(USES).flatMap((entry) => ["await import", "require"].map((load) => [load, entry]));

test.each(cases)("%s of variates%s works under --frozen-intrinsics", (load, entry) => {
  const [use, printed] = USES[entry];
  const code = `(async () => {
    const v = ${load}("variates");
    const own = ${load}("variates${entry}");
    process.stdout.write(String(${use}));
  })()`;
  expect(frozen("--no-experimental-require-module", "--eval", code)).toBe(printed);
});

test("so does the command line", () => {
  expect(frozen("dist/cli.js", "uniform", "-n", "1", "--seed", "42", "--format", "csv", "--out", "-")).toMatch(
    "0.8975310257337368",
  );
});
