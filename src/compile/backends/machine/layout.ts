// The layout of a program's memory. The build writes the kernel's side of it from this file.

/** The trials that run together. */
export const LANES = 256;
/** The doubles from one column to the next. Passes run up to seven lanes past the last, and the spare cache line also keeps columns out of each other's cache sets. */
export const COLUMN = LANES + 8;

/** The start of a program's memory: words of 32 bits. A place is an offset from there. */
export const FRAME_FIELDS = [
  // The lanes whose trials are running, and the place of the next instruction.
  "active",
  "next",
  // The place of the first column, which holds each lane's trial as an offset. The next four hold its generator.
  "columns",
  // The place of a list that has, for each open region, the lane at which the trials that wait for it end; and its length.
  "ends",
  "depth",
  // The place of the first instruction.
  "code",
  "iterationsAllowed",
  "iterationsLeft",
  // Whether each trial is still in the lane of its number.
  "inOrder",
  // Whether the caller has the fused loops, and is left those.
  "fuses",
  // The addresses of the rows of inputs and of outputs, and the doubles in a row.
  "inputs",
  "inputWidth",
  "outputs",
  "outputWidth",
  // The address of the buffers of the distributions in the parameters. buffers.ts describes them.
  "buffers",
] as const;

/** An instruction's operands are `a`, `b` and `c`. assemble.ts says what each keeps in the others. */
export const INSTRUCTION_FIELDS = ["op", "out", "a", "b", "c", "first", "second", "third"] as const;

export const WORD = 4;
export const DOUBLE = 8;
/** A cache line, which is also what a uniform value takes: eight copies of it. */
export const LINE = 64;

export const wholeLines = (bytes: number): number => LINE * Math.ceil(bytes / LINE);

function offsetsOf<Name extends string>(fields: readonly Name[]): Record<Name | "size", number> {
  const offsets = Object.fromEntries(fields.map((name, i) => [name, WORD * i]));
  return { ...(offsets as Record<Name, number>), size: WORD * fields.length };
}

/** The offset of each field, in bytes. */
export const FRAME = offsetsOf(FRAME_FIELDS);
export const INSTRUCTION = offsetsOf(INSTRUCTION_FIELDS);

/** Through these places a whole-trial function passes two lanes to the kernel: a result, three arguments, and four words of generators. It keeps its own constants after those, and its vectors during a call. */
export const SCRATCH = { result: 0, a: 64, b: 128, c: 192, generators: 256, constants: 320, saved: 1600, size: 2368 };
