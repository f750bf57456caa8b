// Runs a compiled program for one group of trials.
//
// A trial that leaves a block waits behind those that are still running, and joins them again when the block closes.
// So the lanes hold the running trials, then those waiting for the innermost block, and so on outwards.

import { at, bytes, intAt, putInt, putWord } from "../layout";
import { both } from "../math/lanes";
import { arithmeticPass } from "./arithmetic";
import { drawPass, gammaPass, poissonPass } from "./draws";
import { expPass, logPass, scalarPass } from "./elementary";
import { markLeaving, partition, swapRuns } from "./lanes";
import { COLUMN_BYTES, isShared, placeOf, startOf, valueOf } from "./operand";
import { Op } from "./ops";

/** The start of a program's memory. All else there is found by its offset from here. */
@unmanaged class Frame {
  active: i32;
  next: i32;
  /** The first column holds each lane's trial as an offset, and the next four its generator. */
  columns: i32;
  /** For each open block, the lane at which the trials that wait for it end. */
  ends: i32;
  code: i32;
  passesAllowed: i32;
  passesLeft: i32;
  depth: i32;
  /** Whether each trial is still in the lane of its number. */
  inOrder: bool;
  /** Whether the caller has the fused loops, and is left those. */
  fuses: bool;
  inputs: usize;
  inputWidth: i32;
  outputs: usize;
  outputWidth: i32;
}

/** src/compile/assemble.ts says what each operation keeps in `first`, `second` and `third`. */
@unmanaged class Instruction {
  op: Op;
  out: i32;
  a: i32;
  b: i32;
  c: i32;
  first: i32;
  second: i32;
  third: i32;
}

/** Readies the trials from number `first` on. Their generators' first three words are in place, by trial. */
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
): void {
  const frame = changetype<Frame>(base),
    columns = base + frame.columns;
  frame.next = frame.code;
  frame.passesLeft = frame.passesAllowed;
  frame.depth = 0;
  if (first > 0 || !frame.inOrder || frame.active < trials)
    for (let i = 0; i < trials; i++) putWord(columns, i, bytes(first + i));
  frame.active = trials;
  frame.inOrder = first == 0;
  frame.fuses = fuses;
  frame.inputs = inputs;
  frame.inputWidth = inputWidth;
  frame.outputs = outputs;
  frame.outputWidth = outputWidth;
  for (let word = 1; first > 0 && word <= 3; word++)
    memory.copy(columns + word * COLUMN_BYTES, columns + word * COLUMN_BYTES + bytes(first), bytes(trials));
  for (let offset: usize = 0, one = i64x2.splat(1); draws && offset < bytes(trials); offset += 64) {
    v128.store(columns + offset, one, 4 * COLUMN_BYTES);
    v128.store(columns + offset, one, 4 * COLUMN_BYTES + 16);
    v128.store(columns + offset, one, 4 * COLUMN_BYTES + 32);
    v128.store(columns + offset, one, 4 * COLUMN_BYTES + 48);
  }
}

/** Any operation of numbers alone. */
function computePass(op: Op, out: usize, a: usize, b: usize, c: usize, end: usize): void {
  if (op < Op.Exp) arithmeticPass(op, out, a, b, c, end);
  else if (op == Op.Exp) expPass(out, a, end);
  else if (op == Op.Log) logPass(out, a, end);
  else if (op == Op.Poisson) poissonPass(out, a, b, c, end);
  else scalarPass(op, out, a, b, end);
}

const ONE_LANE = memory.data(128, 16);

/** An operation's result for constants, which is what its pass gives. */
export function computeOne(op: i32, a: f64, b: f64, c: f64): f64 {
  store<f64>(ONE_LANE, a);
  store<f64>(ONE_LANE, b, 8);
  store<f64>(ONE_LANE, c, 16);
  computePass(op, ONE_LANE + 64, ONE_LANE, ONE_LANE + 8, ONE_LANE + 16, 8);
  return load<f64>(ONE_LANE, 64);
}

/** An index that may be rubbish, in a lane whose result is not used. */
@inline function indexAt(operand: usize, offset: usize, length: i32): usize {
  return min(<u32>reinterpret<u64>(valueOf(operand, offset) + 4503599627370496.0), <u32>length - 1);
}

function readPass(frame: Frame, step: Instruction, out: usize, end: usize): void {
  const base = changetype<usize>(frame),
    trials = base + frame.columns,
    index = base + step.a,
    length = step.second;
  if (step.op == Op.LookUp) {
    for (let offset: usize = 0, table = base + step.first; offset < end; offset += 8)
      store<f64>(out + offset, at(table, <i32>indexAt(index, offset, length)));
  } else if (step.op == Op.Read) {
    const from = frame.inputs + bytes(step.first),
      width = frame.inputWidth;
    if (frame.inOrder && width == 1) memory.copy(out, from, end);
    else
      for (let offset: usize = 0; offset < end; offset += 8)
        store<f64>(out + offset, load<f64>(from + load<u32>(trials + offset) * width));
  } else if (frame.inOrder && isShared(index)) {
    memory.copy(out, base + step.first + indexAt(index, 0, length) * COLUMN_BYTES, end);
  } else {
    for (let offset: usize = 0, array = base + step.first; offset < end; offset += 8)
      store<f64>(
        out + offset,
        load<f64>(array + indexAt(index, offset, length) * COLUMN_BYTES + load<u32>(trials + offset)),
      );
  }
}

