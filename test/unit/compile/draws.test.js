// A compiled trial has the distribution of the plain one, and every guarantee of a stream.

import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import {
  Z_LIMIT,
  expectClose,
  expectFit,
  expectJointMoments,
  expectSame,
  expectShare,
  fitScore,
  grid,
  rowsOf,
} from "../../support/stats.js";
import { PARAMETERS, familiesOf } from "../../support/zoo.js";

const N = 60000;
const sample = (trial, params, n = N) => v.createRng(1).sample(v.simulation(compile(trial), params), n);
const column = (values, width, index) => values.filter((_, i) => i % width === index);
const edgesOf = (distribution) => [...new Set(distribution.quantile([0.002, ...grid(0, 1), 0.998]))];
const expectFrom = (values, distribution) => expectFit(values, edgesOf(distribution), distribution.cdf);

/** The other side of each threshold of a formula. */
const OTHERS = {
  gamma: [{ shape: 0.3, rate: 2 }, { shape: 0.05 }, { shape: 1, scale: 3 }, { shape: 1e16 }],
  beta: [
    { alpha: 0.2, beta: 0.7 },
    { alpha: 0.08, beta: 3 },
  ],
  poisson: [{ lambda: 9.99 }, { lambda: 10 }, { lambda: 0.1 }, { lambda: 500 }],
  studentT: [{ df: 1, location: 2, scale: 3 }, { df: 0.15 }],
  chiSquared: [{ df: 1 }],
  weibull: [{ shape: 0.2, scale: 2 }, { shape: 0.05 }],
  pareto: [{ shape: 0.5, scale: 2 }],
  inverseGamma: [{ shape: 0.5, scale: 2 }],
  triangular: [
    { min: 1, mode: 1, max: 2 },
    { min: -1, mode: 2, max: 2 },
  ],
  pert: [{ min: 1, mode: 1, max: 2 }],
  exponential: [{ scale: 3 }],
  geometric: [{ p: 1e-9 }],
  binomial: [{ n: 8, p: 0.9 }],
  ...Object.fromEntries(["gumbel", "laplace", "logistic"].map((name) => [name, [{ location: -1, scale: 2 }]])),
};

/** Valid parameters that differ from a set in one value, and give another distribution. */
function neighbourOf(name, set) {
  const changes = Object.entries(set).flatMap(([key, x]) =>
    [3 * x, x + 2, x / 8].map((value) => ({ ...set, [key]: value })),
  );
  return changes.find((other) => {
    try {
      return v[name](other).quantile(0.9) !== v[name](set).quantile(0.9);
    } catch {
      return false;
    }
  });
}

describe.each(familiesOf(v).map(({ name }) => name))("draw.%s", (name) => {
  const sets = [PARAMETERS[name], ...(OTHERS[name] ?? [])];

  test("fits, with parameters that are fixed", () => {
    for (const set of sets) expectFrom(sample(`(draw, { set }) => draw.${name}(set)`, { set }), v[name](set));
  });

  test("fits, with parameters that differ between neighbours", () => {
    const { parameters } = v[name].info;
    const first =
        Object.keys(sets[0]).length > 0
          ? sets[0]
          : Object.fromEntries(parameters.map((each) => [each.name, each.default])),
      names = Object.keys(first);
    const alike = [first, ...sets.slice(1), neighbourOf(name, first)].filter(
      (set) => Object.keys(set).sort().join() === names.toSorted().join(),
    );
    expect(new Set(alike.map((set) => v[name](set).quantile(0.9))).size).toBeGreaterThan(1);
    const text = `(draw, { alike }) => { const i = Math.floor(alike.length * draw.uniform()); return [i, draw.${name}({ ${names.map((key) => `${key}: alike[i].${key} + 0 * i`)} })]; }`;
    const rows = rowsOf(sample(text, { alike }), 2);
    alike.forEach((set, i) =>
      expectFrom(
        rows.flatMap(([which, x]) => (which === i ? x : [])),
        v[name](set),
      ),
    );
  });
});

test("a slightly wrong draw is caught", () => {
  const law = v.gamma({ shape: 3 });
  expect(
    fitScore(
      sample((draw) => draw.gamma({ shape: 3.1 })),
      edgesOf(law),
      [...law.cdf(edgesOf(law))],
    ),
  ).toBeGreaterThan(Z_LIMIT);
});

test("draw(dist) fits, early and late in a trial, for numbers and rows", () => {
  const own = v.fromPdf((x) => x, { min: 0, max: 1 }),
    pair = v.multivariateNormal({ mean: [1, 2], covariance: [1, 0.5, 0.5, 2] });
  const draws = sample(
    (draw, { own, pair }) => {
      const first = draw(own);
      let last = 0,
        x = 0,
        y = 0;
      for (let k = draw.integers({ min: 1, max: 300 }); k > 0; k--) {
        last = draw(own);
        [x, y] = draw(pair);
      }
      return [first, last, x, y];
    },
    { own, pair },
    10000,
  );
  expectFrom(column(draws, 4, 0), own);
  expectFrom(column(draws, 4, 1), own);
  expectJointMoments(draws, [2 / 3, 2 / 3, 1, 2], [1 / 18, 0, 0, 0, 0, 1 / 18, 0, 0, 0, 0, 1, 0.5, 0, 0, 0.5, 2]);
});

