// The families that trials call most. V8 inlines these, and never makes the object that holds the parameters as long
// as no path that it cannot rule out passes that object on. So once the types are right, only the numbers go further:
// a cheap test passes ordinary ones, and the rest go to the family's full check in an object of their own.
// Each takes its draw at one place, since V8 inlines a call only where most calls so far, by any trial, have gone.

import type { Scalar } from "../../distributions/base/scalar.js";
import { exponential } from "../../distributions/families/exponential.js";
import { normal } from "../../distributions/families/normal.js";
import { uniform } from "../../distributions/families/uniform.js";
import { stepDouble } from "../../kernel/index.js";
import { auditor } from "./audit.js";
import type { FamilyDraws } from "./family-draws.js";
import { type DrawContext, DrawBuffer } from "./buffer.js";

type Given = Partial<
  Record<"mean" | "sd" | "min" | "max" | "rate" | "scale" | "p" | "mu" | "sigma" | "lambda" | "method", number>
>;
export type QuickDraw = (params?: Given, second?: unknown) => number;

/** The draws in the first batch of a standard buffer. */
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
  context: DrawContext,
  family: (name: string) => FamilyDraws,
): Record<string, QuickDraw> & { uniform: QuickDraw } {
  const [normals, uniforms, exponentials] = [normal(), uniform(), exponential()].map(
    (standard, stream) => new DrawBuffer(context, standard as Scalar, FIRST_BATCH, stream),
  );
  const [normalFamily, uniformFamily, exponentialFamily] = ["normal", "uniform", "exponential"].map(family);
  const [bernoullis, logNormals, poissons] = ["bernoulli", "logNormal", "poisson"].map(family);

  return {
    normal(params, second) {
      let centre = 0,
        spread = 1;
      if (params !== undefined) {
        const mean = params?.mean,
          sd = params?.sd;
        if (
          typeof sd === "number" &&
          (typeof mean === "number" ? params.method === undefined : hasOnly(params, "sd"))
        ) {
          auditor.note?.(normalFamily.handle, params);
          centre = mean ?? 0;
          spread = sd;
          if (!(sd >= 0 && sd + Math.abs(centre) <= LARGE)) normalFamily.check({ mean: centre, sd });
        } else {
          const values = normalFamily.check(params, second);
          centre = values[0];
          spread = values[1];
        }
      }
      return centre + spread * normals.next();
    },
    uniform(params, second) {
      let low = 0,
        high = 1;
      if (params !== undefined) {
        const min = params?.min,
          max = params?.max;
        if (typeof min === "number" && typeof max === "number" && params.method === undefined) {
          auditor.note?.(uniformFamily.handle, params);
          low = min;
          high = max;
          if (!(min >= -LARGE && min < max && max <= LARGE)) uniformFamily.check({ min, max });
        } else {
          const values = uniformFamily.check(params, second);
          low = values[0];
          high = values[1];
        }
      }
      const x = low + (high - low) * uniforms.next();
      return x < high ? x : +stepDouble(high, -1);
    },
    exponential(params) {
      let over = 1,
        times = 1;
      if (params !== undefined) {
        auditor.note?.(exponentialFamily.handle, params);
        const rate = params?.rate,
          scale = params?.scale;
        if (typeof rate === "number" && scale === undefined && params.method === undefined) {
          over = rate;
          if (!(rate >= SMALL && rate <= LARGE)) exponentialFamily.check({ rate });
        } else if (typeof scale === "number" && rate === undefined && params.method === undefined) {
          times = scale;
          if (!(scale >= SMALL && scale <= LARGE)) exponentialFamily.check({ scale });
        } else {
          const values = exponentialFamily.check(params);
          over = values[0];
          times = values[1];
        }
      }
      return (exponentials.next() * times) / over;
    },
    bernoulli(params) {
      const p = params?.p;
      if (typeof p !== "number" || params?.method !== undefined) bernoullis.check(params);
      else if (!(p >= 0 && p <= 1)) bernoullis.check({ p });
      auditor.note?.(bernoullis.handle, params as Given);
      return +(uniforms.next() < (p as number));
    },
    logNormal(params, second) {
      const mu = params?.mu,
        sigma = params?.sigma;
      if (typeof mu !== "number" || typeof sigma !== "number" || params?.method !== undefined)
        return logNormals.drawNamed(params, second);
      auditor.note?.(logNormals.handle, params as Given);
      const { a, b, buffer } = logNormals.recent;
      const isReady = mu === a && sigma === b && buffer !== undefined && buffer.cursor < buffer.limit;
      return isReady ? buffer.values[buffer.cursor++] : +logNormals.drawNamed({ mu, sigma });
    },
    poisson(params) {
      const lambda = params?.lambda;
      if (typeof lambda !== "number" || params?.method !== undefined) return poissons.drawNamed(params);
      auditor.note?.(poissons.handle, params as Given);
      const { a, buffer } = poissons.recent;
      if (buffer !== undefined && lambda === a && buffer.cursor < buffer.limit) return buffer.values[buffer.cursor++];
      return +poissons.drawNamed({ lambda });
    },
  };
}
