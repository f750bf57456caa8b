// A user's function as a step that turns a block of draws into a column of observations.

import { checkFunction, isRecord, wrongType } from "../checks/arguments.js";
import { Callback, type Point, TRUE_OR_FALSE } from "../distributions/base/callback.js";
import { machine } from "../kernel/machine.js";
import type { BlockFunction } from "./types.js";

/** Writes one value for each point. `width` is 0 for plain numbers. */
export type Column = (out: number, points: number, width: number, count: number) => void;

/** A user's function as a column of finite numbers, or of ones and zeros if it is an event. */
export function columnOf(call: string, name: string, fn: unknown, isEvent: boolean): Column {
  const m = machine();
  const inBlocks = isRecord(fn) && "block" in fn;
  if (!inBlocks && typeof fn !== "function") throw wrongType(call, name, "a function or { block }", fn);
  const callback = new Callback(
    call,
    name,
    (inBlocks ? checkFunction(call, `${name}.block`, fn.block) : fn) as (x: Point) => unknown,
    isEvent ? TRUE_OR_FALSE : undefined,
  );
  const [min, max, rule] = isEvent ? [0, 1, TRUE_OR_FALSE] : [-Number.MAX_VALUE, Number.MAX_VALUE, "a finite number"];
  return (out, points, width, count) => {
    if (inBlocks) {
      const length = count * Math.max(width, 1);
      m.aside(() =>
        (fn as unknown as BlockFunction).block(
          m.view(m.duplicate(points, length), length),
          m.view(out, count).fill(NaN),
        ),
      );
    } else {
      callback.over(out, points, width, count);
    }
    callback.checkResults(out, points, width, count, min, max, rule, isEvent);
  };
}

/** Writes `column` at the points whose mark is positive, without calling it at the others, which get 0. */
export function whereMarked(column: Column, marks: number): Column {
  const m = machine();
  return (out, points, width, count) => {
    if (m.kernel.firstOutside(marks, count, Number.MIN_VALUE, Infinity, false) < 0)
      return column(out, points, width, count);
    m.scoped(() => {
      const chosen = m.reserve(count * (width || 1));
      const kept = m.kernel.keepUnder(chosen, count, points, width || 1, m.repeat(0, count), marks, count);
      if (kept > 0) column(out, chosen, width, kept);
      m.kernel.spreadKept(out, kept, marks, count);
    });
  };
}
