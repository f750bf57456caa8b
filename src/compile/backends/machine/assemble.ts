// Lays a program out as assembly/passes/machine.ts reads it. All places are offsets in bytes from the start of:
//
//   a frame | the ends of open regions | instructions | constants, uniform registers, tables and lists | columns

import { type Liveness, findLiveness, findVarying } from "../../ir/analysis.js";
import {
  type Buffered,
  Input,
  type Instruction,
  type Memory,
  type Operand,
  type Table,
  effectOf,
  idsOf,
  memoryOf,
} from "../../ir/instructions.js";
import { OPCODES, OPERATIONS } from "../../ir/operations.js";
import { optimise } from "../../ir/optimise.js";
import type { Setting } from "../../ir/prologue.js";
import { markRuns } from "../../ir/runs.js";
import { LEDGER_BYTES } from "./buffers.js";
import {
  COLUMN,
  DOUBLE,
  FRAME,
  INSTRUCTION,
  INSTRUCTION_FIELDS,
  LANES,
  LINE,
  SCRATCH,
  WORD,
  wholeLines,
} from "./layout.js";

/** The first columns hold each lane's trial and its generator. */
const OWN_COLUMNS = 5;
const MOST_COLUMNS = 6000;
/** Past this many elements in a trial's arrays, fewer trials run together, so that the arrays of all have at most `ARRAY_ROOM`. */
const MOST_WIDE_ELEMENTS = 4000;
const ARRAY_ROOM = 1 << 20;
/** The doubles of scratch memory that its arrays share with the ledgers of its distributions. */
const SHARED_ROOM = 1 << 21;
const MOST_DOUBLES = 1.1e6;

/** Constants that fused code needs besides the program's own. Adding the last leaves a whole number in the low bits. */
export const ROUNDER = 4503599627370496;
const CONSTANTS = [0, -0, Number.MIN_VALUE, 0.5, 1, ROUNDER];

/** What keeps the work of assembling in bounds. */
export interface Limits {
  spend(steps: number): void;
  refuse(reason: string): never;
}

export interface Assembled {
  readonly code: readonly Instruction[];
  readonly varying: ReadonlySet<number>;
  readonly liveness: Liveness;
  /** Whether its trials may take different ways, whether it has runs to fuse, and whether it rests on what a trial may disprove. */
  readonly partsWays: boolean;
  readonly hasRuns: boolean;
  readonly mayLearn: boolean;
  /** Writes all that comes before the columns, and the offset of the first of those. */
  writeImage(memory: Float64Array, setting: Setting): void;
  readonly columnsOffset: number;
  /** The columns' worth of memory that follows it, and the trials that its arrays have room for at once. */
  readonly columns: number;
  readonly lanes: number;
  readonly arrays: readonly Memory[];
  /** The offsets of the first column that is free for any use, and of the scratch. */
  readonly freeOffset: number;
  readonly scratchOffset: number;
  readonly buffered: readonly Buffered[];
  /** The offset of the instruction at a position, and the instruction at an offset. */
  offsetAt(at: number): number;
  at(offset: number): Instruction;
  /** The offset of an operand's values, and whether they are one value for all lanes. */
  placeOf(operand: Operand | Memory): { offset: number; isUniform: boolean };
  /** The offset of an element of an array, in the trial that has this number in its group. */
  offsetOfElement(memory: Memory, index: number, trial: number): number;
  offsetOfTable(table: Table): number;
}

/** Gives each varying register a column, and hands a column on once its register is no longer needed. Rows that are drawn, and `withArrays` all arrays, get a column for each element. */
function allocate(
  code: readonly Instruction[],
  { first, last }: Liveness,
  varying: ReadonlySet<number>,
  withArrays: boolean,
): Map<number | Memory, number> & { count: number } {
  const columns = Object.assign(new Map<number | Memory, number>(), { count: OWN_COLUMNS });
  const ending: number[][] = [],
    free: number[] = [];
  for (const [id, at] of last) if (varying.has(id)) (ending[at] ??= []).push(id);
  code.forEach(({ out }, at) => {
    const isNew = out && varying.has(out.id) && first.get(out.id) === at;
    for (const id of ending[at] ?? []) if (columns.has(id)) free.push(columns.get(id) as number);
    if (isNew) columns.set(out.id, free.pop() ?? columns.count++);
    if (isNew && last.get(out.id) === at) free.push(columns.get(out.id) as number);
  });
  for (const instruction of code) {
    const memory = memoryOf(instruction),
      isRow = instruction.op === "Buffered" || instruction.op === "Quantile";
    if (!memory || columns.has(memory) || !(isRow || withArrays)) continue;
    columns.set(memory, columns.count);
    columns.count += Math.max(memory.length, 1);
  }
  return columns;
}

/** The data that follow the instructions. Each piece is placed once, and starts a line. */
class Data {
  readonly pieces: [offset: number, values: Float64Array | Int32Array][] = [];
  readonly #offsets = new Map<unknown, number>();

