// The first try of each draw, for a whole-trial function, as assembly/passes/draws.ts makes it. The generators stay in
// registers, and go through the scratch only when the kernel has to finish a draw.

import { tablesOfPasses } from "../../../core/kernel/index.js";
import { type Draw, OPCODES } from "../../ir/operations.js";
import { COLUMN, DOUBLE, SCRATCH } from "../machine/layout.js";
import { type Code, call, f64x2, get, i32, i64, i64x2, joined, onlyIf, set, v128 } from "./encoding.js";
import { BASE, type Writer, fromInteger } from "./writer.js";

const LAYERS = 1024;
const BELOW_ONE = 1 - Number.EPSILON / 2;
const PRODUCT_ERROR = 4 * Number.EPSILON;

const range = (first: number): number[] => Array.from({ length: 8 }, (_, i) => first + i);
const FIRSTS = [...range(0), ...range(16)];
const SECONDS = [...range(8), ...range(24)];
const ROTATED_24 = [5, 6, 7, 0, 1, 2, 3, 4, 13, 14, 15, 8, 9, 10, 11, 12];

/** The SFC64 generators of one trial, in integer registers, or of two, in vectors. */
export class Generators {
  readonly words: number[];

  constructor(
    readonly w: Writer,
    readonly lanes: 1 | 2,
    readonly scratch: number,
  ) {
    this.words = [0, 1, 2, 3].map(() => w.local(lanes === 1 ? "i64" : "v128"));
  }

