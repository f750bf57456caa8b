import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import * as v from "variates";
import { compile } from "variates/compile";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { CLI } from "../../../support/cluster.js";
import { losses } from "../../../support/models.js";

const MODELS = fileURLToPath(new URL("../../../support/models.js", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "variates-"));
afterAll(() => rmSync(cwd, { recursive: true }));

function run(file, line) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, "run", file, ...line.split(" ")], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  return { status, out: stdout, err: stderr };
}

test("it prints a table and a histogram for each output, the same on threads", () => {
  const line = "--export losses --set rate=3 -n 1e5 --seed 5";
  const { out } = run(MODELS, line);
  const { summary } = v.simulate(losses(v).with({ rate: 3 }), { n: 1e5, rng: v.createRng(5) });
  expect(Number(/^total +(\S+)/m.exec(out)[1])).toBe(Number(summary.total.mean.toPrecision(6)));
  expect(out).toMatch(new RegExp(`\\nevents\\n +0 +${(100 * summary.events.cdf(0)).toFixed(2)}% █+[^]*\\ntotal\\n`));
  expect(run(MODELS, `${line} --workers 2`).out.split("throughput")[0]).toBe(out.split("throughput")[0]);
});

test("--out FILE.html writes a report with the seed and every parameter, of a comparison too", () => {
  writeFileSync(
    join(cwd, "walk.js"),
    "(draw, { sd = 2 * 0.5, mean = 0 }) => ({ path: Array.from({ length: 700 }, () => draw.normal({ mean, sd })) })",
  );
  const footOf = (flags) => {
    const { out } = run("walk.js", `-n 100 --seed 5 --out walk.html ${flags}`),
      [body, foot] = readFileSync(join(cwd, "walk.html"), "utf8").split("<footer>");
    expect(out.split("\n").length).toBeLessThan(60);
    expect(body).toContain("Fan chart of path");
    return Array.from(foot.matchAll(/<dt>(.*?)<\/dt><dd>(.*?)</g), ([, name, text]) => `${name} ${text}`);
  };
  expect(footOf("--set mean=3")).toEqual(["Seed 5", "Trials 100", "mean 3", "sd 2 * 0.5"]);
  expect(footOf("--compare sd=1,2").slice(2)).toEqual(["sd=1 sd: 1", "sd=2 as sd=1, with sd: 2", "mean 0"]);
  expect(run("walk.js", "-n 0 --out none.html").err).toMatch(/needs at least one trial/);
  expect(run("walk.js", "--compare sd=1,2 --out none.csv").err).toMatch(/ends in .html/);
  expect(readdirSync(cwd).filter((name) => name.includes("none"))).toEqual([]);
});

test("its CSV has the trials, under a header that stays text", () => {
  const rows = run(MODELS, "--export losses -n 3000 --seed 5 --out -").out.trim().split("\n");
  expect(rows.shift()).toBe("events,total");
  expect(rows.join().split(",").map(Number)).toEqual([...v.createRng(5).sample(losses(v), 3000)]);
  const trial = `(draw, { name, on, list }) => ({ [name]: on, 'a,"b': list })`;
  writeFileSync(
    join(cwd, "odd.mjs"),
    `export default (v) => v.simulation(${trial}, { name: "x", on: true, list: [1] });`,
  );
  const { out } = run("odd.mjs", "--set name==1+1 --set on=false --set list=4,5 -n 1 --seed 1 --out -");
  expect(out).toBe(`'=1+1,"a,""b[0]","a,""b[1]"\n0,4,5\n`);
});

const TRIAL =
  "// Claims in a year.\n(draw, { rate = 1.5, sizes }) => draw.poisson({ lambda: rate }) * draw.choice(sizes);\n";
writeFileSync(join(cwd, "trial.js"), TRIAL);
writeFileSync(join(cwd, "escape.js"), "(draw) => process.exit(7)");

test("a file that holds only a trial is compiled, and runs on threads too", () => {
  const expected = v.createRng(5).sample(v.simulation(compile(TRIAL, { rate: 3, sizes: [1, 10] })), 5000);
  for (const more of ["", " --workers 2"])
    expect(run("trial.js", `--set rate=3 --set sizes=1,10 -n 5000 --seed 5 --out -${more}`).out).toBe(
      `result\n${expected.join("\n")}\n`,
    );
});

test("such a file is never evaluated, and its errors show the place", () => {
  expect(run("escape.js", "-n 1")).toMatchObject({
    status: 1,
    err: expect.stringMatching(/`process` is from outside.*line 1:\n {2}\(draw\) => process.*\n {12}\^\n$/),
  });
});

