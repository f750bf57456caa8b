// A user's function as a step that turns a block of draws into a column of observations.

import { type Rule, checkFunction, isRecord, wrongType } from "../../core/checks/arguments.js";
import type { Callback } from "../../core/distributions/base/callback.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { withReplays } from "../../core/distributions/base/replay.js";
import { ReplayedCallback, atPoint } from "../../core/distributions/base/replayed-callback.js";
import { fieldsOfRows, guardFields, rowAdvice } from "../../core/distributions/base/row-fields.js";
import type { Source } from "../../core/distributions/base/source.js";
import { type Point, type Span, keepingEngine, kernel, scoped } from "../../core/kernel/index.js";
import type { BlockFunction } from "../jobs/types.js";

/** Writes one value for each point. */
export type Column = (out: Span, points: Span) => void;

/** The compiler refuses a field of a row, but does not know that the row stands for a trial's result. */
function compiledOverRows(callback: Callback<Point>, fields: readonly string[]): Column {
  return (out, points) => {
    try {
      callback.apply(out, points);
    } catch (error) {
      // A failure at a point has a cause, and a refusal to compile has none.
      if (error instanceof Error && !error.cause)
        error.message += `\n${callback.call}: as for ${callback.name}, ${rowAdvice(fields)}`;
      throw error;
    }
    callback.check(out, points);
  };
}

/** A user's function of one point, or of a block, as a column whose values keep to a rule. `source` is what the points are draws of. */
export function columnOf(call: string, name: string, fn: unknown, rule: Rule, source?: Source): Column {
  const inBlocks = isRecord(fn) && "block" in fn;
  if (!inBlocks && typeof fn !== "function") throw wrongType(call, name, "a function or { block }", fn);
  const own = inBlocks ? checkFunction(call, `${name}.block`, fn.block) : source ? guardFields(fn, source) : fn;
  const callback = new ReplayedCallback(call, name, own as (x: Point) => unknown, rule);
  const fields = source ? fieldsOfRows(source) : [];
  if (compiledOf(fn) && fields.length > 0) return compiledOverRows(callback, fields);
  if (!inBlocks) return (out, points) => callback.applyChecked(out, points);
  const applyBlock: Column = (out, points) => {
    keepingEngine(() => (fn as unknown as BlockFunction).block(points.clone().view(), out.fill(NaN).view()));
    callback.check(out, points);
  };
  return withReplays(call, name, applyBlock, atPoint);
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
