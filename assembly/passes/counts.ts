// Poisson and binomial draws for a column have the values of the samplers in engine/. rejection.ts and search.ts estimate
// those samplers' tests two lanes at a time. A lane that comes too near a limit takes its words back, and is drawn by the sampler.

import { nextBinomial } from "../engine/binomial";
import { moveLane } from "../engine/engine";
import { nextPoisson } from "../engine/poisson";
import { COLUMN_BYTES } from "./generated/layout";
import { takeBackWord } from "./generators";
import { valueOf } from "./operand";

/** Rounding moves an estimate by less than this, times a Poisson's mean or a binomial's trials. */
export const ROUNDING_ERROR: f64 = 1e-14;

/** The results, which are copied out last, as `out` may be a parameter's column. */
export const COUNTS = memory.data(COLUMN_BYTES, 16);

export function drawBySampler(
  isPoisson: bool,
  sizes: usize,
  ps: usize,
  states: usize,
  offset: usize,
  wordsTaken: i32,
): void {
  for (; wordsTaken > 0; wordsTaken--) takeBackWord(states + offset);
  moveLane(states + offset, COLUMN_BYTES, false);
  const size = valueOf(sizes, offset);
  store<f64>(COUNTS + offset, isPoisson ? nextPoisson(size) : nextBinomial(size, valueOf(ps, offset)));
  moveLane(states + offset, COLUMN_BYTES, true);
}
