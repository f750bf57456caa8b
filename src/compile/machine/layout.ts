// What assembly/passes says of a program's memory, in bytes.

/** The trials that run together, and the doubles from one column to the next. */
export const LANES = 256;
export const COLUMN = LANES + 8;

/** The fields of a frame that the host and fused loops read. The width of the inputs or the outputs follows their address. */
export const FRAME = {
  size: 64,
  active: 0,
  next: 4,
  passesAllowed: 20,
  passesLeft: 24,
  inOrder: 32,
  inputs: 36,
  outputs: 44,
};
export const INSTRUCTION = { size: 32, op: 0, out: 4 };
