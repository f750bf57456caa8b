import { fillNormal, nextNormal } from "../engine/ziggurat";
import { Law } from "../law";
import { SECOND, bytes } from "../layout";
import { absEach, addEach, affineEach, placeEach } from "../math/arrays";
import { add, both, div, mulAdd } from "../math/lanes";
import { logNormalDensity, millsRatio, normalAbove, normalFromCentre, normalQuantile } from "../math/normal";
import { Integrand, LOG_DROP, reach } from "../math/quadrature";
import { LOG_2, PI, exp, log, log1p, square } from "../math/scalar";
import { searchMode } from "../solve";

/** The density in the short tail, over its Gaussian factor at `from`. The variable is |z|·√(1 + shape²). */
class ShortTail extends Integrand {
  from: f64 = 0;
  delta: f64 = 0;

  value(s: f64): f64 {
    return exp(-s * (this.from + 0.5 * s)) * millsRatio(this.delta * (this.from + s));
  }
}
const shortTail = new ShortTail();

/** (shape·|Z₀| + Z₁) / √(1 + shape²), which has the density 2·φ(z)·Φ(shape·z) (Azzalini, 1985; Henze, 1986). */
class SkewNormal extends Law {
  shape: f64 = 0;
  root: f64 = 1;

  set(shape: f64, location: f64, scale: f64, _d: f64): void {
    this.shape = shape;
    this.root = sqrt(1 + shape * shape);
    this.location = location;
    this.scale = scale;
  }

  draw(): f64 {
    return (this.shape * abs(nextNormal()) + nextNormal()) / this.root;
  }

  fillParts(out: usize, count: i32): void {
    fillNormal(out, count);
    fillNormal(SECOND, count);
    absEach(SECOND, count);
  }

  fill(out: usize, count: i32): void {
    this.fillParts(out, count);
    addEach(out, SECOND, count, this.shape);
    affineEach(out, count, 1 / this.root, 0);
  }

  fillEach(out: usize, count: i32, shapes: usize, locations: usize, scales: usize): void {
    this.fillParts(out, count);
    for (let i: usize = 0, end = bytes(count); i < end; i += 16) {
      const shape = v128.load(shapes + i),
        sum = add(v128.load(out + i), f64x2.mul(shape, v128.load(SECOND + i)));
      v128.store(out + i, div(sum, f64x2.sqrt(mulAdd(shape, shape, both(1)))));
    }
    placeEach(out, locations, scales, count);
  }

  logPdf(z: f64): f64 {
    const x = this.shape * z,
      logShare = x < 0 ? logNormalDensity(x) + log(millsRatio(-x)) : log1p(-normalAbove(x));
    return LOG_2 + logNormalDensity(z) + logShare;
  }

  /** The densities at z and −z add up to 2·φ(z), so the short tail gives the long one too, and nothing cancels. */
  tail(z: f64, upper: bool): f64 {
    const from = abs(z) * this.root,
      factor = exp(-0.5 * from * from) / (PI * this.root);
    shortTail.from = from;
    shortTail.delta = abs(this.shape) / this.root;
    const short = factor > 0 ? factor * shortTail.integral(reach(from, 1, LOG_DROP), 2) : 0;
    const isOuter = z > 0 == upper;
    if (z > 0 == this.shape < 0) return isOuter ? short : 1 - short;
    return isOuter ? 2 * normalAbove(abs(z)) - short : 2 * normalFromCentre(abs(z)) + short;
  }

  guess(p: f64, upper: bool): f64 {
    const score = normalQuantile(p, upper),
      z = this.mean() + sqrt(this.variance()) * score;
    return z * this.shape < 0 ? score / this.root : z;
  }

  mean(): f64 {
    return (sqrt(2 / PI) * this.shape) / this.root;
  }

  variance(): f64 {
    return 1 - square(this.mean());
  }

  mode(): f64 {
    return searchMode(this, -1, 1);
  }
}

export const skewNormal: Law = new SkewNormal();
