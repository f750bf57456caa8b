// One draw for each element of arrays of parameters.

import { wrongType } from "../checks/arguments.js";
import { type Numbers, asDoubles, checkLength, checkNumbers, isNumbers, typedKind } from "../checks/arrays.js";
import { checkFamily } from "../distributions/base/family.js";
import { Varying } from "../distributions/base/varying.js";
import {
  BLOCK,
  type ParameterValues,
  type StreamId,
  copyIn,
  fillInBlocks,
  reserve,
  scoped,
  seedBlock,
} from "../kernel/index.js";

/** A family's parameters, each a number or an array. */
export type EachParams<P> = { [Name in keyof P]: P[Name] | (P[Name] extends undefined ? never : Numbers) };

const CALL = "sampleEach";

function readColumn(name: string, value: unknown): Numbers {
  if (isNumbers(value)) return value;
  throw wrongType(CALL, name, "a number or an array of numbers", value);
}

function commonLength({ columns, handle }: Varying<Numbers>, out: Float64Array | undefined): number {
  let common: number | undefined;
  for (let i = 0; i < columns.length; i++) {
    const column = columns[i];
    if (typeof column === "number") continue;
    common ??= column.length;
    checkLength(CALL, handle.names[i], column.length, common, "like the array before it");
  }
  const length = common ?? out?.length ?? 1;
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

function checkBlock(varying: Varying<Numbers>, parameters: ParameterValues, start: number): void {
  varying.check(parameters, (name, index) => `${name}[${start + index}]`);
}

/** One block is copied in once, and read whole before `out` is written. */
function drawBlock(varying: Varying<Numbers>, out: Float64Array, open: () => StreamId): void {
  const parameters = varying.reserveParameters(out.length, (column, name) => copyIn(checkNumbers(CALL, name, column)));
  checkBlock(varying, parameters, 0);
  const draws = reserve(out.length);
  seedBlock(open(), 0);
  if (out.length > 0) varying.handle.fillVarying(draws, parameters);
  draws.copyTo(out);
}

/** More are copied in twice: to be checked, and to be drawn from. */
function drawBlocks(varying: Varying<Numbers>, out: Float64Array, open: () => StreamId): void {
  const { columns, handle } = varying;
  columns.forEach((given, i) => {
    if (typeof given === "number") return;
    const column = asDoubles(CALL, handle.names[i], given);
    columns[i] = mayOverwrite(out, column) ? column.slice() : column;
  });
  const parametersAt = (start: number, count: number): ParameterValues =>
    varying.reserveParameters(count, (column) => reserve(count).copyFrom(column as Float64Array, start));
  for (let start = 0; start < out.length; start += BLOCK)
    scoped(() => checkBlock(varying, parametersAt(start, Math.min(BLOCK, out.length - start)), start));
  const id = open();
  fillInBlocks(out, (block, start) => {
    seedBlock(id, start);
    handle.fillVarying(block, parametersAt(start, block.count));
  });
}

/** Every element is checked before `open` takes a stream and before `out` is touched. */
export function sampleEach(
  family: unknown,
  params: unknown,
  out: Float64Array | undefined,
  open: () => StreamId,
): Float64Array {
  const varying = new Varying(CALL, checkFamily(CALL, family), params, readColumn);
  if (out !== undefined && typedKind(out) !== "Float64Array") throw wrongType(CALL, "out", "a Float64Array", out);
  const length = commonLength(varying, out);
  const results = out ?? new Float64Array(length);
  if (length <= BLOCK) scoped(() => drawBlock(varying, results, open));
  else drawBlocks(varying, results, open);
  return results;
}
