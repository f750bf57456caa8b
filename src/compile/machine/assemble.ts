// Lays a program out as assembly/passes/machine.ts reads it. All places are offsets in bytes from the start of:
//
//   a frame | the ends of open blocks | instructions | constants, shared registers, tables and lists | columns

import { OPS, type Op } from "../../kernel/index.js";
import { type Lives, findLives, findVarying } from "../ir/analysis.js";
import type { Builder } from "../values/builder.js";
import { CONSTANTS, fusedModule } from "../wasm/fusion.js";
import { COLUMN, FRAME, INSTRUCTION } from "./layout.js";
import { MOST_PASSES } from "../lower/loops.js";
import { dropCopies, dropUnused, flatten, idsOf } from "../ir/optimise.js";
import { type Instruction, type Memory, OPCODES, type Operand, type Supplied } from "../ir/instructions.js";
import { hoistDraws, hoistInvariants, markRuns } from "../ir/runs.js";

/** The first columns hold each lane's trial and its generator. */
const OWN_COLUMNS = 5;
const MOST_COLUMNS = 6000;
const MOST_DOUBLES = 1.1e6;

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
/** A cache line, which is also what a shared value takes. */
const LINE = 64;

export interface Assembled {
  /** All but the columns. */
  readonly image: Float64Array;
  readonly columns: number;
  /** The instruction at an offset. */
  at(offset: number): Instruction;
  /** Where an operand's values start, in doubles, and whether they are one value for all lanes. */
  placeOf(operand: Operand | Memory): { start: number; isShared: boolean };
  readonly supplied: readonly Supplied[];
  /** Writes the module of its fused loops. */
  fuse(): Uint8Array<ArrayBuffer> | undefined;
}

/** Gives each varying register a column, and hands a column on once its register is no longer needed. */
function allocate(
  code: readonly Instruction[],
  { first, last }: Lives,
  varying: ReadonlySet<number>,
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
  for (const { memory } of code) {
    if (!memory || columns.has(memory)) continue;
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
      this.end += LINE * Math.ceil(values.byteLength / LINE);
    }
    return this.#offsets.get(key) as number;
  }
}

/** For each exit and end, the position of the innermost end after it; and for each exit, the blocks that it leaves, outermost first. */
function findNesting(code: readonly Instruction[]): { nextEnd: number[]; left: number[][]; deepest: number } {
  const open: { label: number; end: number }[] = [],
    nextEnd: number[] = [],
    left: number[][] = [];
  let deepest = 0;
  for (let at = code.length - 1; at >= 0; at--) {
    const { op, label = 0 } = code[at];
    nextEnd[at] = open[open.length - 1]?.end ?? code.length - 1;
    if (op === "Exit")
      left[at] = open.slice(open.findIndex((block) => block.label === label)).map((block) => block.label);
    if (op === "Close") deepest = Math.max(deepest, open.push({ label, end: at }));
    if (op === "Open") open.pop();
  }
  return { nextEnd, left, deepest };
}

