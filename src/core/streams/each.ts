// One draw for each element of arrays of parameters.

import { wrongType } from "../checks/arguments.js";
import { type Numbers, asDoubles, checkLength, isNumbers, typedKind } from "../checks/arrays.js";
import { checkFamily } from "../distributions/base/family.js";
import { Varying } from "../distributions/base/varying.js";
import {
  BLOCK,
  type ParameterValues,
  type StreamId,
  copyIn,
  fillInBlocks,
  scoped,
  seedBlock,
} from "../kernel/index.js";

/** A family's parameters, each a number or an array. */
export type EachParams<P> = { [Name in keyof P]: P[Name] | (P[Name] extends undefined ? never : Numbers) };

const CALL = "sampleEach";

function commonLength({ columns, handle }: Varying<Numbers>, out: Float64Array | undefined): number {
  const length = columns.find((column) => typeof column !== "number")?.length ?? out?.length ?? 1;
  columns.forEach((column, i) => {
    if (typeof column === "number") return;
    checkLength(CALL, handle.law.parameters[i].name, column.length, length, "like the array before it");
  });
  if (out) checkLength(CALL, "out", out.length, length, "one for each element");
  return length;
}

/**
 * Whether writing `out` could change values of a column that are still to be read. Two buffers may be handles of the same
 * shared memory, and nothing tells, so only the offsets count.
 */
function mayOverwrite(out: Float64Array, { byteOffset, byteLength }: Float64Array): boolean {
  return out.byteOffset > byteOffset && out.byteOffset < byteOffset + byteLength;
}

/** Every element is checked before `open` takes a stream and before `out` is touched. */
export function sampleEach(
  family: unknown,
  params: unknown,
  out: Float64Array | undefined,
  open: () => StreamId,
): Float64Array {
  const varying = new Varying(CALL, checkFamily(CALL, family), params, (name, value) => {
    if (isNumbers(value)) return value;
    throw wrongType(CALL, name, "a number or an array of numbers", value);
  });
  if (out !== undefined && typedKind(out) !== "Float64Array") throw wrongType(CALL, "out", "a Float64Array", out);
  const length = commonLength(varying, out);
  const { columns, handle } = varying;
  columns.forEach((given, i) => {
    if (typeof given === "number") return;
    const column = asDoubles(CALL, handle.law.parameters[i].name, given);
    columns[i] = out && mayOverwrite(out, column) ? column.slice() : column;
  });

  const parametersAt = (start: number, count: number): ParameterValues =>
    varying.reserveParameters(count, (column) => copyIn((column as Float64Array).subarray(start, start + count)));
  for (let start = 0; start < length; start += BLOCK) {
    const where = (name: string, index: number): string => `${name}[${start + index}]`;
    scoped(() => varying.check(parametersAt(start, Math.min(BLOCK, length - start)), where));
  }
  const results = out ?? new Float64Array(length);
  const id = open();
  fillInBlocks(results, (block, start) => {
    seedBlock(id, start);
    handle.fillVarying(block, parametersAt(start, block.count));
  });
  return results;
}
