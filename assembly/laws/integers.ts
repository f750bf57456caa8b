import { belowFrom, fillIntegers, nextBelow, nextInteger } from "../engine/bounded";
import { fillWords } from "../engine/engine";
import { DiscreteLaw, Law } from "../law";
import { at, put, wordAt } from "../layout";
import { log } from "../math/scalar";

class Integers extends DiscreteLaw {
  size: u64 = 1;
  quick: bool = true;
  drawsDirectly: bool = true;

  set(min: f64, max: f64, _c: f64, _d: f64): void {
    this.min = min;
    this.max = max;
    this.size = <i64>max - <i64>min + 1;
  }

  firstInadmissible(count: i32, mins: usize, maxes: usize, _c: usize): i32 {
    for (let i = 0; i < count; i++) if (at(mins, i) > at(maxes, i)) return i;
    return -1;
  }

  draw(): f64 {
    return <f64>(<i64>this.min + <i64>nextBelow(this.size));
  }

  drawDirectly(min: f64, max: f64, _c: f64): f64 {
    return nextInteger(min, max);
  }

  fill(out: usize, count: i32): void {
    fillIntegers(out, count, this.min, this.size);
  }

  fillEach(out: usize, count: i32, mins: usize, maxes: usize, _c: usize): void {
    fillWords(out, count);
    for (let i = 0; i < count; i++) {
      const first = <i64>at(mins, i);
      put(out, i, <f64>(first + <i64>belowFrom(wordAt(out, i), <i64>at(maxes, i) - first + 1)));
    }
  }

  pdf(_k: f64): f64 {
    return 1 / <f64>this.size;
  }

  logPdf(_k: f64): f64 {
    return -log(<f64>this.size);
  }

  tail(k: f64, upper: bool): f64 {
    return (upper ? this.max - k : k - this.min + 1) / <f64>this.size;
  }

  guess(p: f64, upper: bool): f64 {
    return upper ? this.max - p * <f64>this.size : this.min + p * <f64>this.size;
  }

  mean(): f64 {
    return 0.5 * (this.min + this.max);
  }

  variance(): f64 {
    return (<f64>(this.size - 1) * <f64>(this.size + 1)) / 12;
  }
}

export const integers: Law = new Integers();
