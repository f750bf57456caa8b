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

/** A count by the sampler, from a generator whose words lie `stride` bytes apart. */
@inline export function countOnLane(isPoisson: bool, lane: usize, stride: usize, size: f64, p: f64): f64 {
  moveLane(lane, stride, false);
  const count = isPoisson ? nextPoisson(size) : nextBinomial(size, p);
  moveLane(lane, stride, true);
  return count;
}

export function drawBySampler(
  isPoisson: bool,
  sizes: usize,
  ps: usize,
  states: usize,
  offset: usize,
  wordsTaken: i32,
): void {
  for (; wordsTaken > 0; wordsTaken--) takeBackWord(states + offset);
  store<f64>(
    COUNTS + offset,
    countOnLane(isPoisson, states + offset, COLUMN_BYTES, valueOf(sizes, offset), valueOf(ps, offset)),
  );
}