  #load(address: Code, offset: number, stride: number): Code {
    return joined(
      this.words.map((word, i) => set(word, (this.lanes === 1 ? i64 : v128).load(address, offset + i * stride))),
    );
  }

  /** Takes them from the four columns that start at an offset from an address. */
  start(address: Code, offset: number): void {
    this.w.write(this.#load(address, offset, DOUBLE * COLUMN));
  }

  /** Some code that finds the generators in the scratch, and may step them. */
  #around(code: Code): Code {
    const at = this.scratch + SCRATCH.generators,
      stores = this.words.map((word, i) => (this.lanes === 1 ? i64 : v128).store(BASE, at + 16 * i, get(word)));
    return joined([...stores, code, this.#load(BASE, at, 16)]);
  }

  #nextOfOne(): Code {
    const [a, b, c, counter] = this.words,
      word = this.w.keep(i64.add(i64.add(get(a), get(counter)), get(b)), "i64");
    this.w.write(
      set(a, i64.xor(get(b), i64.shiftRight(get(b), i64.of(11)))),
      set(b, i64.add(get(c), i64.shiftLeft(get(c), i64.of(3)))),
      set(c, i64.add(i64.rotateLeft(get(c), i64.of(24)), word)),
      set(counter, i64.add(get(counter), i64.of(1))),
    );
    return word;
  }

  /** The next words as a pair, and the low half of each. */
  #next(): { words: Code; lowOf(lane: number): Code } {
    const { w } = this,
      [a, b, c, counter] = this.words;
    if (this.lanes === 1) {
      const word = this.#nextOfOne();
      return { words: i64x2.splat(word), lowOf: () => i32.fromLowHalf(word) };
    }
    const words = w.keep(i64x2.add(i64x2.add(get(a), get(counter)), get(b)));
    w.write(
      set(a, v128.xor(get(b), i64x2.shiftRight(get(b), i32.of(11)))),
      set(b, i64x2.add(get(c), i64x2.shiftLeft(get(c), i32.of(3)))),
      set(c, i64x2.add(v128.shuffle(get(c), get(c), ROTATED_24), words)),
      set(counter, i64x2.add(get(counter), w.constant(Number.MIN_VALUE))),
    );
    return { words, lowOf: (lane) => v128.lowWord(words, lane) };
  }

  /** The top bits of words as a mantissa from `base` on, less `shift`. */
  #spread(words: Code, base: number, shift: number): Code {
    return f64x2.sub(v128.or(i64x2.shiftRight(words, i32.of(12)), this.w.constant(base)), this.w.constant(shift));
  }

  /** Has the kernel finish the draws of the lanes that have a bit. assembly/passes/calls.ts says what `given` holds. */
  #repair(op: Draw, bits: Code, given: Partial<Record<"a" | "b" | "c" | "result", Code>>): Code {
    const { w, scratch } = this,
      stores = Object.entries(given).map(([name, value]) =>
        v128.store(BASE, scratch + SCRATCH[name as keyof typeof SCRATCH], value),
      );
    return joined([...stores, this.#around(call("repairPair", i32.of(OPCODES[op]), w.addressOf(scratch), bits))]);
  }

  /** The candidate, or where `missed` is set, what the kernel makes of it. */
  #repaired(op: Draw, candidate: Code, missed: Code, given: Partial<Record<"a" | "b" | "c", Code>>): Code {
    const { w, scratch } = this,
      result = w.temporary(candidate),
      bits = w.keep(i64x2.bitmask(missed), "i32");
    const repair = this.#repair(op, this.lanes === 1 ? i32.of(1) : bits, { ...given, result: get(result) }),
      reload = set(result, (this.lanes === 1 ? v128.loadIntoBoth : v128.load)(BASE, scratch + SCRATCH.result));
    w.write(onlyIf(bits, w.rareCall(joined([repair, reload]), [result, ...this.words])));
    return get(result);
  }

  #ziggurat(op: "DrawNormal" | "DrawExponential"): Code {
    const { w } = this,
      isNormal = op === "DrawNormal",
      table = tablesOfPasses()[isNormal ? "normal" : "exponential"],
      { words, lowOf } = this.#next();
    const layerOf = (lane: number): Code =>
      w.keep(i32.shiftLeft(i32.and(lowOf(lane), i32.of(LAYERS - 1)), i32.of(3)), "i32");
    let edge: Code, inner: Code;
    if (this.lanes === 1) {
      const layer = layerOf(0);
      [edge, inner] = [0, DOUBLE].map((offset) => v128.loadIntoBoth(layer, table + offset));
    } else {
      const [first, second] = [0, 1].map((lane) => w.keep(v128.load(layerOf(lane), table)));
      [edge, inner] = [FIRSTS, SECONDS].map((bytes) => v128.shuffle(first, second, bytes));
    }
    const x = w.keep(f64x2.mul(isNormal ? this.#spread(words, 2, 3) : this.#spread(words, 1, BELOW_ONE), edge)),
      // A mask is quicker than V8's own absolute value.
      size = isNormal ? v128.andNot(x, w.constant(-0)) : x;
    return this.#repaired(op, x, f64x2.ge(size, inner), { c: words });
  }

  #gamma(d: Code, c: Code): Code {
    const { w } = this,
      { add, mul } = f64x2,
      t = w.keep(mul(c, this.#ziggurat("DrawNormal"))),
      u = w.keep(this.draw("DrawUniform", []));
    const root = w.keep(add(w.constant(1), t)),
      square = w.keep(mul(t, t)),
      missed = f64x2.le(mul(u, f64x2.pmin(root, w.constant(1))), mul(mul(w.constant(0.75), d), mul(square, square)));
    return this.#repaired("DrawGamma", mul(mul(d, root), mul(root, root)), missed, { a: d, b: t, c: u });
  }

  #integer(min: Code, max: Code): Code {
    const { w } = this,
      { add, sub, mul } = f64x2,
      { words } = this.#next(),
      count = w.keep(add(sub(max, min), w.constant(1)));
    const product = w.keep(mul(this.#spread(words, 1, 1), count)),
      whole = w.keep(f64x2.floor(product)),
      offCentre = v128.andNot(sub(sub(product, whole), w.constant(0.5)), w.constant(-0)),
      missed = f64x2.ge(add(offCentre, mul(count, w.constant(PRODUCT_ERROR))), w.constant(0.5));
    return this.#repaired("DrawInteger", add(min, whole), missed, { a: min, b: max, c: words });
  }

  /** The same for one trial, between integers of 32 bits, as `belowNarrowFrom` in assembly/engine/bounded.ts has it. */
  narrowInteger(min: Code, max: Code): Code {
    const { w } = this,
      word = this.#nextOfOne(),
      count = w.keep(i64.fromUnsigned(i32.add(i32.sub(max, min), i32.of(1))), "i64"),
      topHalf = (x: Code): Code => i64.shiftRight(x, i64.of(32));
    const lower = i64.mul(i64.fromUnsigned(i32.fromLowHalf(word)), count),
      upper = w.keep(i64.add(i64.mul(topHalf(word), count), topHalf(lower)), "i64"),
      result = w.temporary(i32.add(min, i32.fromLowHalf(topHalf(upper))), "i32");
    const given = { a: fromInteger(min), b: fromInteger(max), c: i64x2.splat(word) },
      reload = set(result, w.toInteger(v128.load(BASE, this.scratch + SCRATCH.result))),
      repair = joined([this.#repair("DrawInteger", i32.of(1), given), reload]);
    w.write(onlyIf(i32.isZero(i32.fromLowHalf(upper)), w.rareCall(repair, [])));
    return get(result);
  }

  /** A draw that the kernel makes for each lane. `drawOf` gets the lane, and the address of its generator. */
  byKernel(drawOf: (lane: number, generator: Code) => Code): Code {
    const { w } = this,
      [first, second] = [0, 1].map((lane) =>
        drawOf(lane, w.addressOf(this.scratch + SCRATCH.generators + DOUBLE * lane)),
      ),
      result = w.temporary(w.constant(0));
    w.write(
      this.#around(set(result, this.lanes === 1 ? f64x2.splat(first) : f64x2.withSecond(f64x2.splat(first), second))),
    );
    return get(result);
  }

  draw(op: Draw, [a, b = a]: readonly Code[]): Code {
    switch (op) {
      case "DrawUniform":
        return this.#spread(this.#next().words, 1, 1);
      case "DrawNormal":
      case "DrawExponential":
        return this.#ziggurat(op);
      case "DrawGamma":
        return this.#gamma(a, b);
      case "DrawInteger":
        return this.#integer(a, b);
      case "DrawLargePoisson":
      case "DrawLargeBinomial":
      case "DrawSmallBinomial":
        return this.byKernel((lane, generator) =>
          call("drawCount", i32.of(OPCODES[op]), generator, f64x2.lane(a, lane), f64x2.lane(b, lane)),
        );
    }
  }
}
