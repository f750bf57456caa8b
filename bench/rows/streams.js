// Long streams of each distribution, beside every peer that has it.

import { createRequire } from "node:module";
import aliasSampling from "@keystonehq/alias-sampling";
import * as d3 from "d3-random";
import { random as nt } from "numpy-ts";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import * as v from "variates";
import { SIZE as N, filling, loop } from "../loop.js";
import { CATALOGUE, d3Loops, titleOf } from "./catalogue.js";

const require = createRequire(import.meta.url);
const pure = xoroshiro128plus(1);
const weights = Array.from({ length: 1000 }, (_, i) => i + 1);

/** Targets, as times the fastest JavaScript and times NumPy. Other rows follow the general rule. */
const TARGETS = { uniform: [6, 2.5], normal: [12, 6], exponential: [10, 3], "gamma(2.5)": [8, 5] };

/** stdlib is quicker on `Math.random` than on its own generator, where it accepts that. */
function stdlibLoops([name, ...args]) {
  const { factory } = require(`@stdlib/random/base/${name}`);
  const loops = { stdlib: loop(factory(...args)) };
  return name === "discrete-uniform"
    ? loops
    : { ...loops, "stdlib on Math.random": loop(factory(...args, { prng: Math.random })) };
}

const OTHERS = {
  uniform: () => ({ "Math.random": loop(Math.random), "pure-rand": loop(() => uniformFloat64(pure)) }),
  integers: () => ({
    "Math.random": loop(() => 1 + Math.floor(6 * Math.random())),
    "pure-rand": loop(() => uniformInt(pure, 1, 6)),
  }),
};

/** numpy-ts has both a legacy interface and a generator, with a few distributions. */
function numpyTsLoops([name, ...args]) {
  const generator = nt.default_rng(1);
  const run = (owner) => () => owner[name](...args, N).dispose?.();
  return { "numpy-ts": run(nt), ...(generator[name] && { "numpy-ts Generator": run(generator) }) };
}

const catalogue = CATALOGUE.map(([family, params, python, inD3, inStdlib, inNumpyTs]) => {
  const name = titleOf(family, params);
  return {
    name,
    ours: () => filling(v, v[family](params)),
    js: () => ({
      ...OTHERS[family]?.(),
      ...(inD3 && d3Loops(inD3)),
      ...(inStdlib && stdlibLoops(inStdlib)),
      ...(inNumpyTs && numpyTsLoops(inNumpyTs)),
    }),
    python,
    targets: TARGETS[name] ?? "general",
    priced: true,
  };
});

function aliasLoop() {
  const total = weights.reduce((sum, weight) => sum + weight);
  const sampler = (aliasSampling.default ?? aliasSampling)(weights.map((weight) => weight / total));
  return loop(() => sampler.next());
}

const BELL = "class Bell:\n    def pdf(self, x): return math.exp(-0.5 * x * x)";
export const PINV = `${BELL}\nbuild = lambda: sampling.NumericalInversePolynomial(Bell(), center=0, random_state=g)`;
export const bell = (x) => Math.exp(-0.5 * x * x);
const halfSine = (x) => 0.5 * Math.sin(x);

function sineByHand() {
  for (;;) {
    const x = Math.PI * Math.random();
    if (0.5 * Math.random() < halfSine(x)) return x;
  }
}

const named = (method) => ({
  name: `normal by ${method}`,
  ours: () => filling(v, v.normal({ method })),
  js: () => ({ "d3-random": loop(d3.randomNormal()) }),
  targets: [4],
});

export default [
  ...catalogue,
  {
    name: "categorical, 1,000 weights",
    ours: () => filling(v, v.categorical({ weights })),
    js: () => ({ "alias-sampling": aliasLoop() }),
    python: "urn = sampling.DiscreteAliasUrn(np.arange(1.0, 1001), random_state=g)\nurn.rvs(N)",
    targets: [5, 8],
    priced: true,
  },
  {
    name: "empirical, 1,000 values",
    ours: () => filling(v, v.empirical(weights)),
    js: () => ({ "Math.random": loop(() => weights[Math.floor(1000 * Math.random())]) }),
    python: "data = np.arange(1.0, 1001)\ng.choice(data, N)",
    targets: "general",
    priced: true,
  },
  named("box-muller"),
  named("polar"),
  {
    name: "normal by next()",
    ours() {
      const sampler = v.createRng(1).sampler(v.normal());
      return loop(() => sampler.next());
    },
    js: () => ({ "Math.random": loop(Math.random) }),
    targets: [1.5],
  },
  {
    name: "fromPdf",
    ours: () => filling(v, v.fromPdf(bell)),
    python: `${PINV}\ntable = build()\ntable.rvs(N)`,
    targets: [0, 5],
    priced: true,
  },
  {
    name: "truncated normal above 2",
    ours: () => filling(v, v.truncated(v.normal(), { min: 2 })),
    python: "stats.truncnorm.rvs(2, np.inf, size=N, random_state=g)",
    targets: [0, 100],
    priced: true,
  },
  {
    name: "truncated gamma",
    ours: () => filling(v, v.truncated(v.gamma({ shape: 2 }), { min: 1, max: 3 })),
    priced: true,
  },
  {
    name: "mixture of two normals",
    ours: () => filling(v, v.mixture({ components: [v.normal(), v.normal({ mean: 3, sd: 2 })] })),
    python: "g.standard_normal(out=out)",
    targets: [0, 2],
  },
  {
    name: "rejection of ½ sin x",
    ours: () => filling(v, v.rejection({ target: halfSine, proposal: v.uniform({ max: Math.PI }) })),
    js: () => ({ "plain JavaScript": loop(sineByHand) }),
    targets: [1],
  },
  {
    name: "floor: a bare copy",
    ours() {
      const block = new Float64Array(2048).fill(1),
        out = new Float64Array(N);
      return () => {
        for (let i = 0; i < N; i += block.length) out.set(block, i);
      };
    },
  },
].map((row) => ({ per: N, ...row }));
