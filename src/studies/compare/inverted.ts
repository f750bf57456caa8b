// Distributions that draw so that a small change in a parameter is a small change in each draw.
//
// A sampler that rejects does not: now and then an acceptance flips, and those rare trials hold a part of the mean difference
// that a run of any usual size misses, together with its error. So each draw is made of quantiles of uniforms instead, of which it
// takes a fixed number. A part that has no quantile draws from a stream that only the same distribution shares.

import { LARGEST } from "../../core/checks/rules.js";
import type { LawHandle } from "../../core/distributions/base/declaration.js";
import { Derived } from "../../core/distributions/base/derived.js";
import { checkFamily } from "../../core/distributions/base/family.js";
import { Scalar } from "../../core/distributions/base/scalar.js";
import { type Points, type Source, type StandIn, digest, generateRows } from "../../core/distributions/base/source.js";
import { Varying } from "../../core/distributions/base/varying.js";
import { Vector } from "../../core/distributions/base/vector.js";
import { mixture } from "../../core/distributions/composition/mixture.js";
import { transform } from "../../core/distributions/composition/transform.js";
import * as families from "../../core/distributions/families/index.js";
import { withQuickQuantile } from "../../core/distributions/inversion/tabulated.js";
import { Independent } from "../../core/distributions/vectors/independent.js";
import { spherical } from "../../core/distributions/vectors/spherical.js";
import { Fn, type Span, drawKey, keepingEngine, kernel, scoped, seedBlock } from "../../core/kernel/index.js";

/** Quantiles come from tables once so many draws have come before, since a table costs about as much as those. */
export const TABLES_FROM = 2048;
/** With a smaller shape, all of a row's gammas could underflow to 0. */
const LEAST_SHAPE = 0.06;

type Generate = (out: Span, depth: number) => void;
type Params = Record<string, never>;

class RedrawnNumbers extends Derived {
  constructor(
    like: Scalar,
    readonly generate: Generate,
  ) {
    super(like.spec(), like.support, { ...like.traits, onlySampled: true });
  }
}

class RedrawnRows extends Vector {
  constructor(
    like: Source,
    readonly generate: Generate,
  ) {
    super(like.spec(), like.width);
  }
}

/** The same distribution, drawn in another way. */
function redrawn(like: Source, generate: Generate): Source {
  const inScope: Generate = (out, depth) => scoped(() => generate(out, depth));
  return like instanceof Scalar ? new RedrawnNumbers(like, inScope) : new RedrawnRows(like, inScope);
}

export const handleNamed = (name: string): LawHandle => checkFamily(name, families[name as keyof typeof families]);

const standInAt = (depth: number): StandIn | undefined => (depth < TABLES_FROM ? undefined : withQuickQuantile);

function byQuantile(source: Source): Source {
  return redrawn(source, (out, depth) => {
    out.eachBlock(kernel.fillOpenUniform);
    source.invert(out, standInAt(depth));
    kernel.clampEach(out, -LARGEST, LARGEST);
  });
}

/** Its own sampler, on a stream that is shared with those whose samplers take the same `steps`, and independent of all others. */
function apart(source: Source, steps: unknown): Source {
  const index = digest(steps)[0] >>> 0;
  return redrawn(source, (out, depth) => {
    const key = drawKey();
    keepingEngine(() => {
      seedBlock({ key, index }, 0);
      source.generate(out, depth);
    });
  });
}

function invertedCompound(source: Source, { family, params }: Params, invert: (part: Source) => Source): Source {
  const handle = handleNamed(family);
  const varying = new Varying(source.name, handle, params, (_, part) => invert(part as Source));
  return redrawn(source, (out, depth) => {
    kernel.fillOpenUniform(out);
    const drawn = varying.reserveParameters(out.count, (part) => generateRows(part, out.count, depth));
    varying.check(drawn, (name) => `the drawn ${name}`);
    handle.evaluateVarying(Fn.Quantile, out, drawn);
    kernel.clampEach(out, -LARGEST, LARGEST);
  });
}