test.each([
  ["trial.js", "-n 1", /sizes has no default; give it with --set sizes=VALUE/],
  ["trial.js", "--set sizes=1,2 --set rate=high", /rate must be a number, got text/],
  [MODELS, "--export losses --set rat=1", /no parameter "rat"; it has rate, severity/],
  [MODELS, "--export losses --set rate=high", /rate must be a number, got text/],
  [MODELS, "--export losses --set severity=2", /severity must be a distribution/],
  [MODELS, "--export losses --set rate", /name=value/],
  [MODELS, "--export losses --set rate=-1", /trial 0 threw: poisson: lambda must be/],
  [MODELS, "--export nothing", /no export "nothing"/],
  [MODELS, "--export notAModel", /must be a distribution/],
  ["missing.js", "-n 1", /"missing.js": it cannot be read/],
])("bad input gets one line of error: %#", (file, line, message) => {
  const { status, err } = run(file, line);
  expect([status, err.trim().split("\n")]).toEqual([1, [expect.stringMatching(message)]]);
});

test("a value for a text parameter stays as it was typed", () => {
  writeFileSync(join(cwd, "zip.js"), '(draw, { zip = "" }) => ({ exports: zip === "02134" })');
  expect(run("zip.js", "--set zip=02134 -n 1 --seed 1 --out -").out).toBe("exports\n1\n");
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s ends a stuck trial, and leaves no part of its file", async (signal, code) => {
  const folder = mkdtempSync(join(cwd, "stuck-"));
  writeFileSync(
    join(cwd, "stuck.mjs"),
    "export default (v) => v.simulation((draw) => { const x = draw.normal(); while (x > 4); return x; });",
  );
  const child = spawn(process.execPath, [CLI, "run", "../stuck.mjs", "--seed", "1", "--out", "a.csv"], { cwd: folder });
  onTestFinished(() => child.kill("SIGKILL"));
  await once(child.stdout, "data");
  await expect.poll(() => readdirSync(folder), { timeout: 60000 }).toEqual([expect.stringMatching(/\.part$/)]);
  // Time to reach a trial that is stuck.
  await sleep(1000);
  child.kill(signal);
  expect([await once(child, "exit"), readdirSync(folder)]).toEqual([[code, null], []]);
});

test("a run into a file reports, and fails, as any other does", () => {
  expect(run(MODELS, "--export losses -n 2000 --out whole.csv")).toMatchObject({
    status: 0,
    out: expect.stringMatching(/wrote +whole.csv\n$/),
  });
  expect(run(MODELS, "--export losses --set rate=-1 --out failed.csv")).toMatchObject({
    status: 1,
    err: expect.stringMatching(/trial 0 threw/),
  });
  expect(readdirSync(cwd).filter((name) => /whole|failed/.test(name))).toEqual(["whole.csv"]);
});

test("a model's file has constants, helpers and the library's builders", () => {
  const text =
    "const CAP = 3;\nconst capped = (x) => Math.min(x, CAP);\n(draw, { least = 0 }) => capped(draw(truncated(normal(), { min: least })))";
  writeFileSync(join(cwd, "model.js"), text);
  const expected = v.createRng(5).sample(v.simulation(compile(text, { least: 2 })), 3000);
  expect([Math.min(...expected) >= 2, Math.max(...expected)]).toEqual([true, 3]);
  for (const more of ["", " --workers 2"])
    expect(run("model.js", `--set least=2 -n 3000 --seed 5 --out -${more}`).out).toBe(
      `result\n${expected.join("\n")}\n`,
    );
});

test("--compare prints what compare gives, the same on threads", () => {
  const text = "(draw, { rate = 1, cap = 9 }) => ({ total: Math.min(draw.poisson({ lambda: rate }), cap) })",
    line = "--compare rate=2,3,4 --set cap=5 -n 2e4 --seed 5",
    scenarios = [2, 3, 4].map((rate) => [`rate=${rate}`, v.simulation(compile(text, { rate, cap: 5 }))]),
    expected = String(v.compare(Object.fromEntries(scenarios), { n: 2e4, rng: v.createRng(5) }));
  writeFileSync(join(cwd, "counts.js"), text);
  expect(run("counts.js", line).out).toContain(expected);
  expect(run("counts.js", `${line} --workers 2`).out).toContain(expected);
  expect(run("counts.js", "--compare rate=2").err).toMatch(/two or more different values/);
  expect(run("counts.js", "--compare speed=2,3").err).toMatch(/--compare: the model has no parameter "speed"/);
});

test("--no-repeatable runs a trial that keeps state, on one thread", () => {
  writeFileSync(
    join(cwd, "shoe.mjs"),
    "let dealt = 0;\nexport default (v) => v.simulation((draw) => (dealt++ % 52) + draw.uniform());",
  );
  expect(run("shoe.mjs", "-n 5200").err).toMatch(/does not repeat.*--no-repeatable/);
  expect(run("shoe.mjs", "-n 5200 --no-repeatable").out).toMatch(/^result +2[56]\.\d/m);
  expect(run("shoe.mjs", "--no-repeatable --workers 2").err).toMatch(/--workers: this needs trials that repeat/);
});
