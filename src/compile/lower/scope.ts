// The variables of one call, and the regions that `break`, `continue` and `return` lead out of.

import type { AnyNode, Function as FunctionNode, Identifier, Node } from "acorn";
import type { Bound, Variable } from "../bind/bind.js";
import type { Cell } from "../plan/sites.js";
import { Unreadable, type Value } from "../plan/values.js";
import type { Builder } from "./builder.js";
import type { Spread } from "./objects.js";
import type { Region } from "./regions.js";
import { stateOf } from "./state.js";

/** A region that a statement can leave. A loop has two, and a function one. */
export interface Target {
  readonly region: Region;
  readonly by: "break" | "continue" | "return";
  /** The labels that lead to it, with "" for none. */
  readonly names: readonly string[];
}

/** What a function may use without declaring it. library/ has the only one. */
export interface Library {
  readonly globals: ReadonlyMap<string, Value>;
  /** The method of this name, if the value is an array or text. */
  methodOf(b: Builder, object: Value, name: string): Value;
  /** An array of these items, of which some may be spreads. */
  arrayOf(b: Builder, items: readonly (Value | Spread)[]): Value;
  /** The same for `new Array(length).fill(value)`, which never has an empty slot. */
  filledArray(b: Builder, length: Value, value: Value): Value;
}

/** A text, with all that its names may mean. */
export interface Source {
  readonly bound: Bound;
  readonly library: Library;
  /** Whether it has a name from outside, and that name's value. */
  has(name: string): boolean;
  lookUp(b: Builder, name: string): Value;
}

/** What patterns need of expressions, and those of statements. */
export interface Lowerer {
  evaluate(node: AnyNode, scope: Scope): Value;
  closureOf(node: FunctionNode, scope: Scope): Value;
}

const UNSET = new Unreadable("this variable is used before its declaration; declare it first");

export class Scope {
  constructor(
    readonly b: Builder,
    readonly source: Source,
    readonly lowerer: Lowerer,
    /** The cell that each variable has now. A block that is lowered again gets new ones. */
    readonly cells: Map<Variable, Cell>,
    /** What `this` means. */
    readonly self: Value,
    /** Innermost first. */
    readonly targets: readonly Target[],
  ) {}

  within(target: Target): Scope {
    return new Scope(this.b, this.source, this.lowerer, this.cells, this.self, [target, ...this.targets]);
  }

  /** Makes a node the place that errors point at. */
  at(node: Node): Builder {
    this.b.place = { text: this.source.bound.text, node };
    return this.b;
  }

  evaluate(node: AnyNode): Value {
    return this.lowerer.evaluate(node, this);
  }

  variablesOf(node: Node): readonly Variable[] {
    return this.source.bound.declared.get(node) ?? [];
  }

  /** Gives a variable a new cell. */
  define(variable: Variable, value: Value): void {
    this.cells.set(variable, this.b.cell(variable, value));
  }

  /** Starts the variables of a block, a loop or a function. */
  declare(node: Node): void {
    this.at(node);
    for (const variable of this.variablesOf(node)) this.define(variable, variable.isHoisted ? undefined : UNSET);
  }

  /** Makes the functions that are declared there. */
  hoist(node: Node): void {
    for (const variable of this.variablesOf(node)) {
      const closure = variable.declaration && this.lowerer.closureOf(variable.declaration, this);
      if (closure) (this.cells.get(variable) as Cell).value = closure;
    }
  }

  /** Whether a name is neither declared, nor JavaScript's own, nor given. */
  lacks(node: Identifier): boolean {
    const { bound, library, has } = this.source;
    return !bound.variables.has(node) && !library.globals.has(node.name) && !has(node.name);
  }

  cellOf(node: Identifier): Cell | undefined {
    const variable = this.source.bound.variables.get(node);
    return variable && this.cells.get(variable);
  }

  read(node: Identifier): Value {
    const { bound, library, lookUp } = this.source;
    const variable = bound.variables.get(node);
    if (variable) return this.at(node).read(this.cells.get(variable) as Cell);
    return library.globals.has(node.name) ? library.globals.get(node.name) : lookUp(this.at(node), node.name);
  }

  /** Sets a variable at its declaration. Where nothing can have seen it unset, no region need know. */
  initialise(node: Identifier, value: Value): void {
    const variable = this.source.bound.variables.get(node) as Variable;
    const cell = this.cells.get(variable) as Cell;
    if (cell.value !== UNSET || variable.isReachedFromAside) this.b.write(cell, value);
    else this.b.start(cell, value);
  }

  assign(node: Identifier, value: Value): void {
    const b = this.at(node);
    const variable = this.source.bound.variables.get(node);
    if (!variable)
      return b.refuse(
        `\`${node.name}\` is from outside the function, and cannot be assigned; declare a variable inside it`,
      );
    const cell = this.cells.get(variable) as Cell;
    if (cell.value === UNSET) b.read(cell);
    if (variable.isConstant) b.refuse(`\`${node.name}\` is a constant; declare it with \`let\``);
    stateOf(b).write(b, cell, value);
  }
}
