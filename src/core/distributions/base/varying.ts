// Draws from a family whose parameters change with every draw.

import { type Rule, checkNames, checkNumber, ruleError } from "../../checks/arguments.js";
import { firstBreaking } from "../../checks/arrays.js";
import { NO_PARAMETER, type ParameterValues, type Span, kernel, reserve } from "../../kernel/index.js";
import { type LawHandle, checkGiven } from "./declaration.js";
import { LEAST_ORDINARY, MOST_ORDINARY, checkScale, isOrdinary, scalesOf } from "./scales.js";

/** A family with, for each parameter, a number or something of type T that gives one per draw. */
export class Varying<T> {
  readonly columns: (number | T)[];

  constructor(
    readonly call: string,
    readonly handle: LawHandle,
    params: unknown,
    read: (name: string, value: unknown, rule: Rule) => T,
  ) {
    const { parameters } = handle.law;
    const named = checkNames(
      call,
      parameters.map(({ name }) => name),
      params as Record<string, unknown>,
    );
    const present = parameters.reduce((bits, { name }, i) => (named[name] === undefined ? bits : bits | (1 << i)), 0);
    checkGiven(call, handle.law, present, undefined);
    this.columns = parameters.map(({ name, rule, default: usual }) => {
      const value = named[name] === undefined ? usual : named[name];
      return typeof value === "number" ? checkNumber(call, name, rule, value) : read(name, value, rule);
    });
  }

  /** Reserves an array of `count` values for each parameter. `place` reserves those that vary. */
  reserveParameters(count: number, place: (column: T) => Span): ParameterValues {
    const [a, b = a, c = a] = this.columns.map((column) =>
      typeof column === "number" ? reserve(count).fill(column) : place(column),
    );
    return [a, b, c];
  }

  /** Throws at the first element with invalid parameters. `where` says which one that is. */
  check(given: ParameterValues, where: (name: string, index: number) => string): void {
    const { parameters, findConflict } = this.handle.law;
    parameters.forEach(({ name, rule }, i) => {
      if (typeof this.columns[i] === "number") return;
      const index = firstBreaking(given[i], rule);
      if (index >= 0) throw ruleError(this.call, where(name, index), rule, given[i].at(index));
    });
    for (const place of scalesOf(this.handle)) {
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
