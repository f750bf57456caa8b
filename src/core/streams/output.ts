// Filling typed arrays of other kinds than Float64Array.

import { wrongType } from "../checks/arguments.js";
import { arrayKind, typedKind } from "../checks/arrays.js";
import { Scalar } from "../distributions/base/scalar.js";
import type { Source } from "../distributions/base/source.js";
import type { Support } from "../distributions/base/types.js";
import { type ArrayKind, BLOCK_VALUES, SHORT, type Span, copyIn, kernel, scoped } from "../kernel/index.js";
import { Stream } from "./stream.js";

/** The arrays that a sampler fills. The integer kinds need an integer-valued distribution. */
export type Output =
  | Float64Array
  | Float32Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array;

const LARGEST_FLOAT = 3.4028234663852886e38;
const LARGEST_WHOLE_FLOAT = 16777216;
const INTEGERS_IN_BYTES: Record<number, number> = { 1: 0x100, 2: 0x10000, 4: 0x100000000, 8: 0x10000000000000000 };
/** It takes a power of two to the double below. */
const BELOW_ONE = 0.9999999999999999;
/** A misfit this unlikely is not worth a pass over the stream before the array is touched. */
const NEVER = 1e-30;
/** Up to so many values are gathered and checked before any is written. A longer fill that may not fit is drawn twice. */
const MOST_GATHERED = 2 * BLOCK_VALUES;

/** Checks the kind and the length of an array to fill, and returns how many draws it takes. */
export function checkOutput(call: string, source: Source, out: Output): number {
  const kind = typedKind(out);
  if (!kind || kind === "Float16Array")
    throw wrongType(call, "out", "a Float64Array, a Float32Array or an integer array", out);
  if (kind !== "Float64Array" && kind !== "Float32Array" && !source.whole) {
    throw wrongType(call, "out", `a Float64Array or a Float32Array, as ${source.name} is not integer-valued`, out);
  }
  if (out.length % source.width !== 0) {
    throw new RangeError(
      `${call}: the length of out must be a multiple of the dimension ${source.width}, got ${out.length}`,
    );
  }
  return out.length / source.width;
}

/** The values that a Float32Array or an integer array holds without wrapping or overflow. */
export function rangeOfKind(out: Output): Support {
  const kind = typedKind(out) as string;
  if (kind === "Float32Array") return { min: -LARGEST_FLOAT, max: LARGEST_FLOAT };
  const size = INTEGERS_IN_BYTES[out.BYTES_PER_ELEMENT];
  const min = kind.includes("Uint") ? 0 : -size / 2;
  return { min, max: Math.floor((min + size) * BELOW_ONE) };
}

/** The same, without the loss of a whole number. */
function capacity(source: Source, out: Output): Support {
  const roundsWholes = source.whole && typedKind(out) === "Float32Array";
  return roundsWholes ? { min: -LARGEST_WHOLE_FLOAT, max: LARGEST_WHOLE_FLOAT } : rangeOfKind(out);
}

/** Whether a draw outside the range is impossible, or as good as that. */
function surelyFits(source: Source, { min, max }: Support): boolean {
  if (!(source instanceof Scalar)) return false;
  const { support } = source;
  const fitsBelow = support.min >= min || (source.hasFunctions && source.cdf(min) < NEVER);
  return fitsBelow && (support.max <= max || (source.hasFunctions && source.sf(max) < NEVER));
}

/** Whether a fill of this array could meet a draw that it cannot hold. */
export function mayNotFit(source: Source, out: Output): boolean {
  return typedKind(out) !== "Float64Array" && !surelyFits(source, capacity(source, out));
}

/** The float next to a float, in the direction of `sign`. */
function stepFloat(x: number, sign: number): number {
  if (x === 0) return sign * 1.401298464324817e-45;
  const float = Float32Array.of(x);
  new Int32Array(float.buffer)[0] += Math.sign(x) * sign;
  return float[0];
}

/** The floats within a continuous range, without its top, so that rounding cannot leave it. */
function floatsWithin(call: string, range: Support | undefined): Support {
  if (!range || range.min === range.max) return { min: -Infinity, max: Infinity };
  const low = Math.fround(range.min),
    high = Math.fround(range.max);
  const min = low < range.min ? stepFloat(low, 1) : low;
  const max = high >= range.max ? stepFloat(high, -1) : high;
  if (min > max)
    throw new RangeError(
      `${call}: no Float32Array value lies between ${range.min} and ${range.max}; use a Float64Array`,
    );
  return { min, max };
}

/** What a kind of array holds of a source's draws: the range of all, and for floats the ends of each column that has any. */
interface Limits extends Support {
  readonly kind: string;
  readonly Kind: ArrayKind<Output>;
  readonly lows: number[];
  readonly highs: number[];
}

const knownLimits = /* @__PURE__ */ new WeakMap<Source, Limits[]>();

function limitsOf(call: string, source: Source, out: Output): Limits {
  const kind = typedKind(out) as string;
  const known = knownLimits.get(source) ?? [];
  const found = known.find((each) => each.kind === kind);
  if (found) return found;
  const floats = kind === "Float32Array" ? source.ranges().map((column) => floatsWithin(call, column)) : [];
  const { min, max } = capacity(source, out);
  const lows = floats.map((column) => column.min);
  const highs = floats.map((column) => column.max);
  const limits = { min, max, kind, Kind: arrayKind<Output>(kind), lows, highs };
  knownLimits.set(source, [...known, limits]);
  return limits;
}

/** `first` is the position of the first of the draws. */
function checkFit(call: string, { min, max, kind }: Limits, draws: Span, first: number): void {
  const index = kernel.firstOutside(draws, min, max, false);
  if (index < 0) return;
  const draw = first + Math.floor(index / draws.width);
  throw new RangeError(`${call}: draw ${draw} is ${draws.at(index)}, which does not fit in a ${kind}`);
}

/** Writes draws that fit to `out`, from index `start` on. It overwrites them. */
function convert({ kind, Kind, lows, highs }: Limits, draws: Span, out: Output, start: number): void {
  const { length } = draws;
  if (lows.length === 1) kernel.clampEach(draws, lows[0], highs[0]);
  else if (lows.length > 1) scoped(() => kernel.clampRows(draws, copyIn(lows), copyIn(highs)));
  if (length <= SHORT && Kind.BYTES_PER_ELEMENT < 8) {
    for (let i = 0; i < length; i++) out[start + i] = draws.at(i);
    return;
  }
  if (kind === "Float32Array") kernel.toFloats(draws);
  else kernel.toIntegers(draws, Kind.BYTES_PER_ELEMENT);
  out.set(draws.viewAs(Kind, length) as never, start);
}

function fillConverted(call: string, stream: Stream, position: number, out: Output): void {
  const { source } = stream;
  const count = out.length / source.width;
  const limits = limitsOf(call, source, out);

  function write(draws: Span, done: number): void {
    checkFit(call, limits, draws, position + done);
    convert(limits, draws, out, done * draws.width);
  }

  if (out.length <= MOST_GATHERED) return scoped(() => write(stream.gather(position, count), 0));
  if (mayNotFit(source, out)) {
    const trial = new Stream(source, stream.id, false);
    trial.walk(position, count, (draws, done) => checkFit(call, limits, draws, position + done));
  }
  stream.walk(position, count, write);
}

/** Fills an array of any kind from `position` on. A draw that does not fit leaves it untouched. */
export function fillOutput(call: string, stream: Stream, position: number, out: Output): void {
  if (typedKind(out) === "Float64Array") stream.fill(position, out as Float64Array);
  else fillConverted(call, stream, position, out);
}
