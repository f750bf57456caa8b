// A call of `sampleEach` with a simulation, checked: which parameters differ between elements, and where the results go.

import { allocate, checkNames, isRecord, show, wrongType } from "../../../core/checks/arguments.js";
import { checkLength, isNumbers, typedKind } from "../../../core/checks/arrays.js";
import { nearestName } from "../../../core/checks/spelling.js";
import type { Elementwise } from "../../../core/distributions/base/compiled.js";
import type { Output } from "../../../core/streams/output.js";
import type { Outline } from "../outline.js";
import { CALL, checkApart, checkWritable, readableArray } from "./arrays.js";

/** The elements in a block of compiled trials, which is part of the stream. */
export const BLOCK = 4096;
/** The spare cache line keeps columns out of each other's cache sets. */
export const STRIDE = BLOCK + 8;
/** Each has a column of scratch memory. */
const MOST_ARRAYS = 128;

/** A number in a trial's result, with its place in the row of all. */
type Field = Elementwise["outputs"][number] & { readonly place: number };

type Columns = Omit<Elementwise, "outputs"> & { readonly outputs: readonly Field[] };

export interface Step {
  readonly length: number;
  readonly columns: Columns;
  readonly inputArrays: readonly Output[];
  readonly outputArrays: readonly Output[];
  /** What the call returns. */
  readonly result: unknown;
}

interface Parts {
  readonly fields: Map<string, Field>;
  readonly containers: Elementwise["containers"][number][];
}

const partsByOutline = /* @__PURE__ */ new WeakMap<Outline, Parts>();

function partsOf(outline: Outline): Parts {
  const known = partsByOutline.get(outline);
  if (known) return known;
  const parts: Parts = { fields: new Map(), containers: [] };
  let place = 0;
  function visit(part: Outline, path: Field["path"]): void {
    if (part.kind === "number") return void parts.fields.set(part.path, { field: part.path, path, place: place++ });
    parts.containers.push({ field: part.path, path, size: part.items.length });
    part.items.forEach((item, i) => visit(item, [...path, part.kind === "object" ? part.keys[i] : i]));
  }
  visit(outline, []);
  partsByOutline.set(outline, parts);
  return parts;
}

/** The arrays of `out`, by field; or nothing, if it was left out. */
function namedOutputs(outline: Outline, out: unknown): Record<string, unknown> | undefined {
  if (out === undefined) return undefined;
  if (outline.kind === "number") return { "": out };
  const { fields } = partsOf(outline);
  if (!isRecord(out) || typedKind(out) || Object.keys(out).length === 0)
    throw wrongType(
      CALL,
      "out",
      `an object with an array for each field that is wanted, such as ${[...fields.keys()][0]}`,
      out,
    );
  for (const name of Object.keys(out))
    if (!fields.has(name))
      throw new TypeError(
        `${CALL}: out has ${show(name)}, which the trial does not return; name only fields of its result, such as ${nearestName(name, fields.keys()) ?? [...fields.keys()][0]}`,
      );
  return out;
}

const asBit = (value: unknown): unknown => (typeof value === "boolean" ? Number(value) : value);

interface Given {
  /** The parameters that have a value for each element, and any that are the same for all. */
  readonly arrays: { readonly name: string; readonly isBoolean: boolean; readonly values: ArrayLike<unknown> }[];
  shared?: Record<string, unknown>;
}

/** `own` are the simulation's parameters. An array has a value for each element where it stands for a number or a boolean. */
export function checkParams(own: Record<string, unknown>, params: unknown): Given {
  const given: Given = { arrays: [] };
  for (const [name, value] of Object.entries(checkNames(CALL, Object.keys(own), params as object))) {
    const kind = typeof own[name];
    if ((kind !== "number" && kind !== "boolean") || typeof value === kind)
      given.shared = { ...given.shared, [name]: value };
    else if (Array.isArray(value) || typedKind(value))
      given.arrays.push({ name, isBoolean: kind === "boolean", values: value });
    else throw wrongType(CALL, name, `a ${kind}, or an array with one for each element`, value);
  }
  return given;
}

const lastColumns = /* @__PURE__ */ new WeakMap<Outline, Columns>();

/** It gives the same object frame after frame, by which the compiler finds its program at once. */
function columnsFor(outline: Outline, arrays: Given["arrays"], wanted: readonly string[]): Columns {
  const last = lastColumns.get(outline);
  const isSame =
    last?.inputs.length === arrays.length &&
    last.outputs.length === wanted.length &&
    last.inputs.every(({ name, isBoolean }, i) => name === arrays[i].name && isBoolean === arrays[i].isBoolean) &&
    last.outputs.every(({ field }, i) => field === wanted[i]);
  if (isSame) return last;
  const inputs = arrays.map(({ name, isBoolean }) => ({ name, isBoolean }));
  const { fields, containers } = partsOf(outline);
  const columns = { inputs, outputs: wanted.map((field) => fields.get(field) as Field), containers, stride: STRIDE };
  lastColumns.set(outline, columns);
  return columns;
}

/** A simulation that was made with the arrays of its state would give each element all of them. */
function refuseStateAsGrids(shared: Given["shared"], outs: readonly unknown[] | undefined): void {
  for (const [name, value] of Object.entries(shared ?? {}))
    if (outs ? outs.includes(value) : isNumbers(value))
      throw new TypeError(
        `${CALL}: every element would get the whole of ${name}, as it is an array in the simulation too; give the simulation a number for it, such as { ${name}: 0 }`,
      );
}

export function checkStep(outline: Outline, { arrays, shared }: Given, out: unknown): Step {
  const { fields } = partsOf(outline);
  const named = namedOutputs(outline, out);
  const wanted = named ? Object.keys(named) : [...fields.keys()];
  const labels = wanted.map((field) => (field ? `out.${field}` : "out"));
  const outs = named ? wanted.map((field, i) => checkWritable(labels[i], named[field])) : [];
  checkApart(labels, outs);
  if (arrays.length === 0) refuseStateAsGrids(shared, named && outs);

  const inputArrays = arrays.map(({ name, isBoolean, values }) =>
    readableArray(name, isBoolean && Array.isArray(values) ? values.map(asBit) : values, outs),
  );
  if (arrays.length + wanted.length > MOST_ARRAYS)
    throw new RangeError(
      `${CALL}: params and out may have at most ${MOST_ARRAYS} arrays in all, got ${arrays.length + wanted.length}; name in out the fields that are wanted`,
    );

  const length = (inputArrays[0] ?? outs[0])?.length ?? 1;
  inputArrays.forEach((array, i) =>
    checkLength(CALL, arrays[i].name, array.length, length, "like the array before it"),
  );
  outs.forEach((array, i) => checkLength(CALL, labels[i], array.length, length, "one for each element"));
  const outputArrays = named ? outs : wanted.map(() => allocate(CALL, length));
  const result =
    out ??
    (outline.kind === "number"
      ? outputArrays[0]
      : Object.fromEntries(wanted.map((field, i) => [field, outputArrays[i]])));
  return { length, columns: columnsFor(outline, arrays, wanted), inputArrays, outputArrays, result };
}
