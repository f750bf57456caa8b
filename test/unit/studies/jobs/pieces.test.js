// A pool cuts the shards of slow trials into pieces, so that every worker has some. That must change no bit.

import * as v from "variates";
import { expect, test } from "vitest";
import { ThreadPool } from "../../../../src/hosts/parallel/pool.ts";
import { partsOf } from "../../../../src/studies/jobs/job.ts";
import { Run } from "../../../../src/studies/jobs/run.ts";

const N = 13000;
const TRIALS = {
  "fixed numbers": (draw, { shift }) => ({ x: shift + draw.normal(), hit: draw.uniform() < 0.3 }),
  "a path": (draw, { shift }) => Array.from({ length: 9 }, () => shift + draw.normal()),
  "rare gaps": (draw, { shift }) => ({
    x: draw.uniform() < 3e-4 ? null : shift + draw.normal(),
    hit: draw.uniform() < 0.3,
  }),
  "names and lists": (draw, { shift }) => ({
    name: `n${draw.geometric({ p: 0.4 })}`,
    list: Array.from({ length: draw.poisson({ lambda: 1 }) }, () => shift + draw.uniform()),
  }),
};
const STUDIES = {
  simulate: (trials) => v.simulate.model(trials),
  "simulate in hypercubes": (trials) => v.simulate.model(trials, { latinHypercube: true }),
  compare: (trials) => v.compare.model({ a: trials, b: trials.with({ shift: 1 }) }),
};

/** Runs a job on threads that say each range took so long. */
async function onPool(job, milliseconds) {
  const lengths = [];
  async function run({ id, group, from, to }) {
    lengths.push(to - from);
    return { parts: partsOf(job, { id, group }, from, to), milliseconds };
  }
  const own = await Run.later("test", { n: N, rng: v.createRng(3) }, () => job);
  await new ThreadPool({ run }, 2).drive(own, { json: "" }, {});
  return { result: own.result(), longest: Math.max(...lengths) };
}

const CASES = Object.keys(STUDIES).flatMap((study) => Object.keys(TRIALS).map((trial) => [study, trial]));

test.each(CASES)("%s of %s goes out a block at a time if it is slow, to the same result", async (study, trial) => {
  const job = STUDIES[study](v.simulation(TRIALS[trial], { shift: 0 }));
  const expected = await v.estimate(job, { n: N, rng: v.createRng(3) });
  const { result, longest } = await onPool(job, 1e4);
  expect(longest).toBe(job.pieces.rows);
  expect(JSON.stringify(result)).toBe(JSON.stringify(expected));
  expect(JSON.stringify((result.results?.b ?? result).draws)).toBe(
    JSON.stringify((expected.results?.b ?? expected).draws),
  );
});

test("quick trials go out in longer ranges, to the same result", async () => {
  const job = v.simulate.model(v.normal());
  const { result, longest } = await onPool(job, 0.01);
  expect(longest).toBeGreaterThan(job.pieces.rows);
  expect(result.draws).toEqual(v.simulate(v.normal(), { n: N, rng: v.createRng(3) }).draws);
});
