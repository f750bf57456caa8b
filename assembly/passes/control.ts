// The steps that steer. A trial that leaves a region waits behind those that are still running, and joins them again when
// the region closes. So the lanes hold the running trials, then those waiting for the innermost region, and so on outwards.

import { intAt, putInt } from "../layout";
import { Frame, Instruction } from "./generated/layout";
import { markLeaving, partition, swapRuns } from "./lanes";
import { addressIn, isUniform, valueOf } from "./operand";

export function open(frame: Frame, _step: Instruction): bool {
  putInt(addressIn(frame, frame.ends), frame.depth++, frame.active);
  return true;
}

/** Sends the trials that leave to wait for their region, past those that wait for the regions inside it. */
function leave(frame: Frame, step: Instruction): void {
  const base = changetype<usize>(frame),
    test = base + step.a,
    columns = base + step.second,
    unless = step.out != 0,
    active = frame.active;
  const leaving = !isUniform(test)
    ? markLeaving(test, unless, active)
    : abs(valueOf(test, 0)) > 0 != unless
      ? active
      : 0;
  if (leaving == 0) return;
  frame.active -= leaving;
  if (leaving < active) partition(base, columns, active - leaving, active);
  if (leaving < active || step.third > 0)
    frame.inOrder = frame.inOrder && leaving == active && intAt(base + frame.ends, frame.depth - step.third) == active;
  for (let outward = 1, from = active - leaving; outward <= step.third; outward++) {
    const end = intAt(base + frame.ends, frame.depth - outward),
      length = min(leaving, end - from - leaving);
    swapRuns(base, columns, from, end - length, length);
    putInt(base + frame.ends, frame.depth - outward, (from = end - leaving));
  }
}

/** Where no trial is running, the machine skips to the next `Close`. */
export function exit(frame: Frame, step: Instruction): bool {
  leave(frame, step);
  if (frame.active == 0) frame.next = step.first;
  return true;
}

export function close(frame: Frame, step: Instruction): bool {
  frame.active = intAt(addressIn(frame, frame.ends), --frame.depth);
  if (frame.active == 0) frame.next = step.first;
  return true;
}

export function repeat(frame: Frame, step: Instruction): bool {
  frame.next = step.first;
  return --frame.iterationsLeft >= 0;
}

/** Leaves a run to the caller's fused loop, if it has one. */
export function handOver(frame: Frame, step: Instruction): bool {
  if (frame.fuses) frame.next = step.first;
  return !frame.fuses;
}

export function goOn(_frame: Frame, _step: Instruction): bool {
  return true;
}

export function stop(_frame: Frame, _step: Instruction): bool {
  return false;
}
