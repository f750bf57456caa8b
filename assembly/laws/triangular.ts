import { fillOpenUniform, nextUniform } from "../engine/engine";
import { Law } from "../law";
import { FIRST, SECOND, WORDS, at, bytes } from "../layout";
import { add, both, div, mul, sub } from "../math/lanes";
import { between, log, square } from "../math/scalar";

class Triangular extends Law {
  peak: f64 = 0;
  width: f64 = 1;

  set(min: f64, mode: f64, max: f64, _d: f64): void {
    this.min = min;
    this.peak = mode;
    this.max = max;
    this.width = max - min;
    this.constantIf(min == max, min);
  }

  firstInadmissible(count: i32, mins: usize, modes: usize, maxes: usize): i32 {
    for (let i = 0; i < count; i++) {
      if (at(mins, i) > at(modes, i) || at(modes, i) > at(maxes, i)) return i;
    }
    return -1;
  }

  /** The mass on one side of the peak. */
  side(upper: bool): f64 {
    return (upper ? this.max - this.peak : this.peak - this.min) / this.width;
  }

  draw(): f64 {
    return between(this.quantile(nextUniform(), false), this.min, this.max);
  }

  fill(out: usize, count: i32): void {
    for (let i: usize = 0; i < bytes(count); i += 16) {
      v128.store(i, both(this.min), FIRST);
      v128.store(i, both(this.peak), SECOND);
      v128.store(i, both(this.max), WORDS);
    }
    this.fillEach(out, count, FIRST, SECOND, WORDS);
  }

  /** Inversion, with both sides computed and one selected. */
  fillEach(out: usize, count: i32, mins: usize, modes: usize, maxes: usize): void {
    fillOpenUniform(out, count);
    for (let i: usize = 0; i < bytes(count); i += 16) {
      const low = v128.load(mins + i),
        peak = v128.load(modes + i),
        high = v128.load(maxes + i);
      const u = v128.load(out + i),
        width = sub(high, low);
      const rising = f64x2.lt(mul(u, width), sub(peak, low));
      const side = div(v128.bitselect(sub(peak, low), sub(high, peak), rising), width);
      const reach = mul(width, f64x2.sqrt(mul(v128.bitselect(u, sub(both(1), u), rising), side)));
      // With no width the point is NaN, which this order of operands passes over.
      const point = v128.bitselect(add(low, reach), sub(high, reach), rising);
      v128.store(out + i, f64x2.pmin(f64x2.pmax(low, point), high));
    }
  }

  pdf(x: f64): f64 {
    const height =
      x == this.peak
        ? 1
        : x < this.peak
          ? (x - this.min) / (this.peak - this.min)
          : (this.max - x) / (this.max - this.peak);
    return (2 * height) / this.width;
  }

  logPdf(x: f64): f64 {
    return log(this.pdf(x));
  }

  tail(x: f64, upper: bool): f64 {
    const fromEnd = (upper ? this.max - x : x - this.min) / this.width;
    const pastPeak = (upper ? this.peak - x : x - this.peak) / this.width;
    if (upper ? x >= this.peak : x <= this.peak)
      return fromEnd * (upper ? (this.max - x) / (this.max - this.peak) : (x - this.min) / (this.peak - this.min));
    return this.side(upper) + pastPeak * (2 - (x - this.peak) / ((upper ? this.min : this.max) - this.peak));
  }

  quantile(p: f64, upper: bool): f64 {
    const near = this.side(upper),
      far = this.side(!upper),
      inward = upper ? -this.width : this.width;
    if (p <= near) return (upper ? this.max : this.min) + inward * sqrt(p) * sqrt(near);
    if (p > 0.5) return (upper ? this.min : this.max) - inward * sqrt((1 - p) * far);
    return this.peak + (inward * (p - near)) / (1 + sqrt((1 - p) / far));
  }

  mean(): f64 {
    return (this.min + this.peak + this.max) / 3;
  }

  variance(): f64 {
    return (square(this.width) * (1 - this.side(false) * this.side(true))) / 18;
  }

  mode(): f64 {
    return this.peak;
  }
}

export const triangular: Law = new Triangular();
