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
    const { names, rules, defaults } = handle;
    const named = checkNames(call, names, params as Record<string, unknown>);
    const columns = new Array<unknown>(names.length);
    let given = 0;
    for (let i = 0; i < names.length; i++) {
      const value = named[names[i]];
      columns[i] = value === undefined ? defaults[i] : value;
      if (value !== undefined) given |= 1 << i;
    }
    handle.checkGiven(call, given);
    for (let i = 0; i < names.length; i++) {
      if (typeof columns[i] === "number") checkNumber(call, names[i], rules[i], columns[i]);
      else columns[i] = read(names[i], columns[i], rules[i]);
    }
    this.columns = columns as (number | T)[];
  }

  /** Reserves an array of `count` values for each parameter. `place` reserves those that vary. */
  reserveParameters(count: number, place: (column: T, name: string) => Span): ParameterValues {
    const { columns, handle } = this;
    const spans = new Array<Span>(3);
    for (let i = 0; i < 3; i++) {
      if (i >= columns.length) spans[i] = spans[0];
      else if (typeof columns[i] === "number") spans[i] = reserve(count).fill(columns[i] as number);
      else spans[i] = place(columns[i] as T, handle.names[i]);
    }
    return spans as unknown as ParameterValues;
  }

  /** Throws at the first element with invalid parameters. `where` says which one that is. */
  check(given: ParameterValues, where: (name: string, index: number) => string): void {
    const { names, rules, findConflict } = this.handle;
    for (let i = 0; i < names.length; i++) {
      const index = typeof this.columns[i] === "number" ? -1 : firstBreaking(given[i], rules[i]);
      if (index >= 0) throw ruleError(this.call, where(names[i], index), rules[i], given[i].at(index));
    }
    for (const place of this.handle.scales) {
      const column = this.columns[place];
      if (typeof column === "number" && isOrdinary(column)) continue;
      const first = kernel.firstOutside(given[place], LEAST_ORDINARY, MOST_ORDINARY, false);
      for (let i = first; i >= 0 && i < given[place].length; i++) {
        if (isOrdinary(given[place].at(i))) continue;
        const values = [...given.map((each) => each.at(i)), NO_PARAMETER];
        checkScale(this.call, this.handle, values, place, where(names[place], i));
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