test("a trial's draws do not depend on whether its group stays in step", () => {
  const law = v.gamma({ shape: 2 });
  const trial = (draw, { law, odds }) => {
    if (draw.uniform() < odds) return 0;
    let sum = 0;
    for (let k = 0; k < 140; k++) sum += draw(law);
    return sum;
  };
  const [inStep, apart] = [0, 0.3].map((odds) => sample(trial, { law, odds }, 5000));
  expectSame(
    apart,
    inStep.map((x, i) => (apart[i] === 0 ? 0 : x)),
  );
});

test("choices follow their weights", () => {
  const many = Array.from({ length: 60 }, (_, i) => i % 4);
  const draws = sample(
    (draw, { kinds, many }) => {
      const u = draw.uniform();
      return [draw.choice(kinds).size, draw.choice([0, 1], [u, 1]), draw.categorical({ weights: many })];
    },
    { kinds: [{ size: 1 }, { size: 5 }, { size: 7 }], many },
  );
  expectShare(column(draws, 3, 0), (x) => x === 5, 1 / 3);
  expectShare(column(draws, 3, 1), (x) => x === 1, Math.LN2);
  expectFrom(column(draws, 3, 2), v.categorical({ weights: many }));
});

test("densities and quantiles are the distributions' own", () => {
  const own = v.mixture({ components: [v.normal(), v.exponential()] });
  const fn = compile(
    (x, { own, gamma }) => [
      own.logPdf(x),
      own.quantile(x),
      gamma({ shape: 1 + x }).logPdf(2),
      gamma({ shape: 2 }).cdf(x),
    ],
    { own, gamma: v.gamma },
  );
  const expected = [
    own.logPdf(0.3),
    own.quantile(0.3),
    v.gamma({ shape: 1.3 }).logPdf(2),
    v.gamma({ shape: 2 }).cdf(0.3),
  ];
  fn(0.3).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 14));
});

test("so is the normal's, which has a formula", () => {
  const logPdf = compile((x, sd, { normal }) => normal({ mean: 1, sd }).logPdf(x), { normal: v.normal });
  for (const x of [1, -3, Infinity])
    for (const sd of [0, 1e-300, 2]) expectClose(logPdf(x, sd), v.normal({ mean: 1, sd }).logPdf(x), 1e-15);
});

const epidemic = (draw, { people }) => {
  let time = 0,
    well = people - 1;
  for (let ill = 1; ill > 0;) {
    const spread = (2 * well * ill) / people;
    time += draw.exponential({ rate: spread + ill });
    if (draw.uniform() * (spread + ill) < spread) [well, ill] = [well - 1, ill + 1];
    else ill--;
  }
  return time + people - well;
};
const claims = (draw, { severity }) => {
  let total = draw.uniform();
  for (let k = draw.poisson({ lambda: 3 }); k > 0; k--) {
    if (draw.bernoulli({ p: 0.3 })) continue;
    if ((total += k > 2 ? draw(severity) : draw.gamma({ shape: k / 3 })) > 12) return total;
  }
  return -total;
};
const PARAMS = { people: 30, severity: v.truncated(v.logNormal(), { max: 9 }) };

describe.each([epidemic, claims])("the trial $name", (trial) => {
  const compiled = v.simulation(compile(trial), PARAMS),
    draws = v.createRng(1).sample(compiled, N);

  test("fits its plain twin", () => {
    const twin = v
      .createRng(2)
      .sample(v.simulation(trial, PARAMS), 20 * N)
      .sort();
    expect(
      fitScore(
        draws,
        grid(0, 1).map((p) => twin[Math.floor(p * twin.length)]),
        grid(0, 1),
      ),
    ).toBeLessThan(Z_LIMIT);
  });

  test("is not correlated with its neighbours", () => {
    const { mean, variance } = v.summarize(draws);
    for (const lag of [1, 2, 3, 4, 256, 2048]) {
      const sum = draws.subarray(lag).reduce((total, x, i) => total + (x - mean) * (draws[i] - mean), 0);
      expect(Math.abs(sum / variance / Math.sqrt(N - lag))).toBeLessThan(Z_LIMIT);
    }
  });

  test("gives the same values in any batches, and after a seek", () => {
    const sampler = v.createRng(1).sampler(compiled);
    expectSame(
      Float64Array.from([1, 2, 30, 255, 700, 3000].flatMap((n) => [...sampler.take(n)])),
      draws.subarray(0, 3988),
    );
    sampler.seek(40001);
    expectSame(v.restoreSampler(compiled, sampler.state()).take(9), draws.subarray(40001, 40010));
  });
});

test("branches draw independently of the test that chose them, and of each other", () => {
  const draws = sample((draw) => {
    const z = draw.normal();
    const inside = z > 0 ? draw.normal() : -draw.normal();
    return [z, inside, draw.normal()];
  });
  expectJointMoments(draws, [0, 0, 0], [1, 0, 0, 0, 1, 0, 0, 0, 1]);
});

test("`with` gives common random numbers", () => {
  const model = v.simulation(compile((draw, { rate }) => draw.exponential({ rate }), { rate: 1 }));
  expectSame(
    v.createRng(1).sample(model.with({ rate: 2 }), 500),
    v
      .createRng(1)
      .sample(model, 500)
      .map((x) => x / 2),
  );
});

test("a compiled trial can be called with a plain draw", () => {
  const trial = compile((draw, { shape }) => draw.gamma({ shape }), { shape: 2 }),
    draw = v.createDraw(v.createRng(1));
  expectFrom(
    Array.from({ length: 3000 }, () => trial(draw)),
    v.gamma({ shape: 2 }),
  );
});
