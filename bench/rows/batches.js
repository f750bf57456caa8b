// Small batches, fresh parameters, and set-up.

import * as v from "variates";
import { SIZE } from "../loop.js";
import { CATALOGUE, titleOf } from "./catalogue.js";
import { PINV, bell } from "./streams.js";

const rng = v.createRng(1);
const CALLS = 100;

function repeated(job) {
  return () => {
    for (let i = 0; i < CALLS; i++) job(i);
  };
}

/** The rows on which NumPy has a sampler of its own, as a name and its arguments. */
const direct = CATALOGUE.flatMap(([family, params, python]) => {
  const [, name, args] = /^g\.(\w+)\((.*?),? ?(?:N|out=out)\)$/.exec(python) ?? [];
  return name ? [{ family, params, name, args: args ? args.split(", ") : [] }] : [];
});

/** Each call moves a continuous parameter a little, so that no set-up can be kept. */
function fresh({ family, params, name, args }) {
  const key = Object.keys(params).findLast(
    (each) => !v[family].info.parameters.find((p) => p.name === each).description.includes("whole"),
  );
  const variants = Array.from({ length: CALLS }, (_, i) =>
    key ? { ...params, [key]: params[key] * (1 + i * 1e-9) } : params,
  );
  return {
    name: `1,000 of ${titleOf(family, params)}`,
    per: 1000 * CALLS,
    ours: () => repeated((i) => rng.sample(v[family](variants[i]), 1000)),
    python: `g.${name}(${[...args, 1000].join(", ")})`,
    calls: CALLS,
    targets: [0, 1],
  };
}

/** For families whose row has no parameter: the one to vary, and NumPy's call with it as `a`. */
const VARIED = {
  uniform: ["max", "g.uniform(0, a)"],
  normal: ["sd", "g.normal(0, a)"],
  exponential: ["scale", "g.exponential(a)"],
  logNormal: ["sigma", "g.lognormal(0, a)"],
  laplace: ["scale", "g.laplace(0, a)"],
  logistic: ["scale", "g.logistic(0, a)"],
  cauchy: ["scale", "a * g.standard_cauchy(N)"],
  gumbel: ["scale", "g.gumbel(0, a)"],
  rayleigh: ["scale", "g.rayleigh(a)"],
};

/** The last argument varies from element to element, by a tenth, or by one if it is whole. */
function each({ family, params, name, args }) {
  const [key, call] = VARIED[family] ?? [
    Object.keys(params).at(-1),
    `g.${name}(${[...args.slice(0, -1), "a"].join(", ")})`,
  ];
  const whole = ["integers", "hypergeometric"].includes(family);
  const base = params[key] ?? 1,
    theirs = VARIED[family] ? 1 : args.at(-1);
  const column = new Float64Array(SIZE).map((_, i) => (whole ? base + (i % 2) : base * (1 + (0.1 * i) / SIZE)));
  const out = new Float64Array(SIZE);
  return {
    name: `sampleEach ${titleOf(family, params)}`,
    per: SIZE,
    ours: () => () => rng.sampleEach(v[family], { ...params, [key]: column }, out),
    python: `a = ${whole ? `${theirs} + np.arange(N) % 2` : `${theirs} * (1 + 0.1 * np.arange(N) / N)`}\n${call}`,
    targets: [0, 1],
  };
}

/** Builds a table, by asking for one draw far into a stream. */
function tableOf(make) {
  return () => () => {
    const sampler = rng.sampler(make());
    sampler.seek(2 ** 30);
    sampler.next();
  };
}

function bySize(n) {
  const calls = n <= 1e4 ? CALLS : 1;
  return {
    name: `batch of ${n < 1e4 ? n.toLocaleString("en-US") : n.toExponential().replace("+", "")}`,
    per: n * calls,
    ours() {
      const out = new Float64Array(n),
        d = v.gamma({ shape: 2.5 });
      const job = () => rng.sampler(n <= 1e4 ? d : v.gamma({ shape: 2.5 })).fill(out);
      return calls > 1 ? repeated(job) : job;
    },
    python: `own = np.empty(${n})\ng.standard_gamma(2.5, out=own)`,
    calls,
  };
}

const weights = new Float64Array(1e6).map((_, i) => 1 + (i % 1000));

export default [
  {
    name: "sample(normal(), 10), per call",
    per: CALLS,
    ours: () => repeated(() => rng.sample(v.normal(), 10)),
    python: "g.standard_normal(10)",
    calls: CALLS,
    targets: [0, 0.5],
  },
  { name: "take(1e6) of normal, new array", per: 1e6, ours: () => () => rng.sample(v.normal(), 1e6) },
  ...direct.map(fresh),
  ...direct.map(each),
  ...[1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8].map(bySize),
  {
    name: "set-up of createRng, per call",
    per: CALLS,
    ours: () => repeated(v.createRng),
    python: "np.random.Generator(np.random.SFC64(1))",
    calls: CALLS,
  },
  { name: "set-up of gamma's strips, per call", per: 1, ours: tableOf(() => v.gamma({ shape: 2.5 })) },
  { name: "set-up of poisson's alias table, per call", per: 1, ours: tableOf(() => v.poisson({ lambda: 1000 })) },
  {
    name: "set-up of categorical, per weight",
    per: 1e6,
    ours: tableOf(() => v.categorical({ weights })),
    python: "w = 1.0 + np.arange(10**6) % 1000\nsampling.DiscreteAliasUrn(w)",
  },
  {
    name: "set-up of fromPdf, per call",
    per: 1,
    ours: () => () => v.fromPdf(bell),
    python: `${PINV}\nbuild()`,
    targets: [0, 1],
  },
];
