import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as v from "variates";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { CLI } from "../support/cluster.js";
import { fixture } from "../support/reference.js";
import { expectSame } from "../support/stats.js";
import { PARAMETERS } from "../support/zoo.js";

let cwd;
beforeEach(() => (cwd = mkdtempSync(join(tmpdir(), "variates-"))) && undefined);
afterEach(() => rmSync(cwd, { recursive: true }));

const words = (line, ...more) => [CLI, ...line.split(" "), ...more];
const doubles = (bytes) => new Float64Array(Uint8Array.from(bytes).buffer);

function run(line, ...more) {
  const { status, stdout, stderr } = spawnSync(process.execPath, words(line, ...more), { cwd, maxBuffer: 1e8 });
  return { status, bytes: stdout, out: stdout.toString(), err: stderr.toString() };
}

test("the main job prints the seed, a summary, a histogram and the throughput", () => {
  const { status, out, err } = run("normal --mean -3 --sd 2 -n 1e6 --seed 42");
  const { mean, sd } = v.summarize(v.createRng(42).sample(v.normal({ mean: -3, sd: 2 }), 1e6));
  const shown = (name) => Number(new RegExp(`^${name} +(\\S+)`, "m").exec(out)[1]);
  expect([status, err, shown("seed")]).toEqual([0, "", 42]);
  expect([shown("mean"), shown("sd")]).toEqual([mean, sd].map((x) => Number(x.toPrecision(6))));
  expect(out.match(/█+/g).length).toBeGreaterThan(12);
  expect(shown("throughput")).toBeGreaterThan(0);
});

test("a seed from the system is printed, and repeats the run", () => {
  const first = run("uniform -n 5 --out -");
  expect(run("uniform -n 5 --out - --seed", first.err.trim().split(/ +/)[1]).out).toBe(first.out);
});

test.each(v.catalogue())("$name is listed, and gives the library's draws", ({ name, create }) => {
  const flags = Object.entries(PARAMETERS[name]).flatMap(([key, value]) => [`--${key}`, JSON.stringify(value)]);
  const { bytes, err } = run(`${name} -n 300 --seed 7 --out - --format f64`, ...flags);
  expect(err).toBe("");
  expectSame(doubles(bytes), v.createRng(7).sample(create(PARAMETERS[name]), 300));
});

test("list and --help come from the declarations", () => {
  const [list, help] = [run("list").out, run("--help").out];
  for (const { name } of v.catalogue()) for (const text of [list, help]) expect(text).toContain(name);
  expect(run("gamma --help").out).toMatch(/--shape <number> +a positive finite number \(required\)[^]*marsaglia-tsang/);
});

test.each([
  ["poisson --lambda 4", /^ *4 +19\.\d\d% █/m],
  ["cauchy", /^ *above /m],
  ["normal --sd 0", /^sd +0$/m],
  ["pareto --shape 0.001", /^max +1\.79769e\+308$/m],
  ["dirichlet --alpha 1,2,3", /^covariance/m],
])("the report on %s", (line, pattern) => expect(run(`${line} -n 1e5 --seed 1`).out).toMatch(pattern));

describe("files", () => {
  const d = v.gamma({ shape: 0.01 });
  const expected = v.createRng("a seed").sample(d, 140000);
  const write = (name, ...more) => {
    expect(run("gamma --shape 0.01 -n 140000 --out", name, "--seed", "a seed", ...more).status).toBe(0);
    expect(readdirSync(cwd)).toEqual([name]);
    return readFileSync(join(cwd, name));
  };

  test("csv reads back exactly", () => {
    expectSame(Float64Array.from(write("x.csv").toString().trimEnd().split("\n")), expected);
  });

  test("f64 is the raw doubles, at any number of workers", () => {
    expectSame(doubles(write("x.f64")), expected);
    expectSame(doubles(write("x.f64", "--workers", "3")), expected);
  });

  test("npy has NumPy's header", () => {
    const bytes = write("x.npy");
    const start = 10 + bytes.readUInt16LE(8);
    expect([bytes.toString("latin1", 0, 8), start % 64]).toEqual(["\x93NUMPY\x01\x00", 0]);
    expect(bytes.toString("latin1", 10, start)).toMatch(
      /^\{'descr': '<f8', 'fortran_order': False, 'shape': \(140000,\), \} *\n$/,
    );
    expectSame(doubles(bytes.subarray(start)), expected);
  });

  test("rows are lines of csv, and a second axis of npy", () => {
    expect(run("multinomial --n 5 --p 1,0 -n 2 --seed 1 --out -").out).toBe("5,0\n5,0\n");
    expect(run("multinomial --n 5 --p 1,0 -n 2 --seed 1 --out - --format npy").out).toContain("'shape': (2, 2,)");
  });

  test("parameters and whole distributions come from files", () => {
    const mix = v.mixture({ components: [v.normal(), v.truncated(v.cauchy(), { min: 1 })] });
    writeFileSync(join(cwd, "mix.json"), JSON.stringify(mix));
    writeFileSync(join(cwd, "data.txt"), "\ufeff1.5\r\n2\r\n");
    expectSame(
      doubles(run("json @mix.json -n 99 --seed 1 --out - --format f64").bytes),
      v.createRng(1).sample(mix, 99),
    );
    expect(new Set(run("empirical --data @data.txt -n 99 --seed 1 --out -").out.trim().split("\n"))).toEqual(
      new Set(["1.5", "2"]),
    );
  });

  test("Ctrl-C leaves the old file, and nothing else", async () => {
    writeFileSync(join(cwd, "x.csv"), "old");
    const child = spawn(process.execPath, words("normal -n 1e10 --out x.csv"), { cwd });
    await once(child.stdout, "data");
    await expect.poll(() => readdirSync(cwd), { timeout: 60000 }).toHaveLength(2);
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([130, null]);
    expect([readdirSync(cwd), readFileSync(join(cwd, "x.csv"), "utf8")]).toEqual([["x.csv"], "old"]);
  });

  test("a failure part way leaves no file", () => {
    const failing = JSON.stringify(v.compound(v.exponential, { rate: v.normal({ mean: 4.6 }) }));
    const { status, err } = run("json -n 1e8 --seed 1 --out x.f64", failing);
    expect([status, readdirSync(cwd)]).toEqual([1, []]);
    expect(err).toMatch(/the drawn rate must be a positive/);
  });
});

