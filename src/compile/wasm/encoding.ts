// As much of WebAssembly's binary format (Core Specification 2.0, chapter 5) as fused loops need. An expression is
// its operands' bytes, and then its operator's.

export type Code = readonly number[];

function unsigned(value: number): Code {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

const list = (items: readonly Code[]): Code => [...unsigned(items.length), ...items.flat()];
const sized = (content: Code): Code => [...unsigned(content.length), ...content];
const name = (text: string): Code => sized(Array.from(text, (letter) => letter.charCodeAt(0)));

type Operator = (...operands: Code[]) => Code;

const scalar =
  (opcode: number): Operator =>
  (...operands) => [...operands.flat(), opcode];
const vector =
  (opcode: number): Operator =>
  (...operands) => [...operands.flat(), 0xfd, ...unsigned(opcode)];

export const get = (local: number): Code => [0x20, ...unsigned(local)];
export const set = (local: number, value: Code): Code => [...value, 0x21, ...unsigned(local)];

export const i32 = {
  /** A number that is not negative. A last byte of 0 keeps its sign. */
  of: (value: number): Code => [0x41, ...unsigned(value).map((byte) => byte | 128), 0],
  load: (address: Code, offset: number): Code => [...address, 0x28, 2, ...unsigned(offset)],
  store: (address: Code, offset: number, value: Code): Code => [...address, ...value, 0x36, 2, ...unsigned(offset)],
  isZero: scalar(0x45),
  differs: scalar(0x47),
  less: scalar(0x49),
  sub: scalar(0x6b),
  select: scalar(0x1b),
  add: scalar(0x6a),
  mul: scalar(0x6c),
  and: scalar(0x71),
};

export const f64x2 = {
  eq: vector(0x47),
  ne: vector(0x48),
  lt: vector(0x49),
  gt: vector(0x4a),
  le: vector(0x4b),
  ge: vector(0x4c),
  ceil: vector(0x74),
  floor: vector(0x75),
  trunc: vector(0x7a),
  abs: vector(0xec),
  neg: vector(0xed),
  sqrt: vector(0xef),
  add: vector(0xf0),
  sub: vector(0xf1),
  mul: vector(0xf2),
  div: vector(0xf3),
  min: vector(0xf4),
  max: vector(0xf5),
  pmin: vector(0xf6),
  pmax: vector(0xf7),
};

export const i64x2 = { add: vector(0xce), sub: vector(0xd1) };

const access = (opcode: number, offset: number, ...operands: Code[]): Code => [
  ...vector(opcode)(...operands),
  3,
  ...unsigned(offset),
];

export const v128 = {
  and: vector(0x4e),
  not: vector(0x4d),
  or: vector(0x50),
  select: vector(0x52),
  allTrue: vector(0xc3),
  /** The low half of a lane, as an integer. */
  lowWord: (pair: Code, lane: number): Code => [...vector(0x1b)(pair), 2 * lane],
  load: (address: Code, offset: number): Code => access(0x00, offset, address),
  loadIntoBoth: (address: Code, offset: number): Code => access(0x0a, offset, address),
  loadIntoSecond: (address: Code, offset: number, pair: Code): Code => [...access(0x57, offset, address, pair), 1],
  store: (address: Code, offset: number, pair: Code): Code => access(0x0b, offset, address, pair),
  storeLane: (address: Code, offset: number, pair: Code, lane: number): Code => [
    ...access(0x5b, offset, address, pair),
    lane,
  ],
};

const [I32, V128, NO_RESULT, END] = [0x7f, 0x7b, 0x40, 0x0b];

export const onlyIf = (test: Code, body: Code): Code => [...test, 0x04, NO_RESULT, ...body, END];
export const doWhile = (body: Code, test: Code): Code => [0x03, NO_RESULT, ...body, ...test, 0x0d, 0, END];
export const leaveWith = (value: Code): Code => [...value, 0x0f];
/** Function 0 is the import. */
export const callImport = (argument: Code): Code => [...argument, 0x10, 0];
export const callHelper = (index: Code, argument: Code): Code => [...argument, ...index, 0x11, 0, 0];

/** A function from one integer to another. Local 0 is its argument, the integers follow, and then the vectors. */
export function functionOf(integers: number, vectors: number, body: Code): Code {
  return sized([
    ...list([
      [...unsigned(integers), I32],
      [...unsigned(vectors), V128],
    ]),
    ...body,
    END,
  ]);
}

/** A module that imports `env.memory` and `env.resumeProgram`, and exports `main`, which calls the helpers by their numbers. */
export function moduleOf(main: Code, helpers: readonly Code[]): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: readonly Code[]): Code => [id, ...sized(list(items))];
  const functions = [main, ...helpers];
  return Uint8Array.from(
    [
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, [[0x60, 1, I32, 1, I32]]),
      section(2, [
        [...name("env"), ...name("resumeProgram"), 0, 0],
        [...name("env"), ...name("memory"), 2, 0, 0],
      ]),
      section(
        3,
        functions.map(() => [0]),
      ),
      section(4, [[0x70, 0, ...unsigned(helpers.length)]]),
      section(7, [[...name("main"), 0, 1]]),
      section(9, [[0, ...i32.of(0), END, ...list(helpers.map((_, i) => unsigned(2 + i)))]]),
      section(10, functions),
    ].flat(),
  );
}
