// Whether the mean of a function is infinite, read from how it grows in the far tails of a distribution with quantiles.

import type { Scalar } from "../../core/distributions/base/scalar.js";
import { Fn, applyToOne } from "../../core/kernel/index.js";
import type { Unbounded } from "../statistics/infinite-mean.js";
import type { Column } from "./columns.js";

/** The tails that are looked at, for as long as doubles tell their points apart and the function has a value there. */
const TAILS = [1e-9, 1e-12, 1e-15, 1e-30, 1e-60, 1e-120, 1e-240];
/** A tail's part of a finite mean falls to 0. It does not fall if it keeps this share, which allows for rounding next to 1. */
const KEPT_SHARE = 0.8;

/** The sign of a tail's part of the mean if that is infinite, or else 0. */
function divergence(distribution: Scalar, inverse: Fn, fn: Column): number {
  const { min, max } = distribution.support;
  const parts: number[] = [];
  for (const p of TAILS) {
    try {
      const x = distribution.evaluate(inverse, p);
      parts.push(p * applyToOne(x, (value) => fn(value, value.clone())));
      if (x === min || x === max) break;
    } catch {
      break;
    }
  }
  const [before, last] = parts.slice(-2);
  return before !== 0 && last / before >= KEPT_SHARE ? Math.sign(last) : 0;
}

export function infiniteMeanOf(distribution: Scalar, fn: Column): Unbounded | undefined {
  const signs = [Fn.Quantile, Fn.Isf].map((inverse) => divergence(distribution, inverse, fn));
  return signs.some((sign) => sign !== 0) ? { below: signs.includes(-1), above: signs.includes(1) } : undefined;
}
