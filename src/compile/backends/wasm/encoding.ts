// As much of WebAssembly's binary format (Core Specification 2.0, chapter 5) as generated code needs. An expression is
// its operands' bytes, and then its operator's.

export type Code = readonly number[];

function unsigned(value: number): Code {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

/** Far quicker than `flat`. */
export function joined(parts: readonly Code[]): Code {
  const code: number[] = [];
  for (const part of parts) for (let i = 0; i < part.length; i++) code.push(part[i]);
  return code;
}

const list = (items: readonly Code[]): Code => joined([unsigned(items.length), ...items]);
const sized = (content: Code): Code => joined([unsigned(content.length), content]);
const name = (text: string): Code => sized(Array.from(text, (letter) => letter.charCodeAt(0)));

type Operator = (...operands: Code[]) => Code;

const scalar =
  (opcode: number): Operator =>
  (...operands) =>
    joined([...operands, [opcode]]);
const vector =
  (opcode: number): Operator =>
  (...operands) =>
    joined([...operands, [0xfd], unsigned(opcode)]);

export const get = (local: number): Code => [0x20, ...unsigned(local)];
export const set = (local: number, value: Code): Code => [...value, 0x21, ...unsigned(local)];

export const i32 = {
  of: (value: number): Code => [0x41, ...signed(value)],
  load: (address: Code, offset: number): Code => [...address, 0x28, 2, ...unsigned(offset)],
  store: (address: Code, offset: number, value: Code): Code => [...address, ...value, 0x36, 2, ...unsigned(offset)],
  isZero: scalar(0x45),
  equals: scalar(0x46),
  differs: scalar(0x47),
  signedLess: scalar(0x48),
  signedAtMost: scalar(0x4c),
  less: scalar(0x49),
  sub: scalar(0x6b),
  select: scalar(0x1b),
  add: scalar(0x6a),
  mul: scalar(0x6c),
  remainder: scalar(0x70),
  and: scalar(0x71),
  or: scalar(0x72),
  xor: scalar(0x73),
  signedShiftRight: scalar(0x75),
  shiftLeft: scalar(0x74),
  shiftRight: scalar(0x76),
  loadByte: (address: Code, offset: number): Code => [...address, 0x2d, 0, ...unsigned(offset)],
  fromLowHalf: scalar(0xa7),
  /** It saturates, and so never traps. */
  fromDouble: (value: Code): Code => [...value, 0xfc, 2],
};

export const i64 = {
  /** A number below 64. */
  of: (value: number): Code => [0x42, value],
  load: (address: Code, offset: number): Code => [...address, 0x29, 3, ...unsigned(offset)],
  store: (address: Code, offset: number, value: Code): Code => [...address, ...value, 0x37, 3, ...unsigned(offset)],
  add: scalar(0x7c),
  mul: scalar(0x7e),
  fromUnsigned: scalar(0xad),
  xor: scalar(0x85),
  shiftLeft: scalar(0x86),
  shiftRight: scalar(0x88),
  rotateLeft: scalar(0x89),
};

export const f64 = {
  load: (address: Code, offset: number): Code => [...address, 0x2b, 3, ...unsigned(offset)],
  ge: scalar(0x66),
  fromInteger: scalar(0xb7),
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
  splat: vector(0x14),
  lane: (pair: Code, lane: number): Code => [...vector(0x21)(pair), lane],
  withSecond: (pair: Code, value: Code): Code => [...vector(0x22)(pair, value), 1],
};

export const i64x2 = {
  add: vector(0xce),
  sub: vector(0xd1),
  shiftLeft: vector(0xcb),
  shiftRight: vector(0xcd),
  splat: vector(0x12),
  bitmask: vector(0xc4),
};

const access = (opcode: number, offset: number, ...operands: Code[]): Code => [
  ...vector(opcode)(...operands),
  3,
  ...unsigned(offset),
];

export const v128 = {
  and: vector(0x4e),
  not: vector(0x4d),
  andNot: vector(0x4f),
  or: vector(0x50),
  xor: vector(0x51),
  of: (value: number): Code => [...vector(0x0c)(), ...new Uint8Array(Float64Array.of(value, value).buffer)],
  /** The bytes of two vectors, numbered from 0 to 31, in this order. */
  shuffle: (x: Code, y: Code, bytes: readonly number[]): Code => [...vector(0x0d)(x, y), ...bytes],
  highWord: (pair: Code, lane: number): Code => [...vector(0x1b)(pair), 2 * lane + 1],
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

export const TYPES = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };
export type Type = keyof typeof TYPES;

const NO_RESULT = 0x40;
export const BLOCK: Code = [0x02, NO_RESULT];
export const LOOP: Code = [0x03, NO_RESULT];
export const END: Code = [0x0b];

/** `depth` counts the blocks and loops that lie inside the target. */
export const branch = (depth: number): Code => [0x0c, ...unsigned(depth)];
export const branchIf = (depth: number, test: Code): Code => [...test, 0x0d, ...unsigned(depth)];
export const onlyIf = (test: Code, body: Code): Code => joined([test, [0x04, NO_RESULT], body, END]);
export const doWhile = (body: Code, test: Code): Code => joined([LOOP, body, branchIf(0, test), END]);
export const leaveWith = (value: Code): Code => [...value, 0x0f];
export const callHelper = (index: Code, argument: Code): Code => [...argument, ...index, 0x11, 0, 0];

/** What every module imports, besides the memory: the types of the arguments, and of any result. */
const IMPORTS = {
  resumeProgram: [["i32"], ["i32"]],
  calculateLane: [["i32", "f64", "f64"], ["f64"]],
  calculatePair: [["i32", "i32"], []],
  repairPair: [["i32", "i32", "i32"], []],
  drawCount: [["i32", "i32", "f64", "f64"], ["f64"]],
  takeNumber: [["i32", "i32", "i32"], ["i32"]],
  refill: [["i32", "i32"], []],
  drawMember: [["i32", "i32", "f64", "f64", "f64"], ["f64"]],
  evaluateMember: [["i32", "i32", "f64", "f64", "f64", "f64"], ["f64"]],
} satisfies Record<string, [Type[], Type[]]>;
const IMPORTED = Object.keys(IMPORTS);

export const call = (imported: keyof typeof IMPORTS, ...args: Code[]): Code =>
  joined([...args, [0x10, IMPORTED.indexOf(imported)]]);

/** A function from one integer to another. Local 0 is its argument, and so many of each type follow in turn. */
export function functionOf(locals: readonly (readonly [count: number, type: Type])[], body: Code): Code {
  return sized(joined([list(locals.map(([count, type]) => [...unsigned(count), TYPES[type]])), body, END]));
}

/** A module that exports `main`, which calls the helpers by their numbers. All of these have the type of the first import. */
export function moduleOf(main: Code, helpers: readonly Code[] = []): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: readonly Code[]): Code => joined([[id], sized(list(items))]),
    typesOf = (types: Type[]): Code => list(types.map((type) => [TYPES[type]])),
    functions = [main, ...helpers];
  return Uint8Array.from(
    joined([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(
        1,
        Object.values(IMPORTS).map(([args, results]) => [0x60, ...typesOf(args), ...typesOf(results)]),
      ),
      section(2, [
        ...IMPORTED.map((imported, type) => [...name("env"), ...name(imported), 0, type]),
        [...name("env"), ...name("memory"), 2, 0, 0],
      ]),
      section(
        3,
        functions.map(() => [0]),
      ),
      section(4, [[0x70, 0, ...unsigned(helpers.length)]]),
      section(7, [[...name("main"), 0, IMPORTED.length]]),
      section(9, [[0, ...i32.of(0), ...END, ...list(helpers.map((_, i) => unsigned(IMPORTED.length + 1 + i)))]]),
      section(10, functions),
    ]),
  );
}
