import { Law } from "../law";
import { ScaledBeta } from "./beta";
import { triangular } from "./triangular";

/** The beta on [min, max] with the given mode whose shapes add up to 6. */
class Pert extends ScaledBeta {
  set(min: f64, mode: f64, max: f64, _d: f64): void {
    const width = min == max ? 1 : max - min;
    this.shapeOver(1 + (4 * (mode - min)) / width, 1 + (4 * (max - mode)) / width, min, max);
    this.constantIf(min == max, min);
  }

  firstInadmissible(count: i32, mins: usize, modes: usize, maxes: usize): i32 {
    return triangular.firstInadmissible(count, mins, modes, maxes);
  }
}

export const pert: Law = new Pert();