/** Gammas, over their sum. */
function invertedShares(source: Source, alpha: readonly number[]): Source {
  if (alpha.some((shape) => shape < LEAST_SHAPE)) return apart(source, source);
  const parts = alpha.map((shape) => families.gamma({ shape }) as Scalar);
  const gammas = byQuantile(new Independent(source.spec(), parts));
  return redrawn(source, (out, depth) => {
    gammas.generate(out, depth);
    const [sums, column, factors] = [out.perPoint(0), out.perPoint(), out.perPoint(1)];
    for (let i = 0; i < out.width; i++) kernel.addEach(sums, kernel.getColumns(column, out, i), 1);
    kernel.divideEach(factors, sums);
    kernel.scaleRows(out, factors);
  });
}

/** Each count is binomial, given the counts before it. */
function invertedMultinomial(source: Source, { n, p }: { n: number; p: Float64Array }): Source {
  const handle = handleNamed("binomial");
  const chances = new Float64Array(p.length);
  for (let i = p.length - 1, rest = 0; i >= 0; i--) {
    rest += p[i];
    chances[i] = p[i] > 0 ? p[i] / rest : 0;
  }
  return redrawn(source, (out) => {
    const [left, chance, counts] = [out.perPoint(n), out.perPoint(), out.perPoint()];
    for (let i = 0; i < out.width; i++) {
      kernel.fillOpenUniform(counts);
      handle.evaluateVarying(Fn.Quantile, counts, [left, chance.fill(chances[i]), chance]);
      kernel.putColumns(out, i, counts);
      kernel.addEach(left, counts, -1);
    }
  });
}

/** Its trials run as they do under a design, at points that are independent. */
function invertedSimulation(source: Source): Source {
  return redrawn(source, (out, depth) => {
    const key = drawKey();
    const fill: Points["fill"] = (rows, first, column) =>
      keepingEngine(() => {
        seedBlock({ key, index: column }, first);
        rows.eachBlock(kernel.fillOpenUniform);
      });
    source.generateAt(out, { fill, standIn: standInAt(depth), start: depth }, 0);
  });
}

/**
 * The same distribution, whose draws from one state of the engine follow its parameters with no flips. Parts that hold a function
 * cannot be told apart by their specs, so they go by their places in `met`, which the scenarios of a comparison share.
 */
export function inverted(source: Source, met: Source[] = []): Source {
  if (source.invertible) return byQuantile(source);
  const invert = (part: Source): Scalar => inverted(part, met) as Scalar;
  const params = source.spec().params as Params;
  switch (source.name) {
    case "compound":
      return invertedCompound(source, params, invert);
    case "dirichlet":
      return invertedShares(source, Array.from(params.alpha));
    case "uniformSimplex":
      return invertedShares(source, new Array(source.width).fill(1));
    case "multinomial":
      return invertedMultinomial(source, params as never);
    case "simulation":
      return invertedSimulation(source);
    case "transform": {
      const { distribution, fn, dimension, ...affine } = params;
      return transform(invert(distribution), fn ?? affine, { dimension }) as Vector;
    }
    case "independent":
      return new Independent(source.spec(), (params.parts as Source[]).map(invert));
    case "mixture": {
      const components = (params.components as Source[]).map(invert);
      return apart(mixture({ components, weights: params.weights }) as Scalar, params.weights);
    }
    case "spherical":
      return spherical({ dimension: source.width, radius: invert(params.radius) }) as Vector;
    // The other parameters of these only place a draw that has been made.
    case "multivariateT":
      return apart(source, params.df);
    case "coxIngersollRoss": {
      const df = (4 * params.mean * params.rate) / (params.volatility * params.volatility);
      return apart(source, df > 1 ? df : source);
    }
    case "uniformSphere":
    case "uniformBall":
    case "jointTable":
      return apart(source, source.name);
    default:
      if (source.isPlainData) return apart(source, source);
      if (!met.includes(source)) met.push(source);
      return apart(source, [source, met.indexOf(source)]);
  }
}
