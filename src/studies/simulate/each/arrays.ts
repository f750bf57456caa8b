// The caller's arrays, as a step reads and writes them a block at a time.

import { wrongType } from "../../../core/checks/arguments.js";
import { arrayKind, asDoubles, typedKind } from "../../../core/checks/arrays.js";
import { type Span, kernel } from "../../../core/kernel/index.js";
import { type Output, rangeOfKind } from "../../../core/streams/output.js";

export const CALL = "sampleEach";

const isBig = (array: Output): boolean => (typedKind(array) as string).startsWith("Big");

/** Two shared buffers may be handles of one memory, and nothing tells but their length. */
export function mayOverlap(one: ArrayBufferView, other: ArrayBufferView): boolean {
  const isShared = ({ buffer }: ArrayBufferView): boolean => buffer[Symbol.toStringTag] === "SharedArrayBuffer";
  if (one.byteOffset >= other.byteOffset + other.byteLength || other.byteOffset >= one.byteOffset + one.byteLength)
    return false;
  return (
    one.buffer === other.buffer ||
    (isShared(one) && isShared(other) && one.buffer.byteLength === other.buffer.byteLength)
  );
}

/** Whether writing an element of `out` could change a later one of `input`. */
function mayOverwrite(out: Output, input: Output): boolean {
  if (out === input) return false;
  const isAhead =
    out.byteOffset > input.byteOffset || out.byteOffset + out.byteLength > input.byteOffset + input.byteLength;
  return isAhead && mayOverlap(out, input);
}

/** An array of parameters as a typed one that no write to `outs` changes before it is read. */
export function readableArray(name: string, given: ArrayLike<unknown>, outs: readonly Output[]): Output {
  if (!typedKind(given)) return asDoubles(CALL, name, given);
  const array = given as Output;
  if (!isBig(array)) return outs.some((out) => mayOverwrite(out, array)) ? array.slice() : array;
  const doubles = Float64Array.from(array as BigInt64Array, Number);
  const index = doubles.findIndex((x) => !Number.isSafeInteger(x));
  if (index >= 0) throw new RangeError(`${CALL}: ${name}[${index}] is ${array[index]}, which no double holds exactly`);
  return doubles;
}

export function checkWritable(name: string, given: unknown): Output {
  if (!typedKind(given) || typedKind(given) === "Float16Array")
    throw wrongType(CALL, name, "a Float64Array, a Float32Array or an integer array", given);
  return given as Output;
}

export function checkApart(names: readonly string[], outs: readonly Output[]): void {
  outs.forEach((out, i) => {
    const other = outs.findIndex((each) => each.buffer === out.buffer && mayOverlap(each, out));
    if (other >= 0 && other < i)
      throw new RangeError(`${CALL}: ${names[other]} and ${names[i]} overlap; give each field an array of its own`);
  });
}

export function readBlock(array: Output, start: number, column: Span): void {
  column.set((column.count === array.length ? array : array.subarray(start, start + column.count)) as Float64Array);
}

/** The index of the first value that an array cannot hold, or −1. An array of floats rounds, and holds the infinities. */
export function firstMisfit(array: Output, column: Span): number {
  const kind = typedKind(array) as string;
  if (kind === "Float64Array") return -1;
  const { min, max } = rangeOfKind(array);
  const index = kernel.firstOutside(column, min, max, kind !== "Float32Array");
  if (index < 0 || kind !== "Float32Array") return index;
  return column.view().findIndex((x) => Number.isFinite(x) && !Number.isFinite(Math.fround(x)));
}

export function writeBlock(array: Output, start: number, column: Span): void {
  const kind = typedKind(array) as string;
  if (kind === "Float64Array") return column.copyTo(array as Float64Array, start);
  if (kind === "Float32Array") kernel.toFloats(column);
  else kernel.toIntegers(column, array.BYTES_PER_ELEMENT);
  array.set(column.viewAs(arrayKind<never>(kind), column.count), start);
}
