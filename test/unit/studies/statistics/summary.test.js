import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../support/stats.js";

const sample = (d, n, seed = 1) => v.createRng(seed).sample(d, n);

function streamed(values, batch = 50000) {
  const summary = v.createSummary();
  for (let start = 0; start < values.length; start += batch) summary.add(values.slice(start, start + batch));
  return summary;
}

function sortedQuantile(sorted, p) {
  const rank = p * (sorted.length - 1),
    [a, b] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
  return a === b ? a : a + (rank - Math.floor(rank)) * (b - a);
}

const ORDERS = {
  random: (values) => values,
  rising: (values) => values.sort(),
  falling: (values) => values.sort().reverse(),
  "in waves": (values) =>
    values
      .sort()
      .map(
        (_, i, all) =>
          all[(i % 100) * Math.floor(all.length / 100) + (Math.floor(i / 100) % Math.floor(all.length / 100))],
      ),
};
const zeroInflated = v.mixture({ components: [0, v.logNormal({ mu: 12 })], weights: [3, 7] });

describe("an array", () => {
  test("has the quantiles, tails and tail means of its sorted values, in any order and with any ties", () => {
    const laws = fc.constantFrom(v.normal(), v.poisson({ lambda: 2 }), zeroInflated, v.bernoulli({ p: 0.001 }));
    const shares = fc.array(
      fc.oneof(fc.double({ min: 0, max: 1, noNaN: true }), fc.constantFrom(0, 0.3, 0.5, 0.999, 1)),
      { minLength: 1, maxLength: 6 },
    );
    const property = fc.property(
      laws,
      fc.integer({ min: 100, max: 60000 }),
      fc.constantFrom(...Object.values(ORDERS)),
      shares,
      (d, n, arrange, ps) => {
        const values = arrange(sample(d, n)),
          sorted = values.toSorted();
        const summary = v.summarize(values);
        expect([...summary.quantile(ps)]).toEqual(ps.map((p) => sortedQuantile(sorted, p)));
        const x = summary.quantile(ps[0]),
          upTo = sorted.findLastIndex((value) => value <= x) + 1;
        expect([summary.cdf(x), summary.sf(x)]).toEqual([upTo / n, (n - upTo) / n]);
        const k = Math.min(Math.floor(ps[0] * n), n - 1);
        expectClose(
          summary.tailMean(k / n),
          sorted.subarray(k).reduce((sum, value) => sum + value) / (n - k),
          1e-9,
          1e-9,
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test("counts the value on a tail's boundary in part", () => {
    const summary = v.summarize([0, 1, 2, 3, 4]);
    expectClose([0, 0.75, 0.8, 1].map(summary.tailMean), [2, 3.8, 4, 4], 1e-15);
  });

  test("is not changed by its summary, and does not change it", () => {
    const values = Float64Array.of(3, 1, 2),
      summary = v.summarize(values);
    expect([summary.quantile(0), ...values]).toEqual([1, 3, 1, 2]);
    values.fill(9);
    expect(summary.tailMean(0)).toBe(2);
  });

  // Over 1,000 seeds a coverage of 95% has a standard deviation of 0.007.
  test("gives intervals that cover the mean and a quantile", () => {
    const d = v.exponential();
    const summaries = Array.from({ length: 1000 }, (_, seed) => v.summarize(sample(d, 300, seed)));
    const coverage = (interval, truth) =>
      summaries.map(interval).filter(([low, high]) => low <= truth && truth <= high).length / 1000;
    expectClose(
      coverage((summary) => summary.interval(), 1),
      0.95,
      0,
      0.025,
    );
    expectClose(
      coverage((summary) => summary.quantileInterval(0.9), d.quantile(0.9)),
      0.96,
      0,
      0.025,
    );
    expect(summaries[0].quantileInterval(0.999)[1]).toBe(Infinity);
    expectClose(summaries[0].standardError, summaries[0].sd / Math.sqrt(300), 1e-15);
  });
});

describe("a stream", () => {
  const LAWS = {
    "30% zeros": zeroInflated,
    "logNormal(10, 3)": v.logNormal({ mu: 10, sigma: 3 }),
    "logNormal(0, 10)": v.logNormal({ sigma: 10 }),
    "the same past 1e9": v.transform(v.logNormal({ mu: 10, sigma: 3 }), { shift: 1e9 }),
    "a tiny Cauchy": v.cauchy({ scale: 1e-200 }),
    "poisson(1000)": v.poisson({ lambda: 1000 }),
  };
  const SHARES = [0, 1e-5, 1e-4, 0.001, 0.01, 0.25, 0.5, 0.9, 0.99, 0.9999, 1];

  describe.each(Object.entries(LAWS))("of %s", (_, d) => {
    test.each(Object.entries(ORDERS))(
      "in %s order errs in rank by a small share of the nearer tail",
      (order, arrange) => {
        const n = 4e5,
          values = arrange(sample(d, n));
        const [rough, sorted] = [streamed(values), values.toSorted()];
        const share = order === "random" ? 0.02 : 1 / 16;
        for (const p of SHARES) {
          const slack = share * Math.min(p, 1 - p, 1 / 8);
          expect(rough.quantile(p)).toBeGreaterThanOrEqual(sortedQuantile(sorted, p - slack));
          expect(rough.quantile(p)).toBeLessThanOrEqual(sortedQuantile(sorted, p + slack));
          const x = sorted[Math.floor(p * (n - 1))];
          expectClose(rough.cdf(x), (sorted.lastIndexOf(x) + 1) / n, 0, slack + 1 / n);
        }
        expectClose(rough.tailMean(0.99), v.summarize(values).tailMean(0.99), 0.005);
      },
    );
  });

  test("finds an atom exactly", () => {
    const summary = v.summarize(v.createRng(1).sampler(zeroInflated), { n: 1e6 });
    expect([summary.quantile(0.25), summary.cdf(0)]).toEqual([0, v.summarize(sample(zeroInflated, 1e6)).cdf(0)]);
  });

  test("has the same quantiles in any batches, whatever was read on the way", () => {
    const values = sample(v.gamma({ shape: 2 }), 1e5);
    const curious = streamed(values.subarray(0, 33333), 777);
    curious.quantile(0.5);
    curious.add(values.subarray(33333));
    expect(curious.quantile(SHARES)).toEqual(streamed(values).quantile(SHARES));
  });
});

test.each([5, 3e4])("infinities among %d values leave the quantiles whole", (n) => {
  const values = Array.from({ length: n }, (_, i) => (i % 5 === 3 ? Infinity : i % 5));
  for (const summary of [v.summarize(values), streamed(values)]) {
    expect([summary.mean, summary.sd, summary.min, summary.max]).toEqual([Infinity, Infinity, 0, Infinity]);
    expect([...summary.quantile([0, 0.5, 0.9, 1]), summary.cdf(1e300), summary.tailMean(0.1)]).toEqual([
      0,
      2,
      Infinity,
      Infinity,
      0.8,
      Infinity,
    ]);
  }
  const negated = streamed(values.map((x) => -x));
  expect([negated.mean, negated.quantile(0.1), negated.quantile(0.5), negated.tailMean(0.6)]).toEqual([
    -Infinity,
    -Infinity,
    -2,
    -0.5,
  ]);
});

test("NaN is refused, and loses nothing", () => {
  const summary = streamed([1, 2]);
  expect(() => summary.add([3, NaN])).toThrow(/values\[1\] must be a number/);
  expect([summary.n, summary.quantile(1)]).toEqual([2, 2]);
  expect(() => summary.quantile([0.5, 2])).toThrow(/p\[1\] must be a number from 0 to 1/);
});

test("a stream's sd follows its values from 0 through every size, and scaling by a power of two changes no digit", () => {
  const values = sample(v.normal(), 300),
    { mean, sd } = v.summarize(values);
  fc.assert(
    fc.property(fc.integer({ min: -900, max: 900 }), (power) => {
      const unit = power < 0 ? 1 / Number(1n << BigInt(-power)) : Number(1n << BigInt(power)),
        scaled = values.map((x) => x * unit);
      expect(v.summarize(scaled)).toMatchObject({ mean: mean * unit, sd: sd * unit });
      const growing = Float64Array.of(...values.map(() => 0), ...scaled.map((x) => x * 1e-25), ...scaled);
      expectClose(streamed(growing, 300).sd / unit, v.summarize(growing.map((x) => x / unit)).sd, 1e-12);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("a sketch that knows its count keeps its error of rank", async () => {
  const { Sketch } = await import("../../../../src/studies/statistics/sketch.ts"),
    { BLOCK, eachPiece } = await import("../../../../src/core/kernel/index.ts");
  for (const n of [2e4, 1e5, 1e6]) {
    const values = v.createRng(n).sample(v.cauchy(), n),
      sketch = new Sketch(n);
    sketch.absorb((visit) => eachPiece(values, BLOCK, visit));
    const order = sketch.order(),
      sorted = values.toSorted();
    let worst = 0;
    for (let rank = 0; rank < n; rank += 1 + (Math.min(rank, n - rank) >> 7)) {
      const allowed = 1 + Math.min(n / 256, Math.min(rank, n - rank) / 32);
      worst = Math.max(worst, Math.abs(order.countUpTo(sorted[rank]) - rank - 1) / allowed);
    }
    expect(worst).toBeLessThanOrEqual(1);
  }
});
