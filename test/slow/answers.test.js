import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { ISHIGAMI, answerProblems, ishigami, measureAnswer } from "../support/answers.js";
import { expectClose } from "../support/stats.js";

const rng = () => v.createRng(1);
const z = v.normal();
const sumOf = (values) => values.reduce((sum, x) => sum + x, 0);
const meanOf = (values) => sumOf(values) / values.length;

// A coverage of 93% falls below this bar about once in 2,000 tries. The deep tests hold it closer, and have the slow problems.
test.each(answerProblems(v, compile).filter(({ name, isDeep }) => !name.startsWith("tail") && !isDeep))(
  "$name covers",
  (problem) => {
    const { warns, covers } = measureAnswer(v, problem, 30);
    expect(covers).toBeGreaterThan(0.73);
    if (problem.isTame) expect(warns).toBe(0);
  },
);

describe("sobolIndices", () => {
  const angle = v.uniform({ min: -Math.PI, max: Math.PI }),
    inputs = { x: angle, y: angle, z: angle },
    run = (fn, n = 2 ** 14) => v.sobolIndices(inputs, fn, { n, rng: rng() }),
    valuesOf = ({ indices }) => Object.values(indices).flatMap(({ first, total }) => [first.value, total.value]);

  test("finds Ishigami's indices, plain or compiled", () => {
    const result = run(ishigami);
    expectClose(valuesOf(result), Object.values(ISHIGAMI).flat(), 0, 0.012);
    expectClose(valuesOf(run(compile(ishigami))), valuesOf(result), 1e-10);
    expectClose(result.variance, 13.8446, 0.005);
    expect(result.indices.x.total.standardError).toBeLessThan(0.006);
    expect(String(result)).toMatch(/^16,384 base points, variance 13.8\d+\n +first +± error +total +± error\nx +0.31/);
  });

  test.each([
    [1e9, 1],
    [0, 1e200],
    [0, 1e-200],
  ])("is not moved by adding %d and scaling by %d", (shift, scale) => {
    expectClose(valuesOf(run((x) => shift + scale * ishigami(x), 2048)), valuesOf(run(ishigami, 2048)), 0, 1e-7);
  });

  test("takes a vector as one input, and gives 0 for one that does nothing", () => {
    const pair = v.multivariateNormal({ covariance: [1, 0.5, 0.5, 1] }),
      fn = ({ pair: [a, b], single, fixed }) => a + b + single + fixed;
    for (const each of [fn, compile(fn)]) {
      const result = v.sobolIndices({ pair, single: z, idle: z, fixed: 3 }, each, { n: 2 ** 13, rng: rng() });
      expectClose(valuesOf(result), [0.75, 0.75, 0.25, 0.25, 0, 0, 0, 0], 0.02);
    }
  });

  test.each([
    [() => 5, /did not vary/],
    [({ x }) => 1 + x - x, /did not vary/],
    [({ x, y }) => y / x, /A few values decide the variance/],
  ])("invents no index for %s", (fn, warning) => {
    const result = run(fn, 4096);
    expect([result.warnings.join(), valuesOf(result)]).toEqual([expect.stringMatching(warning), Array(6).fill(NaN)]);
  });

  test("warns of an input that hardly ever changes, but not of one that is fixed", () => {
    const warningsWith = (a) => v.sobolIndices({ a, b: z }, ({ b }) => b, { n: 1024, rng: rng() }).warnings;
    for (const rare of [
      v.bernoulli({ p: 3e-4 }),
      v.bernoulli({ p: 1 - 3e-4 }),
      v.mixture({ components: [0, z], weights: [1, 3e-4] }),
    ])
      expect(warningsWith(rare)).toEqual([expect.stringMatching(/^Nearly every point has the same value of a/)]);
    for (const tame of [3, v.bernoulli({ p: 0 }), v.bernoulli({ p: 0.1 })]) expect(warningsWith(tame)).toEqual([]);
  });

  test("covers an index that its points find exactly", () => {
    const coin = v.bernoulli({ p: 0.5 }),
      { indices } = v.sobolIndices({ a: coin, b: coin }, ({ a, b }) => a + 2 * b, { n: 1024, rng: rng() }),
      [low, high] = indices.a.first.interval();
    expect([low <= 0.2, high >= 0.2, high - low < 1e-13]).toEqual([true, true, true]);
  });

  test("names the point at which the function fails", () => {
    expect(() => run(({ x }) => Math.log(x))).toThrow(/fn must return a finite number, got NaN at \{ x: -/);
    expect(() => v.sobolIndices({ x: "1" }, () => 1, { n: 99 })).toThrow('the input "x" must be a distribution');
  });
});

describe("tailProbability", () => {
  test("finds 1e-7 in ten dimensions with 2e5 calls", () => {
    let calls = 0;
    const fn = (x) => (calls++, sumOf(x)),
      result = v.tailProbability(v.independent(Array(10).fill(z)), fn, {
        above: z.isf(1e-7) * Math.sqrt(10),
        n: 2e5,
        rng: rng(),
      });
    expectClose(result.value, 1e-7, 0.3);
    expectClose(result.standardError / result.value, 0.1, 0.5);
    expect([result.n <= 2e5, result.warnings]).toEqual([true, []]);
    // The rest are replays.
    expectClose(calls - result.n, Math.sqrt(2e5), 0.3);
  });

  test.each(answerProblems(v, compile).filter(({ name, isDeep }) => name.startsWith("tail") && !isDeep))(
    "$name is near or warns",
    ({ run, isTame }) => {
      const {
        checks: [[[low, high], truth]],
        warnings,
      } = run(rng());
      if (isTame) expect(warnings).toEqual([]);
      expect(warnings.length > 0 || (truth > 0.7 * low && truth < 1.4 * high && high < 6 * low)).toBe(true);
    },
  );

  test("warns of a threshold that it cannot reach, and of chains that stop", () => {
    const bounded = v.tailProbability(v.uniform(), (u) => u, { above: 2, n: 2e4, rng: rng() });
    expect([bounded.value, bounded.warnings[0]]).toEqual([
      0,
      expect.stringMatching(/16 of 16 searches did not get above 2/),
    ]);
    const hidden = v.simulation((draw, { d }) => draw(d), { d: v.compound(v.normal, { mean: z }) });
    expect(v.tailProbability(hidden, (x) => x, { above: 4.5, n: 3e4, rng: rng() }).warnings[0]).toMatch(
      /searches did not get above 4.5/,
    );
    expect(() => v.tailProbability(z, (x) => -Math.abs(x - 1), { above: -1e-8, n: 3e4, rng: rng() })).toThrow(
      "the chains stopped moving",
    );
  });

  test("finds an event that needs one draw past the last uniform, and as rare an event that needs none", () => {
    const run = (part, count, fn, above) =>
      v.tailProbability(v.independent(Array(count).fill(part)), fn, { above, n: 1e6, rng: rng() });
    for (const [{ value, warnings }, truth] of [
      [run(v.exponential(), 2, sumOf, 45), v.gamma({ shape: 2 }).sf(45)],
      [run(z, 4, sumOf, 18), z.sf(9)],
      [run(z, 1, ([x]) => -x, 9), z.sf(9)],
      [v.tailProbability(z, (x) => x, { above: 9, n: 1e6, rng: rng() }), z.sf(9)],
    ]) {
      expect(warnings).toEqual([]);
      expectClose(value, truth, 0.5);
    }
  });

  test("resumes from a checkpoint, and is what an unseen event points to", async () => {
    const model = v.tailProbability.model(z, (x) => x, { above: 4 }),
      checkpoints = [];
    const whole = await v.estimate(model, {
      n: 3e5,
      rng: rng(),
      onProgress: ({ checkpoint }) => checkpoints.push(checkpoint),
    });
    expect(await v.estimate(model, { resume: checkpoints[0] })).toEqual(whole);
    expect(v.probability(z, (x) => x > 9, { n: 999 }).warnings[0]).toContain("tailProbability");
    expect(
      v.simulate(
        v.simulation((draw) => draw.normal() > 9),
        { n: 999 },
      ).warnings[0],
    ).toContain("tailProbability");
    expect(() => v.tailProbability(v.dirichlet({ alpha: [1, 1] }), sumOf, { above: 1, n: 1e4 })).toThrow(
      "have a quantile for each",
    );
  });
});

describe("bootstrap", () => {
  const data = Array.from({ length: 40 }, (_, i) => Math.exp(((i * 17) % 40) / 14));

  // From scipy.stats.bootstrap with 400,000 resamples, by its BCa method.
  test("agrees with SciPy, for an array and for columns", () => {
    const mean = v.bootstrap(data, meanOf, { n: 1e5, rng: rng() });
    expectClose([mean.standardError, ...mean.interval()], [0.6797, 4.3464, 7.0364], 0.01);
    const columns = { top: data, bottom: data.map((x, i) => x + (i % 7)) },
      ratio = ({ top, bottom }) => top.reduce((sum, x) => sum + x, 0) / bottom.reduce((sum, x) => sum + x, 0),
      found = v.bootstrap(columns, ratio, { n: 1e5, rng: rng() });
    expectClose([found.standardError, ...found.interval(0.9)], [0.04488, 0.58598, 0.73344], 0.01);
    expect(v.bootstrap(columns, compile(ratio), { n: 300, rng: rng() }).draws).toEqual(found.draws.slice(0, 300));
    expect([found.value, found.warnings]).toEqual([ratio(columns), []]);
  });

  // The jackknife leaves out groups past 2,000 values, and a table of 2^18 gets an instance of its own.
  test.each([2000, 2001, 3e5])("takes %d values", (size) => {
    const values = rng().sample(v.exponential(), size),
      plainMean = (x) => {
        let sum = 0;
        for (let i = 0; i < x.length; i++) sum += x[i];
        return sum / x.length;
      };
    const { standardError, interval, warnings } = v.bootstrap(values, plainMean, { n: 400, rng: rng() });
    expectClose(standardError, 1 / Math.sqrt(size), 0.15);
    expectClose(interval(), v.summarize(values).interval(), 0, 0.6 * standardError);
    expect(warnings).toEqual([]);
  });

  test("lends arrays that may be changed, and says what is wrong", () => {
    const copy = data.slice();
    expect(v.bootstrap(data, (x) => x.sort().at(-1), { rng: rng() }).warnings.join()).toMatch(
      /too few different values/,
    );
    expect(data).toEqual(copy);
    expect(v.bootstrap(data, (x) => (x[0] > 15 ? NaN : meanOf(x)), { rng: rng() }).warnings[0]).toMatch(
      /NaN for \d+ resamples/,
    );
    expect(() => v.bootstrap({ a: [1, 2], b: [1] }, () => 1)).toThrow('data["b"] must have 2 entries');
    expect(() => v.bootstrap([1, 2], () => "1")).toThrow('statistic must return a number, got "1" for the data');
  });
});

describe("until", () => {
  const trial = v.simulation((draw) => ({ cost: draw.exponential(), late: draw.uniform() < 1e-3 }));

  test("stops soon after the error is met, with the same trials and their draws", async () => {
    const until = { field: "cost", relativeError: 0.004 },
      result = v.simulate(trial, { n: 1e9, rng: rng(), until });
    expect(result.stoppedBy).toBe("error");
    expectClose(result.summary.cost.standardError, 0.0035, 0.15);
    expect(result.draws.cost).toEqual(v.simulate(trial, { n: result.n, rng: rng() }).draws.cost);
    expect((await v.estimate(v.simulate.model(trial, { until }), { n: 1e9, rng: rng() })).n).toBe(result.n);
  });

  test("does not stop before it has met a rare event often enough", () => {
    const until = { field: "late", absoluteError: 0.01 },
      { n, summary } = v.simulate(trial, { n: 1e6, rng: rng(), until });
    expect(n * summary.late.mean).toBeGreaterThan(29);
    expect(v.simulate(trial, { n: 5000, rng: rng(), until })).toMatchObject({ n: 5000, stoppedBy: "n" });
  });

  test.each([
    [{ until: { field: "price", relativeError: 1 } }, "until.field must be one of cost, late"],
    [{ until: { field: "cost" } }, "must have a relativeError or an absoluteError"],
    [{ until: { field: "cost", absoluteError: 1 }, sobol: true }, "give until or sobol, not both"],
  ])("refuses %j", (options, message) => expect(() => v.simulate(trial, { n: 99, ...options })).toThrow(message));
});

describe("sensitivity", () => {
  const model = v.simulation((draw) => {
    const [x, y, z, idle] = [0, 1, 2, 3].map(() => draw.uniform({ min: -Math.PI, max: Math.PI }));
    return { x, y, z, idle, out: ishigami({ x, y, z }) };
  });

  test("finds the share that an input explains in any shape", () => {
    const rows = v
      .simulate(model, { n: 1e5, rng: rng() })
      .sensitivity("out", { by: "explained", among: ["x", "y", "idle"] });
    expect(rows.map(({ field }) => field)).toEqual(["y", "x", "idle"]);
    expectClose(
      rows.map(({ explained }) => explained),
      [0.4424, 0.3139, 0],
      0.02,
      0.001,
    );
  });

  // Ranks come from floats, unless those cannot tell more than 64 values apart.
  test.each([
    ["far from 0", (x) => 1e12 + x],
    ["huge", (x) => 1e200 * x],
    ["over many decades", (x) => Math.exp(30 * x)],
    ["tied", (x) => Math.round(x)],
    ["partly infinite", (x) => (x > 2 ? Infinity : x)],
  ])("ranks values that are %s", (_, map) => {
    const result = v.simulate(
        v.transform(z, (x) => [map(x), x], { dimension: 2 }),
        { n: 5000, rng: rng() },
      ),
      ranksOf = (values) => {
        const sorted = values.toSorted();
        return values.map((x) => (sorted.indexOf(x) + sorted.lastIndexOf(x)) / 2 - 2499.5);
      };
    const [a, b] = result.draws.map(ranksOf),
      dot = (x, y) => sumOf(x.map((each, i) => each * y[i])),
      [{ correlation, explained }] = result.sensitivity("[1]");
    expectClose(correlation, dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)), 1e-12);
    expect(explained).toBeGreaterThan(0.9);
  });

  test("a heavy tail is explained by itself, and not by a dummy", () => {
    const heavy = v.simulation((draw) => {
      const loss = draw.logNormal({ sigma: 2.5 });
      return { loss, idle: draw.normal(), total: 2 * loss };
    });
    expectClose(
      v
        .simulate(heavy, { n: 1e5, rng: rng() })
        .sensitivity("total")
        .map(({ explained }) => explained),
      [1, 0],
      0,
      0.02,
    );
  });
});

test("a dependent summary has the error of its autocorrelation, and tailMean takes an array", () => {
  const draw = v.createDraw(rng());
  let x = 0;
  const series = Float64Array.from({ length: 2e5 }, () => (x = 0.9 * x + draw.normal())),
    { standardError, warnings, tailMean } = v.summarize(series, { dependent: true });
  expectClose(standardError, 10 / Math.sqrt(2e5), 0.1);
  expect(warnings).toEqual([]);
  expect(Array.from(tailMean([0.5, 0.9]))).toEqual([tailMean(0.5), tailMean(0.9)]);
  expect(
    v.summarize(
      series.map((_, i) => i),
      { dependent: true },
    ).warnings[0],
  ).toMatch(/worth only about \d independent/);
});