test.each(["normal -n 1e12 --seed 1 --out -", "bits --seed 1"])("%s ends quietly on a closed pipe", async (line) => {
  const child = spawn(process.execPath, words(line));
  let err = "";
  child.stderr.on("data", (chunk) => (err += chunk));
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect([...(await once(child, "close")), err]).toEqual([0, null, ""]);
});

test.runIf(existsSync("/proc/self/status"))("a reader that stalls does not make memory grow", async () => {
  const child = spawn(process.execPath, words("uniform -n 1e12 --seed 1 --out - --format f64"));
  await once(child.stdout, "readable");
  await sleep(1000);
  const kilobytes = Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]);
  child.kill();
  expect(kilobytes).toBeLessThan(150000);
});

test("bits are the words behind the uniform stream", () => {
  const read = (line) => new BigUint64Array(doubles(run(line).bytes).buffer);
  const asUniforms = (bits) => Float64Array.from(bits, (word) => Number(word >> 12n) / 2 ** 52);
  const uniforms = (rng, n) => rng.sample(v.uniform(), n);
  const { words: expected } = fixture("engine");
  expect(
    Array.from(read(`bits --seed 42 -n ${expected.length}`), (word) => word.toString(16).padStart(16, "0")),
  ).toEqual(expected);
  expectSame(asUniforms(read("bits --seed 42 -n 70000")), uniforms(v.createRng(42), 70000));
  const forks = asUniforms(read("bits --seed 42 -n 80000 --pattern forks"));
  expectSame(
    forks.filter((_, i) => i % 16 === 3),
    uniforms(v.createRng(42).fork(3), 5000),
  );
  expectSame(asUniforms(read("bits --seed 42 -n 12 --pattern seeds")).subarray(8), uniforms(v.createRng(44), 4));
});

test.each([
  ["normal --std 2", /unknown option '--std'.*--sd/],
  ["normal --sd -1", /sd must be a non-negative finite number, got -1/],
  ["normal --sd 1,5", /must be a number/],
  ["normal -n 1.5", /must be a whole number/],
  ["normal -n -1", /must be a whole number/],
  ["normal --method fast", /ziggurat/],
  ["normal --out x.txt", /must end in \.csv, \.npy or \.f64/],
  ["normal --out missing/x.csv", /cannot write "missing\/x\.csv" \(ENOENT\)/],
  ["normal --format csv", /--format needs --out/],
  ["normal --workers 0", /must be a whole number from 1/],
  ["normal 0 1", /too many arguments/],
  ["gamma", /required option '--shape/],
  ["gamma --shape 1 --rate 1 --scale 1", /not both/],
  ["categorical --weights @nowhere", /cannot be read \(ENOENT\)/],
  ["categorical --weights 1,-2", /weights\[1\]/],
  ["json {}", /version must be 1/],
  ["nromal", /unknown command 'nromal'.*normal/],
  ["worker model.js", /--redis/],
])("%s gets one clear line", (line, message) => {
  const { status, err } = run(line);
  expect(status).toBe(1);
  expect(err).toMatch(/^error: [^\n]+\n$/);
  expect(err).toMatch(message);
});
