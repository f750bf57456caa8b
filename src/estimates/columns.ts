// A user's function as a step that turns a block of draws into a column of observations.

import { type Rule, checkFunction, isRecord, wrongType } from "../checks/arguments.js";
import { Callback } from "../distributions/base/callback.js";
import { type Point, type Span, keepingEngine, kernel, scoped } from "../kernel/index.js";
import type { BlockFunction } from "./types.js";

/** Writes one value for each point. */
export type Column = (out: Span, points: Span) => void;

/** A user's function of one point, or of a block, as a column whose values keep to a rule. */
export function columnOf(call: string, name: string, fn: unknown, rule: Rule): Column {
  const inBlocks = isRecord(fn) && "block" in fn;
  if (!inBlocks && typeof fn !== "function") throw wrongType(call, name, "a function or { block }", fn);
  const own = inBlocks ? checkFunction(call, `${name}.block`, fn.block) : fn;
  const callback = new Callback(call, name, own as (x: Point) => unknown, rule);
  if (!inBlocks) return (out, points) => callback.applyChecked(out, points);
  return (out, points) => {
    keepingEngine(() => (fn as unknown as BlockFunction).block(points.clone().view(), out.fill(NaN).view()));
    callback.check(out, points);
  };
}

/** Writes a column at the points whose mark is positive, without calling it at the others, which get 0. */
export function applyWhere(marks: Span, column: Column, out: Span, points: Span): void {
  if (kernel.allWithin(marks, Number.MIN_VALUE, Infinity)) return column(out, points);
  scoped(() => {
    const chosen = points.blank();
    const { kept } = kernel.acceptUnder(chosen, points, points.perPoint(0), marks);
    if (kept > 0) column(out.slice(0, kept), chosen.slice(0, kept));
    kernel.spreadKept(out, kept, marks);
  });
}
