// Results that are no fixed row, on threads, after a resume and from the command line.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { compile } from "../../dist/compile.js";
import * as v from "../../dist/index.js";
import { createPool } from "../../dist/parallel.js";
import { CLI } from "../support/cluster.js";
import * as outcomes from "../support/outcomes.js";

const module = new URL("../support/outcomes.js", import.meta.url);
const options = (n = 4e4) => ({ n, rng: v.createRng(1) });
/** All that a result holds: the order of its keys too. */
const contentsOf = (result) => [JSON.stringify(result), String(result), result.draws];

describe("a pool gives the same bits", () => {
  const pool = createPool({ workers: 2 });
  afterAll(() => pool.close());

  test.each(["claimsModel", "surprisesModel", "designedModel", "comparedModel"])("for %s", async (name) => {
    const alone = await v.estimate(outcomes[name](v), options());
    expect(contentsOf(await pool.estimate({ module, name }, options()))).toEqual(contentsOf(alone));
  });

  test.each([outcomes.claims, outcomes.surprises])("for a compiled %#, as does a resume", async (trial) => {
    const modelOf = () => v.simulate.model(v.simulation(compile(String(trial)), { rate: 2 }));
    const model = modelOf();
    let resume;
    const first = await v.estimate(model, { ...options(), onProgress: ({ checkpoint }) => (resume ??= checkpoint) });
    // The same model has by now learnt every shape, and a new one none.
    const others = [v.estimate(model, options()), v.estimate(modelOf(), { resume }), pool.estimate(model, options())];
    for (const other of await Promise.all(others)) expect(contentsOf(other)).toEqual(contentsOf(first));
  });
});

describe("variates run", () => {
  const cwd = mkdtempSync(join(tmpdir(), "variates-"));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const run = (line, file = fileURLToPath(module)) =>
    spawnSync(process.execPath, [CLI, "run", file, ...line.split(" "), "--seed", "1"], {
      cwd,
      encoding: "utf8",
      maxBuffer: 1e8,
      env: { ...process.env, TMPDIR: cwd },
    });
  const cellsIn = (text) =>
    text
      .trimEnd()
      .split("\n")
      .map((line) => line.split(","));
  const cell = (x) => (Number.isNaN(x) ? "" : String(x));

  test("writes a column for every place, to a pipe too", () => {
    const { draws } = v.simulate(outcomes.plainClaims(v), options(3000));
    const [head, ...rows] = cellsIn(run("--export plainClaims -n 3000 --out -").stdout);
    expect(head).toEqual(["size", "first", "isEmpty", ...draws.xs.map((_, i) => `xs[${i}]`)]);
    const columns = [draws.first, draws.isEmpty, ...draws.xs];
    expect(rows).toEqual(draws.size.map((size, i) => [size, ...columns.map((column) => cell(column[i]))]));
  });

  test("widens a file for a field that comes late, and leaves nothing else behind", () => {
    const trial = "(draw) => { const u = draw.uniform(); return u < 2e-5 ? { u: null, cause: '=1+1' } : { u }; }";
    writeFileSync(join(cwd, "late.js"), trial);
    const { draws } = v.simulate(v.simulation(compile(trial)), options(2e5));
    expect(draws.cause.indexOf("=1+1")).toBeGreaterThan(2048);
    expect(run("-n 2e5 --out late.csv", "late.js").stdout).toMatch(/=1\+1 +1 /);
    const lines = draws.cause.map((cause, i) => `${cell(draws.u[i])},${cause ? "'=1+1" : ""}\n`);
    expect(readFileSync(join(cwd, "late.csv"), "utf8")).toBe(`u,cause\n${lines.join("")}`);
    expect(run("-n 2e5 --out -", "late.js").stderr).toMatch(
      /cause first came after the CSV's header.*give --out a file/,
    );
    expect(run("-n 2e5 --out late.npy", "late.js").stderr).toMatch(/npy holds only rows of numbers.*write csv/);
    expect(readdirSync(cwd)).toEqual(["late.csv", "late.js"]);
  });
});
