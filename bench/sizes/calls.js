// Every call of a generator, a sampler and a distribution, beside the ways to do its job in plain JavaScript.
//
// A row takes a number of values, and gives `ours` and its peers. Each of those makes one call, and gets a count of the calls before it.

import * as d3 from "d3-random";
import * as v from "variates";
import * as plain from "./plain.js";

const rng = v.createRng(1);
const LOG_ROOT_2PI = 0.9189385332046728;

/** A number from 1 to 5 that changes with every call. */
const moving = (i) => 1 + (i & 1023) / 256;
const objects = (n) => Array.from({ length: n }, (_, id) => ({ id }));
const weightsOf = (n) => Array.from({ length: n }, (_, i) => ((i + 1) ** 2 * Math.SQRT2) % 1);
const spread = (n, low, high) => Float64Array.from({ length: n }, (_, i) => low + ((high - low) * (i + 0.5)) / n);

const KEPT = {
  uniform: () => [v.uniform(), Math.random],
  normal: () => [v.normal(), d3.randomNormal()],
  gamma: () => [v.gamma({ shape: 2.5 }), d3.randomGamma(2.5)],
  poisson: () => [v.poisson({ lambda: 4 }), () => plain.poisson(4)],
  integers: () => [v.integers({ min: 1, max: 6 }), () => 1 + plain.below(6)],
  categorical() {
    const weights = weightsOf(40);
    const total = plain.sumOf(weights);
    return [v.categorical({ weights }), () => plain.scan(weights, total)];
  },
};

function drawKept(name) {
  const [distribution, draw] = KEPT[name]();
  return { ours: () => rng.draw(distribution), plain: () => draw() };
}

function sample(name, n) {
  const [distribution, draw] = KEPT[name]();
  return { ours: () => rng.sample(distribution, n), plain: () => plain.fill(new Float64Array(n), draw) };
}

/** `call` gets a kept sampler, and `peer` the plain way to make one of its draws. */
function onSampler(name, call, peer) {
  const [distribution, draw] = KEPT[name]();
  const sampler = rng.sampler(distribution);
  return { ours: () => call(sampler), plain: peer && (() => peer(draw)) };
}

function fill(name, out) {
  return onSampler(
    name,
    (sampler) => sampler.fill(out),
    (draw) => plain.fill(out, draw),
  );
}

function chooseWeighted(k, change) {
  const items = objects(40);
  const weights = weightsOf(40);
  const weightsAt = change ? (i) => change(weights, i) : () => weights;
  return {
    ours: (i) => rng.choice(items, k, { weights: weightsAt(i) }),
    scan: (i) => plain.chooseByScan(items, k, weightsAt(i)),
    bisection: (i) => plain.chooseByBisection(items, k, weightsAt(i)),
  };
}

function changeFirst(weights, i) {
  weights[0] = moving(i) / 5;
  return weights;
}

/** A function of a kept distribution: of one number, or of an array. */
function pointwise(distribution, fn, formula, n) {
  if (n === 1) return { ours: (i) => distribution[fn](moving(i) / 6), plain: (i) => formula(moving(i) / 6) };
  const xs = spread(n, 0, 1);
  return { ours: () => distribution[fn](xs), plain: () => plain.map(xs, formula) };
}

const normal = v.normal({ mean: 1, sd: 2 });
const weibull = v.weibull({ shape: 1.5, scale: 2 });

/** Calls that draw one value. */
export const SINGLE = {
  "rng.random": () => ({ ours: () => rng.random(), plain: () => Math.random() }),
  "sampler.next, normal": () =>
    onSampler(
      "normal",
      (sampler) => sampler.next(),
      (draw) => draw(),
    ),
  "rng.draw, kept normal": () => drawKept("normal"),
  "rng.draw, kept gamma": () => drawKept("gamma"),
  "rng.draw, kept poisson": () => drawKept("poisson"),
  "rng.draw, kept categorical": () => drawKept("categorical"),
  "rng.draw, new normal": () => ({
    ours: (i) => rng.draw(v.normal({ mean: moving(i), sd: 2 })),
    plain: (i) => d3.randomNormal(moving(i), 2)(),
  }),
  "rng.draw, new gamma": () => ({
    ours: (i) => rng.draw(v.gamma({ shape: moving(i) })),
    plain: (i) => d3.randomGamma(moving(i))(),
  }),
  "rng.draw, new beta": () => ({
    ours: (i) => rng.draw(v.beta({ alpha: moving(i), beta: 3 })),
    plain: (i) => d3.randomBeta(moving(i), 3)(),
  }),
};

