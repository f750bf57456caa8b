// Draws from a family whose parameters change with every draw.

import { type Rule, ruleError, checkNames, checkNumber } from "../../checks/arguments.js";
import { machine } from "../../kernel/machine.js";
import { checkGiven } from "./family.js";
import type { LawHandle } from "./law.js";

/** The address of each parameter's values. */
export type ParameterValues = [number, number, number];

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
    const given = parameters.reduce((bits, { name }, i) => (named[name] === undefined ? bits : bits | (1 << i)), 0);
    checkGiven(call, handle.law, given, undefined);
    this.columns = parameters.map(({ name, rule, default: usual }) => {
      const value = named[name] === undefined ? usual : named[name];
      return typeof value === "number" ? checkNumber(call, name, rule, value) : read(name, value, rule);
    });
  }

  /** Reserves an array of `count` values for each parameter. `place` gives the address of those that vary. */
  reserveParameters(count: number, place: (column: T) => number): ParameterValues {
    const [a, b = a, c = a] = this.columns.map((column) =>
      typeof column === "number" ? machine().repeat(column, count) : place(column),
    );
    return [a, b, c];
  }

  /** Throws at the first element with invalid parameters. `where` says which one that is. */
  check(layout: ParameterValues, count: number, where: (name: string, index: number) => string): void {
    const m = machine();
    const { parameters, findConflict } = this.handle.law;
    parameters.forEach(({ name, rule }, i) => {
      if (typeof this.columns[i] === "number") return;
      const index = m.kernel.firstOutside(layout[i], count, rule.min, rule.max, rule.whole);
      if (index >= 0) throw ruleError(this.call, where(name, index), rule, m.at(layout[i], index));
    });
    if (!findConflict) return;
    const index = m.kernel.firstInadmissible(this.handle.address, count, ...layout);
    if (index < 0) return;
    const values = layout.map((address) => m.at(address, index));
    throw new RangeError(`${this.call}: in ${where("parameters", index)}, ${findConflict(values, undefined)}`);
  }

  /** The parameters may be overwritten. */
  fill(layout: ParameterValues, out: number, count: number): void {
    machine().kernel.fillVarying(this.handle.address, out, count, ...layout);
  }
}
