// Workers load the built package, so these tests do too.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import * as v from "../../dist/index.js";
import { createPool } from "../../dist/parallel.js";
import * as models from "../support/models.js";
import { expectSame } from "../support/stats.js";
import { zoo } from "../support/zoo.js";

const module = new URL("../support/models.js", import.meta.url);
const dying = new URL("../support/dying-models.js", import.meta.url);
const folder = mkdtempSync(join(tmpdir(), "variates-"));
process.env.DEATH_MARK = join(folder, "died");

const pools = [1, 3].map((workers) => createPool({ workers }));
const pool = pools[1];
afterAll(async () => {
  await Promise.all(pools.map((each) => each.close()));
  rmSync(folder, { recursive: true });
});

const samplerOf = (d) => v.createRng(5).sampler(d);

test("a fill fails with the first trial that fails, though a later piece fails sooner", async () => {
  const messageOf = (job) => job().catch(({ message }) => message),
    distribution = { module, name: "failsNowAndThen" };
  const alone = await messageOf(async () => samplerOf(models.failsNowAndThen(v)).take(4e5));
  for (let i = 0; i < 5; i++)
    expect(
      await messageOf(() => pool.fill(samplerOf(models.failsNowAndThen(v)), new Float64Array(4e5), { distribution })),
    ).toBe(alone);
  expect(alone).toMatch(/trial \d+ threw/);
});

test("a pool's methods work apart from it", async () => {
  const { fill, estimate, close } = createPool({ workers: 1 });
  expectSame(await fill(samplerOf(v.normal()), new Float64Array(100)), samplerOf(v.normal()).take(100));
  expect((await estimate(v.simulate.model(v.normal()), { n: 100 })).n).toBe(100);
  await close();
});

test("a compiled model's JSON goes to a worker only until it has it", async () => {
  const { ThreadPool } = await import("../../src/hosts/parallel/pool.ts"),
    { runTask } = await import("../../src/hosts/parallel/tasks.ts"),
    [own, { compile }] = await Promise.all([import("variates"), import("variates/compile")]),
    tasks = [];
  const lone = new ThreadPool({ run: (task) => (tasks.push(task), runTask(task)) }, 1),
    model = own.expectation.model(own.normal(), compile("(z) => z * z"));
  await lone.estimate(model, { n: 1e7 });
  expect(tasks.length).toBeGreaterThan(10);
  expect(tasks.filter(({ source }) => source).length).toBeLessThanOrEqual(3);
});