function writePass(frame: Frame, step: Instruction, end: usize): void {
  const base = changetype<usize>(frame),
    trials = base + frame.columns,
    values = base + step.a,
    index = base + step.b,
    length = step.second;
  const isOutput = step.op == Op.Write,
    width = isOutput ? frame.outputWidth : 1;
  if (!isOutput && !isShared(index)) {
    for (let offset: usize = 0, array = base + step.first; offset < end; offset += 8)
      store<f64>(
        array + indexAt(index, offset, length) * COLUMN_BYTES + load<u32>(trials + offset),
        valueOf(values, offset),
      );
    return;
  }
  const to = isOutput
    ? frame.outputs + bytes(step.first)
    : base + step.first + indexAt(index, 0, length) * COLUMN_BYTES;
  if (frame.inOrder && width == 1 && !isShared(values)) memory.copy(to, values, end);
  else
    for (let offset: usize = 0; offset < end; offset += 8)
      store<f64>(to + load<u32>(trials + offset) * width, valueOf(values, offset));
}

/** Writes the operation's column, and puts back the lanes of waiting trials that its pass ran into. */
function writeColumn(frame: Frame, step: Instruction): void {
  const base = changetype<usize>(frame),
    op = step.op,
    out = startOf(base + step.out);
  const end = bytes(isShared(step.out) ? 1 : frame.active),
    past = out + end;
  if (op >= Op.LookUp) readPass(frame, step, out, end);
  else if (op == Op.Gamma) gammaPass(out, base + step.a, base + step.b, base + frame.columns + COLUMN_BYTES, end);
  else if (op >= Op.Uniform) drawPass(op, out, base + frame.columns + COLUMN_BYTES, end);
  else if ((end & 63) == 0 || isShared(step.out))
    computePass(op, out, base + step.a, base + step.b, base + step.c, end);
  else {
    const first = v128.load(past),
      second = v128.load(past, 16),
      third = v128.load(past, 32),
      fourth = load<u64>(past, 48);
    computePass(op, out, base + step.a, base + step.b, base + step.c, end);
    v128.store(past, first);
    v128.store(past, second, 16);
    v128.store(past, third, 32);
    store<u64>(past, fourth, 48);
  }
  if (isShared(step.out))
    for (let offset: usize = 0, value = v128.load64_splat(out); offset < 64; offset += 16)
      v128.store(out + offset, value);
}


@inline function passes(values: v128, low: v128, high: v128, isIndex: bool): v128 {
  const inside = v128.and(f64x2.ge(values, low), f64x2.le(values, high));
  return isIndex ? v128.and(inside, f64x2.eq(values, f64x2.trunc(values))) : inside;
}


@inline function allPass(values: usize, low: v128, high: v128, active: i32, isIndex: bool): bool {
  const last = bytes(isShared(values) ? 0 : active - 1);
  let passed = passes(v128.load64_splat(placeOf(values, last)), low, high, isIndex);
  for (let offset: usize = 0; offset < last; offset += 16)
    passed = v128.and(passed, passes(v128.load(values + offset), low, high, isIndex));
  return i64x2.all_true(passed);
}

function check(frame: Frame, step: Instruction): bool {
  const base = changetype<usize>(frame),
    low = both(valueOf(base + step.b, 0)),
    high = both(valueOf(base + step.c, 0));
  return step.op == Op.CheckIndex
    ? allPass(base + step.a, low, high, frame.active, true)
    : allPass(base + step.a, low, high, frame.active, false);
}

/** Sends the trials that leave to wait for their block, past those that wait for the blocks inside it. */
function exit(frame: Frame, step: Instruction): void {
  const base = changetype<usize>(frame),
    test = base + step.a,
    columns = base + step.second,
    unless = step.out != 0,
    active = frame.active;
  const leaving = !isShared(test)
    ? markLeaving(test, unless, active)
    : abs(valueOf(test, 0)) > 0 != unless
      ? active
      : 0;
  if (leaving == 0) return;
  frame.active -= leaving;
  if (leaving < active) partition(base, columns, active - leaving, active);
  if (leaving < active || step.third > 0)
    frame.inOrder = frame.inOrder && leaving == active && intAt(base + frame.ends, frame.depth - step.third) == active;
  for (let level = 1, from = active - leaving; level <= step.third; level++) {
    const end = intAt(base + frame.ends, frame.depth - level),
      length = min(leaving, end - from - leaving);
    swapRuns(base, columns, from, end - length, length);
    putInt(base + frame.ends, frame.depth - level, (from = end - leaving));
  }
}

/** Runs on, and returns the offset of the instruction that stops it: the end, one for the host, or one that fails. */
export function resumeProgram(base: usize): i32 {
  const frame = changetype<Frame>(base);
  while (true) {
    const place = frame.next,
      step = changetype<Instruction>(base + place),
      op = step.op;
    frame.next += <i32>offsetof<Instruction>();
    if (op < Op.Store) writeColumn(frame, step);
    else if (op <= Op.Write) writePass(frame, step, bytes(frame.active));
    else if (op == Op.Open) putInt(base + frame.ends, frame.depth++, frame.active);
    else if (op == Op.Exit || op == Op.Close) {
      if (op == Op.Exit) exit(frame, step);
      else frame.active = intAt(base + frame.ends, --frame.depth);
      if (frame.active == 0) frame.next = step.first;
    } else if (op == Op.Repeat) {
      if (--frame.passesLeft < 0) return place;
      frame.next = step.first;
    } else if (op == Op.Fused) {
      if (!frame.fuses) continue;
      frame.next = step.first;
      return place;
    } else if (op != Op.Top && (op > Op.CheckIndex || !check(frame, step))) return place;
  }
}
