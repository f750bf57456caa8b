// The steps that read and write tables, arrays, inputs and outputs. All but tables are kept by trial, and not by lane.

import { at, bytes } from "../layout";
import { TWO_52 } from "../math/lanes";
import { COLUMN_BYTES, Frame, Instruction } from "./generated/layout";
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

export function readInput(frame: Frame, step: Instruction): bool {
  return gather(frame, addressIn(frame, step.out), frame.inputs + bytes(step.first), frame.inputWidth);
}

export function writeOutput(frame: Frame, step: Instruction): bool {
  return scatter(frame, frame.outputs + bytes(step.first), frame.outputWidth, addressIn(frame, step.a));
}

export function loadElement(frame: Frame, step: Instruction): bool {
  const out = addressIn(frame, step.out),
    index = addressIn(frame, step.a),
    array = addressIn(frame, step.first),
    length = step.second;
  if (isUniform(index)) return gather(frame, out, array + indexAt(index, 0, length) * COLUMN_BYTES, 1);
  for (
    let offset: usize = 0, trials = addressIn(frame, frame.columns), end = bytes(frame.active);
    offset < end;
    offset += 8
  )
    store<f64>(
      out + offset,
      load<f64>(array + indexAt(index, offset, length) * COLUMN_BYTES + load<u32>(trials + offset)),
    );
  return true;
}

export function storeElement(frame: Frame, step: Instruction): bool {
  const values = addressIn(frame, step.a),
    index = addressIn(frame, step.b),
    array = addressIn(frame, step.first),
    length = step.second;
  if (isUniform(index)) return scatter(frame, array + indexAt(index, 0, length) * COLUMN_BYTES, 1, values);
  for (
    let offset: usize = 0, trials = addressIn(frame, frame.columns), end = bytes(frame.active);
    offset < end;
    offset += 8
  )
    store<f64>(
      array + indexAt(index, offset, length) * COLUMN_BYTES + load<u32>(trials + offset),
      valueOf(values, offset),
    );
  return true;
}