describe("fill", () => {
  const plain = Object.entries(zoo(v)).filter(([name, d]) => d.isPlainData && !name.includes("inversion"));

  test("most of the zoo can be sent to a worker", () => expect(plain.length).toBeGreaterThan(80));

  test.each(plain)("%s equals one thread", async (_, d) => {
    const length = 40001 * (d.dimension ?? 1);
    expectSame(await pool.fill(samplerOf(d), new Float64Array(length)), samplerOf(d).fill(new Float64Array(length)));
  });

  test("at any start, length, kind of array and kind of buffer, and to the same position", async () => {
    const d = v.poisson({ lambda: 20 });
    const kinds = fc.constantFrom(Float64Array, Float32Array, Uint8Array, Int32Array, BigInt64Array);
    const buffers = fc.constantFrom(ArrayBuffer, SharedArrayBuffer);
    const property = fc.asyncProperty(
      fc.nat(5e4),
      fc.nat(2e5),
      kinds,
      buffers,
      fc.nat(1),
      async (start, n, Kind, Buffer, which) => {
        const [ours, theirs] = [samplerOf(d), samplerOf(d)];
        for (const sampler of [ours, theirs]) sampler.seek(start);
        const whole = new Kind(new Buffer((n + 2) * Kind.BYTES_PER_ELEMENT));
        expectSame(await pools[which].fill(ours, whole.subarray(1, n + 1)), theirs.fill(new Kind(n)));
        expect([ours.next(), Number(whole[0]), Number(whole[n + 1])]).toEqual([theirs.next(), 0, 0]);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("calls that overlap get consecutive draws", async () => {
    const sampler = samplerOf(v.normal());
    const out = new Float64Array(2e5);
    await Promise.all([pool.fill(sampler, out.subarray(0, 1e5)), pool.fill(sampler, out.subarray(1e5))]);
    expectSame(out, samplerOf(v.normal()).take(2e5));
  });

  test("a value that does not fit changes nothing", async () => {
    const sampler = samplerOf(v.poisson({ lambda: 200 }));
    const out = new Uint8Array(new SharedArrayBuffer(1e6));
    await expect(pool.fill(sampler, out)).rejects.toThrow(/does not fit in a Uint8Array/);
    expect([sampler.position, out.some(Boolean)]).toEqual([0, false]);
  });

  test("a distribution that holds a function comes from a module", async () => {
    const d = models.hump(v);
    const out = new Float64Array(5e4);
    const sampler = samplerOf(d);
    await expect(pool.fill(sampler, out)).rejects.toThrow(/holds a function.*Export it from a module/);
    await expect(pool.fill(sampler, out, { distribution: { module, name: "disc" } })).rejects.toThrow(
      /must be a distribution/,
    );
    expectSame(await pool.fill(sampler, out, { distribution: { module, name: "hump" } }), samplerOf(d).take(5e4));
    expect(sampler.trials.proposed / sampler.trials.accepted).toBeCloseTo(1.5, 1);
  });

  test("reports progress, and an abort puts the position back", async () => {
    const sampler = samplerOf(v.normal());
    const seen = [];
    await pool.fill(sampler, new Float64Array(1e6), { onProgress: (progress) => seen.push(progress) });
    expect(seen.length).toBeGreaterThan(3);
    expect(seen.at(-1)).toEqual({ done: 1e6, total: 1e6 });
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(pool.fill(sampler, new Float64Array(1e6), options)).rejects.toThrow(/aborted/);
    expect(sampler.position).toBe(1e6);
  });
});

describe("estimate", () => {
  const alone = (name, options) => v.estimate(models[name](v), { ...options, rng: v.createRng(5) });
  const on = (which, name, options) => which.estimate({ module, name }, { ...options, rng: v.createRng(5) });

  test.each(["default", "pairs", "cubes", "controlled", "tail", "disc"])("%s equals one thread", async (name) => {
    for (const options of [{ n: 700001 }, { n: 3 }, { n: 1e12, relativeError: 0.003 }]) {
      const expected = await alone(name, options);
      for (const each of pools) expect(await on(each, name, options)).toEqual(expected);
    }
  });

  test("a warning is the same on any number of workers", async () => {
    const expected = await alone("wild", { n: 700001 });
    expect(expected.warnings.length).toBe(1);
    for (const each of pools) expect(await on(each, "wild", { n: 700001 })).toEqual(expected);
  });

  test("an aborted run resumes from its checkpoint, on the pool or off it", async () => {
    const controller = new AbortController();
    let resume;
    const onProgress = ({ done, checkpoint }) => done > 1e5 && ((resume = checkpoint), controller.abort());
    await expect(on(pool, "default", { n: 5e6, signal: controller.signal, onProgress })).rejects.toThrow(/aborted/);
    const expected = await alone("default", { n: 5e6 });
    expect(await pool.estimate({ module }, { resume })).toEqual(expected);
    expect(await v.estimate(models.default(v), { resume })).toEqual(expected);
  });

  test("an error in the model arrives with its message and stack", async () => {
    const error = await on(pool, "throwing", { n: 1e7 }).catch((thrown) => thrown);
    expect(error.message).toBe((await alone("throwing", { n: 1e7 }).catch((thrown) => thrown)).message);
    expect(error.stack).toMatch(/too close to one[^]*at explode .*models\.js/);
  });

  test("a model that is not in a module gets an explanation", async () => {
    await expect(pool.estimate(models.default(v), { n: 10 })).rejects.toThrow(/Export it from a module/);
    await expect(on(pool, "absent", { n: 10 })).rejects.toThrow(/no export "absent"; it has .*pairs/);
    await expect(on(pool, "notAModel", { n: 10 })).rejects.toThrow(/must be a model/);
  });

  test("a dead worker's range is run again, but not for ever", async () => {
    const options = () => ({ n: 2e6, rng: v.createRng(5) });
    const result = await pool.estimate({ module: dying, name: "once" }, options());
    expect(existsSync(process.env.DEATH_MARK)).toBe(true);
    expect(result).toEqual(v.expectation(v.uniform(), (x) => x, options()));
    await expect(pool.estimate({ module: dying, name: "always" }, { n: 100 })).rejects.toThrow(/died 3 times/);
    expect(await on(pool, "default", { n: 1e5 })).toEqual(await alone("default", { n: 1e5 }));
  });
});

test("an abort stops a model that loops for ever, and the pool goes on", async () => {
  const [single] = pools,
    signal = () => AbortSignal.timeout(300);
  await expect(single.estimate({ module, name: "stuck" }, { n: 1e6, signal: signal() })).rejects.toThrow(/timeout/);
  const sampler = samplerOf((await import(dying)).slow(v));
  await expect(
    single.fill(sampler, new Float64Array(1e5), { distribution: { module: dying, name: "slow" }, signal: signal() }),
  ).rejects.toThrow(/timeout/);
  expect(sampler.position).toBe(0);
  expectSame(await single.fill(samplerOf(v.normal()), new Float64Array(1e5)), samplerOf(v.normal()).take(1e5));
});

test("a closed pool refuses work, and ends what was running", async () => {
  const brief = createPool({ workers: 1 });
  const running = expect(brief.estimate({ module }, { n: 1e12 })).rejects.toThrow(/the pool is closed/);
  await brief.close();
  await running;
  await expect(brief.fill(samplerOf(v.normal()), new Float64Array(1))).rejects.toThrow(/the pool is closed/);
  expect(() => createPool({ workers: 0 })).toThrow(/workers must be a whole number of 1 or more/);
});

test.each(["", "await pool.fill(createRng(1).sampler(normal()), new Float64Array(1e5));"])(
  "an idle pool lets the process end: %s",
  (work) => {
    const code = `import { createRng, normal } from "variates"; import { createPool } from "variates/parallel";
    const pool = createPool({ workers: 2 }); ${work} console.log("done");`;
    expect(
      execFileSync(process.execPath, ["--input-type=module", "-e", code], { timeout: 30000, encoding: "utf8" }),
    ).toBe("done\n");
  },
);

test("what follows a run has the same bits on a pool, as JSON or from a module", async () => {
  const { compile } = await import("../../dist/compile.js"),
    options = () => ({ n: 6e4, rng: v.createRng(5) }),
    module = new URL("../support/models.js", import.meta.url);
  for (const model of Object.values(models.answers(v, compile)))
    expect(JSON.stringify(await pool.estimate(model, options()))).toBe(
      JSON.stringify(await v.estimate(model, options())),
    );
  expect(JSON.stringify(await pool.estimate({ module, name: "compared" }, options()))).toBe(
    JSON.stringify(await v.estimate(models.compared(v), options())),
  );
});

test("a pool does not keep the shared buffers that it has filled", () => {
  const code = `import { createRng, uniform } from "variates"; import { createPool } from "variates/parallel";
    const pool = createPool({ workers: 2 }), sampler = createRng(1).sampler(uniform());
    for (let i = 0; i < 250; i++) await pool.fill(sampler, new Float64Array(new SharedArrayBuffer(8e6)));
    console.log(process.resourceUsage().maxRSS * 1024);`;
  const peak = Number(execFileSync(process.execPath, ["--input-type=module", "-e", code], { encoding: "utf8" }));
  // All of them would be 2 GB.
  expect(peak).toBeLessThan(1e9);
});
