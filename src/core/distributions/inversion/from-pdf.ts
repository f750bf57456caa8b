import { LOG_DENSITY, NON_NEGATIVE } from "../../checks/rules.js";
import { keepingEngine, log } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback } from "../base/callback.js";
import type { Spec } from "../base/source.js";
import type { Density } from "./density.js";
import { type Domain, type DomainOptions, checkDomain, makeDomain } from "./domain.js";
import { type Inverse, type NumericalDistribution, invertDensity } from "./inverse.js";
import { missedPeaks } from "./round-numbers.js";

/** The rule for the results of a density, plain or in logarithms. */
export function densityRule(inLogs: boolean): string {
  return (inLogs ? LOG_DENSITY : NON_NEGATIVE).text;
}

export function densityOf(callback: Callback, inLogs: boolean): Density {
  return {
    logAt: inLogs ? (x) => callback.orNaN(x) : (x) => log(callback.orNaN(x)),
    errorAt: (x) => callback.returned(x, callback.at(x), densityRule(inLogs)),
    isLinear: !inLogs,
  };
}

export function noMassError({ call, min, max }: Pick<Domain, "call" | "min" | "max">): RangeError {
  return new RangeError(
    `${call}: found no mass from ${min} to ${max}; pass a min and max that fit it closely, or a center inside it`,
  );
}

export function domainParams({ anchors, tolerance }: Domain): Spec["params"] {
  return { anchors: Float64Array.from(anchors), tolerance };
}

function specOf(density: Density, domain: Domain): Spec {
  return { distribution: domain.call, params: { fn: density.logAt, ...domainParams(domain) } };
}

export function invertOrRefuse(density: Density, domain: Domain, spec = specOf(density, domain)): Inverse {
  const inverse = invertDensity(spec, density, domain);
  if (!inverse) throw noMassError(domain);
  return inverse;
}

/** Inverts a user's density, and again with breakpoints if that missed a peak at a round number. */
function fromDensity(call: string, fn: (x: number) => number, inLogs: boolean, options?: DomainOptions): Inverse {
  const density = densityOf(new Callback(call, "fn", fn), inLogs);
  const domain = checkDomain(call, options);
  const spec = specOf(density, domain);
  const inverse = invertDensity(spec, density, domain);
  const missed = keepingEngine(() => missedPeaks(density, domain, inverse));
  if (missed.length > 0) {
    const { min, max, anchors, tolerance } = domain;
    return invertOrRefuse(density, makeDomain(call, min, max, [...anchors, ...missed], tolerance), spec);
  }
  if (!inverse) throw noMassError(domain);
  return inverse;
}

/**
 * The distribution with a density proportional to `fn`. After set-up, draws never call `fn`.
 * @example fromPdf(Math.sin, { min: 0, max: Math.PI });
 */
export function fromPdf(fn: (x: number) => number, options?: DomainOptions): NumericalDistribution {
  return madeBy("fromPdf", [fn, options], fromDensity("fromPdf", fn, false, options));
}

/**
 * The distribution with a density proportional to exp(`fn`), however large or small that is.
 * @example fromLogPdf((x) => -(x ** 4));
 */
export function fromLogPdf(fn: (x: number) => number, options?: DomainOptions): NumericalDistribution {
  return madeBy("fromLogPdf", [fn, options], fromDensity("fromLogPdf", fn, true, options));
}
