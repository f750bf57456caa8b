// The steps that read and write tables, arrays, inputs and outputs. All but tables are kept by trial, and not by lane.

import { at, bytes } from "../layout";
import { TWO_52 } from "../math/lanes";
import { COLUMN_BYTES, Frame, GUIDE_CELLS, Instruction } from "./generated/layout";
import { addressIn, isUniform, spreadUniform, startOf, valueOf } from "./operand";

/** An index that is out of range stands for the last. It may be rubbish, in a lane whose result is not used. */
@inline function indexAt(operand: usize, offset: usize, length: i32): usize {
  return min(<u32>reinterpret<u64>(valueOf(operand, offset) + TWO_52), <u32>length - 1);
}

export function lookUp(frame: Frame, step: Instruction): bool {
  const out = startOf(addressIn(frame, step.out)),
    index = addressIn(frame, step.a),
    table = addressIn(frame, step.first),
    length = step.second;
  for (let offset: usize = 0, end = bytes(isUniform(step.out) ? 1 : frame.active); offset < end; offset += 8)
    store<f64>(out + offset, at(table, <i32>indexAt(index, offset, length)));
  if (isUniform(step.out)) spreadUniform(out);
  return true;
}

/** Reads each lane's value from its trial's row. */
function gather(frame: Frame, out: usize, rows: usize, width: i32): bool {
  const trials = addressIn(frame, frame.columns),
    end = bytes(frame.active);
  if (frame.inOrder && width == 1) memory.copy(out, rows, end);
  else
    for (let offset: usize = 0; offset < end; offset += 8)
      store<f64>(out + offset, load<f64>(rows + load<u32>(trials + offset) * width));
  return true;
}

/** Writes each lane's value to its trial's row. */
function scatter(frame: Frame, rows: usize, width: i32, values: usize): bool {
  const trials = addressIn(frame, frame.columns),
    end = bytes(frame.active);
  if (frame.inOrder && width == 1 && !isUniform(values)) memory.copy(rows, values, end);
  else
    for (let offset: usize = 0; offset < end; offset += 8)
      store<f64>(rows + load<u32>(trials + offset) * width, valueOf(values, offset));
  return true;
}

/** The offset of an instruction's column in a row. `skipped` is the operand that is added to it, if it has one. */
@inline function columnOf(frame: Frame, step: Instruction, skipped: i32): usize {
  return bytes(step.first + (step.second ? <i32>valueOf(addressIn(frame, skipped), 0) : 0));
}

export function readInput(frame: Frame, step: Instruction): bool {
  return gather(frame, addressIn(frame, step.out), frame.inputs + columnOf(frame, step, step.a), frame.inputWidth);
}

export function writeOutput(frame: Frame, step: Instruction): bool {
  return scatter(frame, frame.outputs + columnOf(frame, step, step.b), frame.outputWidth, addressIn(frame, step.a));
}

/** The part of a trial's offset that counts in an array whose elements are `stride` bytes apart. */
@inline function maskFor(stride: i32): u32 {
  return stride == COLUMN_BYTES ? -1 : stride - 1;
}

export function loadElement(frame: Frame, step: Instruction): bool {
  const out = addressIn(frame, step.out),
    index = addressIn(frame, step.a),
    array = addressIn(frame, step.first),
    trials = addressIn(frame, frame.columns);
  const length = step.second,
    stride = step.third,
    mask = maskFor(stride);
  if (isUniform(index) && stride == COLUMN_BYTES)
    return gather(frame, out, array + indexAt(index, 0, length) * stride, 1);
  for (let offset: usize = 0, end = bytes(frame.active); offset < end; offset += 8)
    store<f64>(
      out + offset,
      load<f64>(array + indexAt(index, offset, length) * stride + (load<u32>(trials + offset) & mask)),
    );
  return true;
}

export function storeElement(frame: Frame, step: Instruction): bool {
  const values = addressIn(frame, step.a),
    index = addressIn(frame, step.b),
    array = addressIn(frame, step.first),
    trials = addressIn(frame, frame.columns);
  const length = step.second,
    stride = step.third,
    mask = maskFor(stride);
  if (isUniform(index) && stride == COLUMN_BYTES)
    return scatter(frame, array + indexAt(index, 0, length) * stride, 1, values);
  for (let offset: usize = 0, end = bytes(frame.active); offset < end; offset += 8)
    store<f64>(
      array + indexAt(index, offset, length) * stride + (load<u32>(trials + offset) & mask),
      valueOf(values, offset),
    );
  return true;
}

export function search(frame: Frame, step: Instruction): bool {
  const out = startOf(addressIn(frame, step.out)),
    uniforms = addressIn(frame, step.a),
    guide = addressIn(frame, step.first);
  for (let offset: usize = 0, end = bytes(frame.active); offset < end; offset += 8) {
    const u = load<f64>(uniforms + offset);
    // The uniform's first bits lie at the top of the mantissa of 1 + u.
    let count = <i32>(
      load<u8>(guide + ((<usize>(reinterpret<u64>(u + 1) >> (52 - ctz(GUIDE_CELLS)))) & (GUIDE_CELLS - 1)))
    );
    while (u >= load<f64>(guide + bytes(count), GUIDE_CELLS)) count++;
    store<f64>(out + offset, <f64>count);
  }
  return true;
}
