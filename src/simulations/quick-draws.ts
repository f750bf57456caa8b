// The families that trials call most. V8 inlines these, and never makes the object that holds the parameters as long
// as no path that it cannot rule out passes that object on. So once the types are right, only the numbers go further:
// a cheap test passes ordinary ones, and the rest go to the family's full check in an object of their own.

import type { Scalar } from "../distributions/base/scalar.js";
import { exponential } from "../distributions/families/exponential.js";
import { normal } from "../distributions/families/normal.js";
import { uniform } from "../distributions/families/uniform.js";
import { stepDouble } from "../kernel/index.js";
import type { FamilyDraws } from "./family-draws.js";
import { type Scene, Supply } from "./supply.js";

type Given = Partial<
  Record<"mean" | "sd" | "min" | "max" | "rate" | "scale" | "p" | "mu" | "sigma" | "lambda" | "method", number>
>;
export type QuickDraw = (params?: Given, second?: unknown) => number;

/** The draws in the first batch of a standard supply. */
const FIRST_BATCH = 32;
/** Every family takes parameters of these sizes, and no sum or product of them with a draw overflows. */
const SMALL = 1e-100;
const LARGE = 1e15;

/** Whether all of an object's names are one name. Leaving a parameter out is what a misspelt one looks like. */
function hasOnly(params: Given, name: string): boolean {
  for (const own in params) if (own !== name) return false;
  return true;
}

export function quickDraws(
  scene: Scene,
  family: (name: string) => FamilyDraws,
): Record<string, QuickDraw> & { uniform: QuickDraw } {
  const [normals, uniforms, exponentials] = [normal(), uniform(), exponential()].map(
    (standard, stream) => new Supply(scene, standard as Scalar, FIRST_BATCH, stream),
  );
  const [normalFamily, uniformFamily, exponentialFamily] = ["normal", "uniform", "exponential"].map(family);
  const [bernoullis, logNormals, poissons] = ["bernoulli", "logNormal", "poisson"].map(family);

  function anyNormal(params?: Given, second?: unknown): number {
    const values = normalFamily.check(params, second);
    return values[0] + values[1] * normals.next();
  }

  function anyUniform(params?: Given, second?: unknown): number {
    const values = uniformFamily.check(params, second);
    return within(values[0], values[1], uniforms.next());
  }

  function anyExponential(params?: Given): number {
    const values = exponentialFamily.check(params);
    return (exponentials.next() * values[1]) / values[0];
  }

  return {
    normal(params, second) {
      if (params === undefined) return normals.next();
      if (params === null) return anyNormal(params);
      const { mean, sd } = params;
      if (typeof sd !== "number") return anyNormal(params, second);
      if (typeof mean !== "number" ? !hasOnly(params, "sd") : params.method !== undefined) return anyNormal(params);
      const centre = mean ?? 0;
      if (!(sd >= 0 && sd + Math.abs(centre) <= LARGE)) normalFamily.check({ mean: centre, sd });
      return centre + sd * normals.next();
    },
    uniform(params, second) {
      if (params === undefined) return uniforms.next();
      if (params === null) return anyUniform(params);
      const { min, max } = params;
      if (typeof min !== "number" || typeof max !== "number" || params.method !== undefined)
        return anyUniform(params, second);
      if (!(min >= -LARGE && min < max && max <= LARGE)) return anyUniform({ min, max });
      return within(min, max, uniforms.next());
    },
    exponential(params) {
      if (params === undefined) return exponentials.next();
      if (params === null || params.method !== undefined) return anyExponential(params);
      const { rate, scale } = params;
      if (scale === undefined && typeof rate === "number")
        return rate >= SMALL && rate <= LARGE ? exponentials.next() / rate : anyExponential({ rate });
      if (rate === undefined && typeof scale === "number")
        return scale >= SMALL && scale <= LARGE ? exponentials.next() * scale : anyExponential({ scale });
      return anyExponential(params);
    },
    bernoulli(params) {
      const p = params?.p;
      if (typeof p !== "number" || params?.method !== undefined) bernoullis.check(params);
      else if (!(p >= 0 && p <= 1)) bernoullis.check({ p });
      return +(uniforms.next() < (p ?? 0.5));
    },
    logNormal(params, second) {
      const mu = params?.mu,
        sigma = params?.sigma;
      if (typeof mu !== "number" || typeof sigma !== "number" || params?.method !== undefined)
        return logNormals.drawNamed(params, second);
      const { a, b, supply } = logNormals.recent;
      const isReady = mu === a && sigma === b && supply !== undefined && supply.cursor < supply.limit;
      return isReady ? supply.values[supply.cursor++] : +logNormals.drawNamed({ mu, sigma });
    },
    poisson(params) {
      const lambda = params?.lambda;
      if (typeof lambda !== "number" || params?.method !== undefined) return poissons.drawNamed(params);
      const { a, supply } = poissons.recent;
      if (supply !== undefined && lambda === a && supply.cursor < supply.limit) return supply.values[supply.cursor++];
      return +poissons.drawNamed({ lambda });
    },
  };
}

/** The point a share of the way from `min` up to, but never at, `max`. */
function within(min: number, max: number, share: number): number {
  const x = min + (max - min) * share;
  return x < max ? x : stepDouble(max, -1);
}