export function assemble(b: Builder): Assembled {
  const spend = (steps: number): void => b.spend(steps);
  const end: Instruction = { op: "End", args: [] },
    plain = [...dropCopies(hoistDraws(hoistInvariants(dropUnused(flatten(b.code))))), end];
  const varying = findVarying(plain, findLives(plain, spend), spend),
    code = markRuns(plain, varying),
    lives = findLives(code, spend),
    columns = allocate(code, lives, varying);
  const { nextEnd, left, deepest } = findNesting(code);
  const draws = code.some(({ op }) => op === "Host" || OPS.slice(OPCODES.Uniform, OPCODES.LookUp).includes(op as Op));

  const codeStart = FRAME.size + LINE * Math.ceil((4 * deepest) / LINE),
    offsetAt = (at: number): number => codeStart + INSTRUCTION.size * at;
  const data = new Data(LINE * Math.ceil(offsetAt(code.length) / LINE));
  const tops = new Map(code.flatMap(({ op, label }, at) => (op === "Top" ? [[label, at]] : [])));

  /** The columns that go with a trial when it changes lanes at an exit, and with the waiting trials that it passes. */
  function carried(at: number): number[] {
    const needed = new Set([
      ...(lives.afterExit.get(at) ?? []),
      ...left[at].flatMap((label) => [...(lives.atLabel.get(label) ?? [])]),
    ]);
    spend(needed.size >> 3);
    const registers = [...needed].filter((id) => varying.has(id));
    return [...new Set([...(draws ? [0, 1, 2, 3, 4] : [0]), ...registers.map((id) => columns.get(id) as number)])];
  }
  const lists = left.map((_, at) => carried(at));
  const listPlaces = lists.map((list) => data.place(list.join(), () => new Int32Array(list.length + 1)));
  function sharedPlace(operand: Operand): number {
    const key = typeof operand !== "number" ? `register ${operand.id}` : Object.is(operand, -0) ? "-0" : operand;
    return data.place(key, () => new Float64Array(LINE / DOUBLE).fill(typeof operand === "number" ? operand : 0));
  }
  CONSTANTS.forEach(sharedPlace);
  for (const { out, args, table } of code) {
    for (const operand of out ? [...args, out] : args)
      if (!idsOf([operand]).some((id) => varying.has(id))) sharedPlace(operand);
    if (table) data.place(table, () => table);
  }
  if (columns.count > MOST_COLUMNS || data.end / DOUBLE > MOST_DOUBLES)
    b.refuse(
      `a trial may hold at most ${MOST_COLUMNS} numbers at once, and read at most a million from params; make its arrays shorter`,
    );

  const columnPlace = (column: number): number => data.end + DOUBLE * COLUMN * column;
  /** The lowest bit marks a shared value. */
  function encode(operand: Operand | Memory | undefined): number {
    if (operand === undefined) return 1;
    const column = typeof operand === "number" ? undefined : columns.get("id" in operand ? operand.id : operand);
    return column === undefined ? sharedPlace(operand as Operand) | 1 : columnPlace(column);
  }
  /** An instruction's `out`, `first`, `second` and `third`. */
  function detailsOf({ op, out, label, unless, table, memory, column, run }: Instruction, at: number): number[] {
    if (run) return [run.number, offsetAt(at + 1 + run.length)];
    if (op === "Exit") return [Number(unless), offsetAt(nextEnd[at]), listPlaces[at], left[at].length - 1];
    if (op === "Close" || op === "Repeat")
      return [0, offsetAt(op === "Close" ? nextEnd[at] : (tops.get(label) as number) + 1)];
    if (table) return [encode(out), data.place(table, () => table), table.length];
    return memory ? [encode(out), encode(memory), memory.length] : [encode(out), column ?? 0];
  }

  const image = new Float64Array(data.end / DOUBLE),
    words = new Int32Array(image.buffer);
  for (const [offset, values] of data.pieces) if (values instanceof Float64Array) image.set(values, offset / DOUBLE);
  lists.forEach((list, at) => words.set([list.length, ...list.map(columnPlace)], listPlaces[at] / 4));
  words.set([0, 0, data.end, FRAME.size, codeStart, MOST_PASSES]);
  code.forEach((instruction, at) => {
    const [out, ...more] = detailsOf(instruction, at),
      { op, args } = instruction;
    words.set([OPCODES[op as Op], out, encode(args[0]), encode(args[1]), encode(args[2]), ...more], offsetAt(at) / 4);
  });
  return {
    image,
    columns: columns.count,
    supplied: [...new Set(code.flatMap(({ supplied }) => supplied ?? []))],
    at: (offset) => code[(offset - codeStart) / INSTRUCTION.size],
    placeOf: (operand) => ({ start: Math.floor(encode(operand) / DOUBLE), isShared: encode(operand) % 2 === 1 }),
    fuse: () =>
      fusedModule(code, {
        of: (operand) => ({ offset: encode(operand) & ~1, isShared: encode(operand) % 2 === 1 }),
        ofTable: (table) => data.place(table, () => table),
        ofInstruction: offsetAt,
        outlives: ({ id }, at) => (lives.last.get(id) as number) > at,
      }),
  };
}
