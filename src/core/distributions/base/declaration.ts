// A family's declaration, and the reading of a user's parameters by it.

import { type Rule, checkChoice, obeys, ruleError, unknownName, wrongType } from "../../checks/arguments.js";
import { INVERSION, KernelLaw, NO_PARAMETER } from "../../kernel/index.js";
import type { Traits } from "./scalar.js";

export interface Parameter {
  readonly name: string;
  readonly rule: Rule;
  /** Left out if the parameter is required. */
  readonly default?: number;
  /** Another parameter that says the same thing, and so cannot be given with this one. */
  readonly insteadOf?: string;
  /** The only method that reads it. */
  readonly onlyFor?: string;
}

/** A family's declaration. Its name is also that of its law in the kernel. */
export interface Law {
  readonly name: string;
  readonly summary: string;
  /** At most three in a family, in the order in which the kernel takes them. */
  readonly parameters: readonly Parameter[];
  readonly discrete?: boolean;
  /** Named methods, in the order in which the kernel numbers them. */
  readonly methods?: readonly string[];
  /** What is wrong with parameters that are each valid alone. It mirrors `firstInadmissible` in the kernel. */
  readonly findConflict?: (a: number, b: number, c: number) => string | false;
  /** What is wrong with parameters for a named method. */
  readonly findMethodConflict?: (values: readonly number[], method: string) => string | false;
  /** For a family whose draw in a plain trial is a formula in one standard draw, and needs no buffer of its own. */
  readonly fromStandard?: {
    readonly name: "normal" | "uniform" | "exponential";
    readonly formula: (standard: number, a: number, b: number, c: number) => number;
  };
  /** Whether it is symmetric at all parameters. */
  readonly symmetric?: boolean;
  /** Whether its density is constant. */
  readonly hasFlatDensity?: boolean;
}

/** Refuses parameters that are missing or do not go together. `given` has one bit for each. */
export function checkGiven(call: string, law: Law, given: number, method: string | undefined): void {
  const { parameters } = law;
  for (let i = 0; i < parameters.length; i++) {
    const { name, rule, default: usual, insteadOf, onlyFor } = parameters[i];
    if (!(given & (1 << i))) {
      if (usual === undefined) throw wrongType(call, name, rule.text, undefined);
    } else if (insteadOf && given & (1 << parameters.findIndex((other) => other.name === insteadOf))) {
      throw new TypeError(`${call}: give ${insteadOf} or ${name}, not both`);
    } else if (onlyFor && onlyFor !== method) {
      throw new TypeError(`${call}: ${name} needs method "${onlyFor}"`);
    }
  }
}

/** A declaration, with its law in the kernel. */
export class LawHandle extends KernelLaw {
  readonly traits: Traits;
  readonly methods: readonly string[];
  /** The names that a call by position would have meant. */
  readonly usualNames: readonly string[];
  // Declarations differ in shape, so V8 reads them slowly. These are what a call for one draw needs of them.
  readonly names: readonly string[];
  readonly rules: readonly Rule[];
  readonly defaults: readonly number[];
  readonly findConflict: Law["findConflict"];
  /** The places of its scale and rate, if it has a shape that can make its tails extreme. */
  readonly scales: readonly number[];
  /** A set of given parameters that has passed `checkGiven` with no method. */
  #passed = -1;

  constructor(readonly law: Law) {
    super(law.name);
    this.traits = { values: law.discrete ? "whole" : "continuous" };
    this.methods = [...(law.methods ?? []), "inversion"];
    this.usualNames = law.parameters.flatMap(({ name, insteadOf, onlyFor }) => (insteadOf || onlyFor ? [] : name));
    this.names = law.parameters.map(({ name }) => name);
    const isShaped = this.takes("shape") || this.takes("df");
    this.scales = this.names.flatMap((name, i) => (isShaped && (name === "scale" || name === "rate") ? i : []));
    this.rules = law.parameters.map(({ rule }) => rule);
    this.findConflict = law.findConflict;
    this.defaults = [0, 1, 2, 3].map((i) => law.parameters[i]?.default ?? NO_PARAMETER);
  }

  takes(name: string): boolean {
    return name === "method" || this.names.includes(name);
  }

  /** `checkGiven`, which a loop that names the same parameters each time pays for once. */
  checkGiven(call: string, given: number, method?: string): void {
    if (given !== this.#passed || method) checkGiven(call, this.law, given, method);
    if (!method) this.#passed = given;
  }

  /** Checks named parameters, and writes the first three `values`. Returns the kernel's number for their method. */
  read(params: Record<string, unknown>, values: number[]): number {
    const { name: call, names, rules, defaults } = this;
    values[0] = defaults[0];
    values[1] = defaults[1];
    values[2] = defaults[2];
    let given = 0;
    let method: string | undefined;
    for (const name in params) {
      const value = params[name];
      let index = names.length - 1;
      while (index >= 0 && names[index] !== name) index--;
      if (index < 0 && name !== "method") throw unknownName(call, [...names, "method"], name);
      if (value === undefined) continue;
      if (index < 0) {
        method = checkChoice(call, name, this.methods, value);
        continue;
      }
      if (!obeys(rules[index], value)) throw ruleError(call, name, rules[index], value);
      values[index] = value + 0;
      given |= 1 << index;
    }
    this.checkGiven(call, given, method);
    const conflict =
      this.findConflict?.(values[0], values[1], values[2]) || (method && this.law.findMethodConflict?.(values, method));
    if (conflict) throw new RangeError(`${call}: ${conflict}`);
    return !method ? 0 : method === "inversion" ? INVERSION : this.methods.indexOf(method) + 1;
  }
}
