// A method that is taken from its object does what it would have done on it.

import * as v from "variates";
import { expect, test } from "vitest";

function blocksOf({ forEachBlock }) {
  const seen = [];
  forEachBlock(40, (block) => seen.push(...block));
  return seen;
}

const OBJECTS = {
  generator: [
    () => v.createRng(1),
    {
      sample: [v.normal(), 3],
      draw: [v.normal()],
      sampleEach: [v.poisson, { lambda: [1, 50] }],
      random: [],
      shuffle: [Object.freeze([])],
      permutation: [5],
      choice: [["a", "b", "c"], 4],
      resample: [[1, 2, 3]],
      state: [],
    },
  ],
  sampler: [
    () => v.createRng(1).sampler(v.normal()),
    { next: [], take: [3], seek: [100], fill: [new Float32Array(0)], state: [] },
  ],
  "sampler of rows": [() => v.createRng(1).sampler(v.uniformSphere({ dimension: 2 })), { next: [], state: [] }],
  lcg: [
    () => v.lcg({ a: 5, b: 3, m: 64, seed: 1 }),
    { integers: [2], skip: [5], bigints: [2], uniforms: [2], period: [] },
  ],
};

test.each(Object.keys(OBJECTS))("the methods of a %s", (name) => {
  const [make, calls] = OBJECTS[name];
  const attached = make();
  const detached = make();
  for (const [method, args] of Object.entries(calls)) {
    const alone = detached[method];
    expect(alone(...args), method).toEqual(attached[method](...args));
  }
});

test("methods as the callbacks of arrays", () => {
  const { fork, sampler, shuffle } = v.createRng(1);
  const twin = v.createRng(1);
  expect(["a", "b"].map(fork).map(({ seed }) => seed)).toEqual([twin.fork("a").seed, twin.fork("b").seed]);
  const [first, second] = [v.normal(), v.exponential()].map(sampler);
  expect(Float64Array.from({ length: 40 }, first.next)).toEqual(twin.sample(v.normal(), 40));
  expect(blocksOf(second)).toEqual([...twin.sample(v.exponential(), 40)]);
  expect([[1, 2, 3, 4, 5]].map(shuffle)).toEqual([twin.shuffle([1, 2, 3, 4, 5])]);
  expect([0, 1].map(v.dirichlet({ alpha: [1, 3] }).marginal).map(({ mean }) => mean)).toEqual([0.25, 0.75]);
});
