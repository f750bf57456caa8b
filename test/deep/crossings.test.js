// How often a crossing's 95% interval holds the truth. Each case must reach 92% of 300 seeds, which one that covers 95% misses once in 100.

import * as v from "variates";
import { expect, test } from "vitest";

const SEEDS = 300;
const Z = v.normal();
const over = (d, { x }) => d.normal() + x > 0;
const evenly = (from, to, count) => Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

const CASES = [
  ["a line, finely", (d, { x }) => x + d.normal(), evenly(-0.5, 0.5, 21), { equals: 0.013 }, 0.013],
  [
    "a line whose trials pair badly",
    (d, { x }) => x + Math.SQRT2 * Math.sin(1e3 * (x + 2) * d.normal()),
    evenly(-0.3, 0.3, 13),
    { equals: 0.01 },
    0.01,
  ],
  [
    "an exponential, in the middle",
    (d, { x }) => Math.exp(x) * d.exponential(),
    [0, 1.5, 3, 4.5],
    { equals: 9 },
    Math.log(9),
  ],
  ["an exponential, at an end", (d, { x }) => Math.exp(x) * d.exponential(), [0, 2, 4], { equals: 20 }, Math.log(20)],
  ["a hyperbola of two values", (d, { x }) => d.exponential() / x, [1, 10], { equals: 0.5 }, 2],
  [
    "a mean that levels off at both ends",
    (d, { x }) => Math.tanh(x) + 0.1 * d.normal(),
    [-5, -2, 1, 4],
    { equals: -0.5 },
    Math.atanh(-0.5),
  ],
  ["a normal chance, coarsely", over, [-3, 0, 3], { equals: 0.05 }, Z.quantile(0.05)],
  ["a normal chance, from none to all", over, [-9, -4, 1, 6], { equals: 0.05 }, Z.quantile(0.05)],
  ["a rare chance", over, evenly(-4, -2, 5), { equals: 0.003 }, Z.quantile(0.003)],
  ["a uniform chance", (d, { x }) => d.uniform() < x, [0, 0.25, 0.5, 0.75], { equals: 0.05 }, 0.05],
  ["a falling chance", (d, { x }) => d.exponential() > x, [0.2, 2, 5, 9], { equals: 0.05 }, Math.log(20)],
  ["a heavy-tailed chance", (d, { x }) => d.cauchy() > x, [-20, -5, 10, 25], { equals: 0.2 }, Math.tan(0.3 * Math.PI)],
  [
    "a far quantile",
    (d, { x }) => d.logNormal({ sigma: x }),
    [0.2, 0.8, 1.4, 2],
    { quantile: 0.99, equals: 12 },
    Math.log(12) / Z.quantile(0.99),
  ],
  [
    "a quantile of whole numbers",
    (d, { x }) => Math.floor(x + d.uniform()),
    [0.1, 1.1, 2.1, 3.1],
    { quantile: 0.5, equals: 1.2 },
    1.5,
  ],
  [
    "a mean with gaps",
    (d, { x }) => (d.uniform() < 0.1 ? x * x + d.normal() : null),
    [0, 1, 2, 3],
    { equals: 2 },
    Math.SQRT2,
  ],
];

test.each(CASES)("%s", (name, trial, x, level, truth) => {
  const sim = v.simulation(trial, { x: x[0] });
  const crossings = Array.from({ length: SEEDS }, (_, seed) =>
    v.sweep(sim, { x }, { n: 2000, rng: v.createRng(seed) }).crossing(level),
  );
  const intervals = crossings.map((crossing) => crossing.interval());
  const covered = intervals.filter(([low, high]) => low <= truth && truth <= high).length / SEEDS;
  const width = v.summarize(intervals.map(([low, high]) => high - low)).quantile(0.5);
  const error = v.summarize(crossings.map(({ value }) => Math.abs(value - truth))).quantile(0.5);
  console.log(
    `${name}: covers ${covered.toFixed(3)}, median width ${width.toPrecision(2)}, median error ${error.toPrecision(2)}`,
  );
  expect(covered).toBeGreaterThanOrEqual(0.92);
});
