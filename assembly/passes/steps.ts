// What the machine does for each instruction, under the names that the table of operations gives. Each returns whether the
// machine goes on.

import { bytes } from "../layout";
import { both } from "../math/lanes";
import { drawPass, gammaPass, integerPass } from "./draws";
import { calculatePass } from "./generated/dispatch";
import { COLUMN_BYTES, Frame, Instruction, Op } from "./generated/layout";
import { addressIn, isUniform, placeOf, spreadUniform, startOf, valueOf } from "./operand";
import { binomialRejectionPass, poissonRejectionPass } from "./rejection";
import { binomialSearchPass } from "./search";

export * from "./control";
export * from "./memory";

/** Writes a calculation's column, and puts back the lanes of waiting trials that its pass ran into. */
export function calculate(frame: Frame, step: Instruction): bool {
  const out = startOf(addressIn(frame, step.out)),
    a = addressIn(frame, step.a),
    b = addressIn(frame, step.b),
    c = addressIn(frame, step.c);
  const end = bytes(frame.active),
    past = out + end;
  if (isUniform(step.out)) {
    calculatePass(step.op, out, a, b, c, 8);
    spreadUniform(out);
  } else if ((end & 63) == 0) {
    calculatePass(step.op, out, a, b, c, end);
  } else {
    const first = v128.load(past),
      second = v128.load(past, 16),
      third = v128.load(past, 32),
      fourth = load<u64>(past, 48);
    calculatePass(step.op, out, a, b, c, end);
    v128.store(past, first);
    v128.store(past, second, 16);
    v128.store(past, third, 32);
    store<u64>(past, fourth, 48);
  }
  return true;
}


@inline function generatorsOf(frame: Frame): usize {
  return addressIn(frame, frame.columns) + COLUMN_BYTES;
}

function drawStandard(op: Op, frame: Frame, step: Instruction): bool {
  drawPass(op, addressIn(frame, step.out), generatorsOf(frame), bytes(frame.active));
  return true;
}

export function drawUniform(frame: Frame, step: Instruction): bool {
  return drawStandard(Op.DrawUniform, frame, step);
}

export function drawNormal(frame: Frame, step: Instruction): bool {
  return drawStandard(Op.DrawNormal, frame, step);
}

export function drawExponential(frame: Frame, step: Instruction): bool {
  return drawStandard(Op.DrawExponential, frame, step);
}

type DrawPass = (out: usize, a: usize, b: usize, states: usize, end: usize) => void;


@inline function drawBy(pass: DrawPass, frame: Frame, step: Instruction): bool {
  pass(
    addressIn(frame, step.out),
    addressIn(frame, step.a),
    addressIn(frame, step.b),
    generatorsOf(frame),
    bytes(frame.active),
  );
  return true;
}

export function drawGamma(frame: Frame, step: Instruction): bool {
  return drawBy(gammaPass, frame, step);
}

export function drawInteger(frame: Frame, step: Instruction): bool {
  return drawBy(integerPass, frame, step);
}

export function drawLargePoisson(frame: Frame, step: Instruction): bool {
  return drawBy(poissonRejectionPass, frame, step);
}

export function drawLargeBinomial(frame: Frame, step: Instruction): bool {
  return drawBy(binomialRejectionPass, frame, step);
}

export function drawSmallBinomial(frame: Frame, step: Instruction): bool {
  return drawBy(binomialSearchPass, frame, step);
}


@inline function areWithin(values: v128, low: v128, high: v128, isIndex: bool): v128 {
  const inside = v128.and(f64x2.ge(values, low), f64x2.le(values, high));
  return isIndex ? v128.and(inside, f64x2.eq(values, f64x2.trunc(values))) : inside;
}


@inline function check(frame: Frame, step: Instruction, isIndex: bool): bool {
  const values = addressIn(frame, step.a),
    low = both(valueOf(addressIn(frame, step.b), 0)),
    high = both(valueOf(addressIn(frame, step.c), 0));
  const last = bytes(isUniform(values) ? 0 : frame.active - 1);
  let allHold = areWithin(v128.load64_splat(placeOf(values, last)), low, high, isIndex);
  for (let offset: usize = 0; offset < last; offset += 16)
    allHold = v128.and(allHold, areWithin(v128.load(values + offset), low, high, isIndex));
  return i64x2.all_true(allHold);
}

export function checkRange(frame: Frame, step: Instruction): bool {
  return check(frame, step, false);
}

export function checkIndex(frame: Frame, step: Instruction): bool {
  return check(frame, step, true);
}
