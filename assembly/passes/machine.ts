// Runs a compiled program for one group of trials. src/compile/backends/machine/layout.ts describes its memory.

import { bytes, putWord } from "../layout";
import { calculatePass, runInstruction } from "./generated/dispatch";
import { COLUMN_BYTES, Frame, Instruction } from "./generated/layout";

/** Readies the trials from number `first` on. Their generators' first three words are in place, by trial. `outputs` is the row of trial `first`. */
export function beginProgram(
  base: usize,
  first: i32,
  trials: i32,
  draws: bool,
  fuses: bool,
  inputs: usize,
  inputWidth: i32,
  outputs: usize,
  outputWidth: i32,
  buffers: usize,
): void {
  const frame = changetype<Frame>(base),
    columns = base + frame.columns;
  frame.next = frame.code;
  frame.iterationsLeft = frame.iterationsAllowed;
  frame.depth = 0;
  if (first > 0 || !frame.inOrder || frame.active < trials)
    for (let i = 0; i < trials; i++) putWord(columns, i, bytes(first + i));
  frame.active = trials;
  frame.inOrder = first == 0;
  frame.fuses = fuses;
  frame.inputs = <i32>inputs;
  frame.inputWidth = inputWidth;
  frame.outputs = <i32>(outputs - bytes(first * outputWidth));
  frame.outputWidth = outputWidth;
  frame.buffers = <i32>buffers;
  for (let word = 1; first > 0 && word <= 3; word++)
    memory.copy(columns + word * COLUMN_BYTES, columns + word * COLUMN_BYTES + bytes(first), bytes(trials));
  for (let offset: usize = 0, one = i64x2.splat(1); draws && offset < bytes(trials); offset += 64) {
    v128.store(columns + offset, one, 4 * COLUMN_BYTES);
    v128.store(columns + offset, one, 4 * COLUMN_BYTES + 16);
    v128.store(columns + offset, one, 4 * COLUMN_BYTES + 32);
    v128.store(columns + offset, one, 4 * COLUMN_BYTES + 48);
  }
}

const ONE_LANE = memory.data(128, 16);

/** An operation's result for constants, which is what its pass gives. */
export function computeOne(op: i32, a: f64, b: f64, c: f64): f64 {
  store<f64>(ONE_LANE, a);
  store<f64>(ONE_LANE, b, 8);
  store<f64>(ONE_LANE, c, 16);
  calculatePass(op, ONE_LANE + 64, ONE_LANE, ONE_LANE + 8, ONE_LANE + 16, 8);
  return load<f64>(ONE_LANE, 64);
}

/** Runs on, and returns the offset of the instruction that stops it: the end, one for the host, or one that fails. */
export function resumeProgram(base: usize): i32 {
  const frame = changetype<Frame>(base);
  while (true) {
    const place = frame.next;
    frame.next += <i32>offsetof<Instruction>();
    if (!runInstruction(frame, changetype<Instruction>(base + place))) return place;
  }
}
