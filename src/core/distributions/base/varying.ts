// Draws from a family whose parameters change with every draw.

import { type Rule, checkNames, checkNumber, ruleError } from "../../checks/arguments.js";
import { firstBreaking } from "../../checks/arrays.js";
import { NO_PARAMETER, type ParameterValues, type Span, kernel, reserve } from "../../kernel/index.js";
import type { LawHandle } from "./declaration.js";
import { LEAST_ORDINARY, MOST_ORDINARY, checkScale, isOrdinary } from "./scales.js";

/** A family with, for each parameter, a number or something of type T that gives one per draw. */
export class Varying<T> {
  readonly columns: (number | T)[];

  constructor(
    readonly call: string,
    readonly handle: LawHandle,
    params: unknown,
    read: (name: string, value: unknown, rule: Rule) => T,
  ) {
    const { names, law } = handle;
    const named = checkNames(call, names, params as Record<string, unknown>);
    const values = names.map((name) => named[name]);
    handle.checkGiven(
      call,
      values.reduce<number>((bits, value, i) => (value === undefined ? bits : bits | (1 << i)), 0),
    );
    this.columns = law.parameters.map(({ name, rule, default: usual }, i) => {
      const value = values[i] === undefined ? usual : values[i];
      return typeof value === "number" ? checkNumber(call, name, rule, value) : read(name, value, rule);
    });
  }

  /** Reserves an array of `count` values for each parameter. `place` reserves those that vary. */
  reserveParameters(count: number, place: (column: T) => Span): ParameterValues {
    const spans = this.columns.map((column) =>
      typeof column === "number" ? reserve(count).fill(column) : place(column),
    );
    return [spans[0], spans.at(1) ?? spans[0], spans.at(2) ?? spans[0]];
  }

  /** Throws at the first element with invalid parameters. `where` says which one that is. */
  check(given: ParameterValues, where: (name: string, index: number) => string): void {
    const { parameters, findConflict } = this.handle.law;
    for (let i = 0; i < parameters.length; i++) {
      const { name, rule } = parameters[i];
      const index = typeof this.columns[i] === "number" ? -1 : firstBreaking(given[i], rule);
      if (index >= 0) throw ruleError(this.call, where(name, index), rule, given[i].at(index));
    }
    for (const place of this.handle.scales) {
      const column = this.columns[place];
      if (typeof column === "number" && isOrdinary(column)) continue;
      const first = kernel.firstOutside(given[place], LEAST_ORDINARY, MOST_ORDINARY, false);
      for (let i = first; i >= 0 && i < given[place].length; i++) {
        if (isOrdinary(given[place].at(i))) continue;
        const values = [...given.map((each) => each.at(i)), NO_PARAMETER];
        checkScale(this.call, this.handle, values, place, where(parameters[place].name, i));
      }
    }
    if (!findConflict) return;
    const index = this.handle.firstConflict(given);
    if (index < 0) return;
    const values = given.map((column) => column.at(index));
    throw new RangeError(
      `${this.call}: in ${where("parameters", index)}, ${findConflict(values[0], values[1], values[2])}`,
    );
  }
}