/** Calls that draw `n` values. */
export const BATCHES = {
  "sampler.fill, uniform": (n) => fill("uniform", new Float64Array(n)),
  "sampler.fill, normal": (n) => fill("normal", new Float64Array(n)),
  "sampler.fill, normal as floats": (n) => fill("normal", new Float32Array(n)),
  "sampler.fill, dice as integers": (n) => fill("integers", new Int32Array(n)),
  "sampler.take, normal": (n) =>
    onSampler(
      "normal",
      (sampler) => sampler.take(n),
      (draw) => plain.fill(new Float64Array(n), draw),
    ),
  "sampler.forEachBlock, normal"(n) {
    const out = new Float64Array(n);
    return onSampler(
      "normal",
      (sampler) => sampler.forEachBlock(n, plain.sumOf),
      (draw) => plain.sumOf(plain.fill(out, draw)),
    );
  },
  "rng.sampler and a fill, gamma"(n) {
    const distribution = v.gamma({ shape: 2.5 });
    const out = new Float64Array(n);
    return { ours: () => rng.sampler(distribution).fill(out), plain: () => plain.fill(out, d3.randomGamma(2.5)) };
  },
  "rng.sample, uniform": (n) => sample("uniform", n),
  "rng.sample, normal": (n) => sample("normal", n),
  "rng.sample, gamma": (n) => sample("gamma", n),
  "rng.sample, poisson": (n) => sample("poisson", n),
  "rng.sample, categorical": (n) => sample("categorical", n),
  "rng.sampleEach, normal"(n) {
    const mean = spread(n, 0, 1);
    const out = new Float64Array(n);
    const draw = d3.randomNormal();
    return {
      ours: () => rng.sampleEach(v.normal, { mean, sd: 2 }, out),
      plain: () => plain.fill(out, (i) => mean[i] + 2 * draw()),
    };
  },
  "rng.sampleEach, gamma"(n) {
    const shape = Array.from(spread(n, 1, 5));
    return {
      ours: () => rng.sampleEach(v.gamma, { shape }),
      plain: () => plain.fill(new Float64Array(n), (i) => d3.randomGamma(shape[i])()),
    };
  },
  "rng.shuffle, objects"(n) {
    const items = objects(n);
    return { ours: () => rng.shuffle(items), plain: () => plain.shuffle(items) };
  },
  "rng.shuffle, doubles"(n) {
    const items = spread(n, 0, 1);
    return { ours: () => rng.shuffle(items), plain: () => plain.shuffle(items) };
  },
  "rng.permutation": (n) => ({ ours: () => rng.permutation(n), plain: () => plain.permutation(n) }),
  "rng.choice, from 40"(n) {
    const items = objects(40);
    return { ours: () => rng.choice(items, n), plain: () => plain.choose(items, n) };
  },
  "rng.choice, a tenth without replacement"(n) {
    const items = objects(10 * n);
    return {
      ours: () => rng.choice(items, n, { replace: false }),
      shuffle: () => plain.chooseByShuffle(items, n),
      set: () => plain.chooseBySet(items, n),
    };
  },
  "rng.choice, by 40 weights": (n) => chooseWeighted(n),
  "rng.choice, by 40 weights that change": (n) => chooseWeighted(n, changeFirst),
  "rng.resample"(n) {
    const weights = Float64Array.from(weightsOf(n));
    return { ours: () => rng.resample(weights), plain: () => plain.resample(weights) };
  },
};

/** Functions of a distribution at `n` points. */
export const FUNCTIONS = {
  "pdf, normal": (n) => pointwise(normal, "pdf", (x) => Math.exp(-0.5 * ((x - 1) / 2) ** 2 - LOG_ROOT_2PI) / 2, n),
  "logPdf, normal": (n) => pointwise(normal, "logPdf", (x) => -0.5 * ((x - 1) / 2) ** 2 - LOG_ROOT_2PI - Math.LN2, n),
  "cdf, weibull": (n) => pointwise(weibull, "cdf", (x) => -Math.expm1(-((x / 2) ** 1.5)), n),
  "sf, weibull": (n) => pointwise(weibull, "sf", (x) => Math.exp(-((x / 2) ** 1.5)), n),
  "quantile, weibull": (n) => pointwise(weibull, "quantile", (p) => 2 * (-Math.log1p(-p)) ** (1 / 1.5), n),
  "isf, weibull": (n) => pointwise(weibull, "isf", (p) => 2 * (-Math.log(p)) ** (1 / 1.5), n),
};

/** Calls that have no size and draw nothing. Most have no counterpart on Math.random. */
export const OTHERS = {
  "logPdf, new normal": () => ({
    ours: (i) => v.normal({ mean: 1, sd: moving(i) }).logPdf(0.5),
    plain: (i) => -0.5 * ((0.5 - 1) / moving(i)) ** 2 - LOG_ROOT_2PI - Math.log(moving(i)),
  }),
  createRng: () => ({ ours: (i) => v.createRng(i) }),
  "rng.fork": () => ({ ours: (i) => rng.fork(i) }),
  "rng.state": () => ({ ours: () => rng.state() }),
  "sampler.state": () => onSampler("normal", (sampler) => sampler.state()),
  "sampler.seek and a draw": () =>
    onSampler("normal", (sampler) => {
      sampler.seek(sampler.position + 4096);
      return sampler.next();
    }),
};

export const ROWS = { ...SINGLE, ...BATCHES, ...FUNCTIONS, ...OTHERS };

export const SIZES = [1, 10, 100, 1000, 10000];

/** The calls that a newcomer times first, each with its number of values. */
export const SHORT_CALLS = {
  "rng.random": 1,
  "sampler.next, normal": 1,
  "rng.draw, kept gamma": 1,
  "rng.draw, new normal": 1,
  "rng.draw, new beta": 1,
  "sampler.fill, normal": 12,
  "rng.sample, gamma": 12,
  "rng.sampleEach, normal": 12,
  "rng.shuffle, objects": 40,
  "rng.choice, from 40": 3,
  "rng.choice, by 40 weights": 1,
};