  constructor(public end: number) {}

  place(key: unknown, make: () => Float64Array | Int32Array): number {
    if (!this.#offsets.has(key)) {
      const values = make();
      this.#offsets.set(key, this.end);
      this.pieces.push([this.end, values]);
      this.end += wholeLines(values.byteLength);
    }
    return this.#offsets.get(key) as number;
  }
}

/** For each exit and end, the position of the innermost end after it; and for each exit, the regions that it leaves, outermost first. */
function findNesting(code: readonly Instruction[]): { nextEnd: number[]; left: number[][]; deepest: number } {
  const open: { label: number; end: number }[] = [],
    nextEnd: number[] = [],
    left: number[][] = [];
  let deepest = 0;
  for (let at = code.length - 1; at >= 0; at--) {
    const instruction = code[at];
    nextEnd[at] = open[open.length - 1]?.end ?? code.length - 1;
    if (instruction.op === "Exit")
      left[at] = open.slice(open.findIndex(({ label }) => label === instruction.label)).map(({ label }) => label);
    if (instruction.op === "Close") open.push({ label: instruction.label, end: at });
    if (instruction.op === "Open") open.pop();
    deepest = Math.max(deepest, open.length);
  }
  return { nextEnd, left, deepest };
}

export function assemble(lowered: readonly Instruction[], buffered: readonly Buffered[], limits: Limits): Assembled {
  const spend = (steps: number): void => limits.spend(steps),
    plain: Instruction[] = [...optimise(lowered, spend), { op: "End", args: [] }];
  const varying = findVarying(plain, findLiveness(plain, spend), spend),
    arrays = [...new Set(plain.flatMap((instruction) => memoryOf(instruction) ?? []))],
    elements = arrays.reduce((sum, { length }) => sum + Math.max(length, 1), 0),
    room = SHARED_ROOM - (buffered.length * LEDGER_BYTES) / DOUBLE,
    isWide = elements <= Math.min(MOST_WIDE_ELEMENTS, room / COLUMN),
    fitting = Math.max(1, Math.min(ARRAY_ROOM, room) / elements),
    lanes = isWide ? LANES : Math.min(LANES / 2, 1 << (31 - Math.clz32(fitting))),
    code = isWide ? markRuns(plain, varying) : plain,
    liveness = findLiveness(code, spend),
    columns = allocate(code, liveness, varying, isWide);
  const { nextEnd, left, deepest } = findNesting(code);
  const draws = code.some((instruction) => effectOf(instruction) === "draws" || instruction.op === "Task");

  const endsStart = wholeLines(FRAME.size),
    codeStart = endsStart + wholeLines(WORD * deepest),
    offsetAt = (at: number): number => codeStart + INSTRUCTION.size * at;
  const data = new Data(wholeLines(offsetAt(code.length)));
  const loopStarts = new Map(code.flatMap((each, at) => (each.op === "Loop" ? [[each.label, at + 1]] : [])));

  /** The columns that go with a trial when it changes lanes at an exit, and with the waiting trials that it passes. */
  function carried(at: number): number[] {
    const needed = new Set([
      ...(liveness.afterExit.get(at) ?? []),
      ...left[at].flatMap((label) => [...(liveness.atLabel.get(label) ?? [])]),
    ]);
    spend(needed.size >> 3);
    const registers = [...needed].filter((id) => varying.has(id));
    return [...new Set([...(draws ? [0, 1, 2, 3, 4] : [0]), ...registers.map((id) => columns.get(id) as number)])];
  }
  const lists = left.map((_, at) => carried(at));
  const listPlaces = lists.map((list) => data.place(list.join(), () => new Int32Array(list.length + 1)));
  const inputs = new Map<Input, number>();
  function uniformPlace(operand: Operand): number {
    const key = typeof operand !== "number" ? `register ${operand.id}` : Object.is(operand, -0) ? "-0" : operand;
    const offset = data.place(key, () =>
      new Float64Array(LINE / DOUBLE).fill(typeof operand === "number" ? operand : 0),
    );
    if (operand instanceof Input) inputs.set(operand, offset);
    return offset;
  }
  CONSTANTS.forEach(uniformPlace);
  const offsetOfTable = (table: Table): number => data.place(table, () => table.values);
  for (const instruction of code) {
    const { out, args } = instruction;
    for (const operand of out ? [...args, out] : args)
      if (!idsOf([operand]).some((id) => varying.has(id))) uniformPlace(operand);
    if ("table" in instruction) offsetOfTable(instruction.table);
  }
  const scratchOffset = data.place("scratch", () => new Float64Array(SCRATCH.size / DOUBLE));
  if (columns.count > MOST_COLUMNS || data.end / DOUBLE > MOST_DOUBLES)
    limits.refuse(
      `a trial may hold at most ${MOST_COLUMNS} numbers at once outside its arrays, and read at most a million from params; use fewer`,
    );

  const columnPlace = (column: number): number => data.end + DOUBLE * COLUMN * column;
  const narrowPlaces = new Map<Memory, number>();
  let end = columnPlace(columns.count);
  for (const memory of arrays.filter((each) => !columns.has(each))) {
    narrowPlaces.set(memory, end);
    end += DOUBLE * lanes * Math.max(memory.length, 1);
  }
  /** The lowest bit marks a uniform value. */
  function encode(operand: Operand | Memory | undefined): number {
    if (operand === undefined) return 1;
    const column = typeof operand === "number" ? undefined : columns.get("id" in operand ? operand.id : operand);
    return column === undefined ? uniformPlace(operand as Operand) | 1 : columnPlace(column);
  }
  /** An instruction's `out`, `first`, `second` and `third`. */
  function detailsOf(instruction: Instruction, at: number): number[] {
    const out = encode(instruction.out);
    switch (instruction.op) {
      case "Fused":
        return [instruction.number, offsetAt(at + 1 + instruction.length)];
      case "Exit":
        return [Number(instruction.unless), offsetAt(nextEnd[at]), listPlaces[at], left[at].length - 1];
      case "Close":
        return [0, offsetAt(nextEnd[at])];
      case "Repeat":
        return [0, offsetAt(loopStarts.get(instruction.label) as number)];
      case "LookUp":
      case "Search":
        return [out, offsetOfTable(instruction.table), instruction.table.values.length];
      case "Load":
      case "Store": {
        const { memory } = instruction,
          narrow = narrowPlaces.get(memory);
        return [out, narrow ?? encode(memory), memory.length, DOUBLE * (narrow ? lanes : COLUMN)];
      }
      case "Read":
      case "Write":
        return [out, instruction.column, instruction.args.length - OPERATIONS[instruction.op].arity];
      default:
        return [out];
    }
  }

  const image = new Float64Array(data.end / DOUBLE),
    words = new Int32Array(image.buffer);
  for (const [offset, values] of data.pieces) if (values instanceof Float64Array) image.set(values, offset / DOUBLE);
  lists.forEach((list, at) => words.set([list.length, ...list.map(columnPlace)], listPlaces[at] / WORD));
  words[FRAME.columns / WORD] = data.end;
  words[FRAME.ends / WORD] = endsStart;
  words[FRAME.code / WORD] = codeStart;
  code.forEach((instruction, at) => {
    const [out, first = 0, second = 0, third = 0] = detailsOf(instruction, at),
      [a, b, c] = [0, 1, 2].map((i) => encode(instruction.args[i])),
      fields = { op: OPCODES[instruction.op], out, a, b, c, first, second, third };
    for (const name of INSTRUCTION_FIELDS) words[(offsetAt(at) + INSTRUCTION[name]) / WORD] = fields[name];
  });
  const tables = new Set(code.flatMap((instruction) => ("table" in instruction ? instruction.table : [])));
  function writeImage(memory: Float64Array, setting: Setting): void {
    memory.set(image);
    for (const [input, offset] of inputs) {
      const value = setting.valueOf(input);
      for (let at = offset / DOUBLE; at < (offset + LINE) / DOUBLE; at++) memory[at] = value;
    }
    for (const [table, values] of setting.tables)
      if (tables.has(table)) memory.set(values, offsetOfTable(table) / DOUBLE);
  }
  // The host asks for a place at each draw that it serves.
  const places = new Map<Operand | Memory, ReturnType<Assembled["placeOf"]>>();
  function placeOf(operand: Operand | Memory): ReturnType<Assembled["placeOf"]> {
    const known = places.get(operand);
    if (known) return known;
    const encoded = encode(operand);
    const place = { offset: encoded & ~1, isUniform: encoded % 2 === 1 };
    // A map takes −0 for 0.
    if (typeof operand !== "number") places.set(operand, place);
    return place;
  }
  return {
    code,
    varying,
    liveness,
    partsWays: code.some(({ op, args }) => op === "Exit" && idsOf(args).some((id) => varying.has(id))),
    hasRuns: code.length > plain.length,
    mayLearn: code.some((instruction) => "fault" in instruction && instruction.fault.learn !== undefined),
    writeImage,
    columnsOffset: data.end,
    columns: Math.ceil((end - data.end) / (DOUBLE * COLUMN)),
    lanes,
    arrays,
    freeOffset: columnPlace(OWN_COLUMNS),
    scratchOffset,
    buffered,
    offsetAt,
    at: (offset) => code[(offset - codeStart) / INSTRUCTION.size],
    placeOf,
    offsetOfElement(memory, index, trial) {
      const stride = narrowPlaces.has(memory) ? lanes : COLUMN;
      return (narrowPlaces.get(memory) ?? encode(memory)) + DOUBLE * (stride * index + (trial % lanes));
    },
    offsetOfTable,
  };
}
