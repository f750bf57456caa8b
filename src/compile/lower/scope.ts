// Variables, and the regions that `break`, `continue` and `return` lead out of.

import type { Function as FunctionNode, Identifier, Node } from "acorn";
import type { Builder } from "../values/builder.js";
import type { Spread } from "../values/objects.js";
import { type Cell, Unknown, type Value } from "../values/values.js";
import type { Region } from "./regions.js";

/** A region that a statement can leave. A loop has two, and a function one. */
export interface Target {
  readonly region: Region;
  readonly by: "break" | "continue" | "return";
  /** The labels that lead to it, with "" for none. */
  readonly names: readonly string[];
}

/** What a function may use without declaring it. library/ has the only one. */
export interface Library {
  readonly globals: Readonly<Record<string, Value>>;
  /** A method of arrays, bound to this value; or nothing, if it is no array or has no such method. */
  methodOf(b: Builder, object: Value, name: string): Value;
  /** An array of these items, of which some may be spreads. */
  arrayOf(b: Builder, items: readonly (Value | Spread)[]): Value;
}

/** What all the scopes of one text share. */
export interface Source {
  readonly text: string;
  readonly library: Library;
  /** The value of a name from outside the text. */
  lookUp(b: Builder, name: string): Value;
  /** The value of a function that is written in a scope. Its body is statements, of which expressions know nothing. */
  closureOf(node: FunctionNode, scope: Scope): Value;
}

const UNSET = new Unknown("this variable is used before its declaration; declare it first");

export class Scope {
  readonly #variables = new Map<string, { cell: Cell; isConstant: boolean }>();

  constructor(
    readonly b: Builder,
    readonly source: Source,
    readonly parent: Scope | undefined,
    /** Innermost first. */
    readonly targets: readonly Target[],
  ) {}

  inner(target?: Target): Scope {
    return new Scope(this.b, this.source, this, target ? [target, ...this.targets] : this.targets);
  }

  /** Makes a node the place that errors point at. */
  at(node: Node): Builder {
    this.b.place = { text: this.source.text, node };
    return this.b;
  }

  has(name: string): boolean {
    return this.#variables.has(name) || (this.parent?.has(name) ?? false);
  }

  #find(name: string): { cell: Cell; isConstant: boolean } {
    return (
      this.#variables.get(name) ??
      (this.parent
        ? this.parent.#find(name)
        : this.b.refuse(
            `\`${name}\` is from outside the function, and cannot be assigned; declare a variable inside it`,
          ))
    );
  }

  declare(name: string, isConstant: boolean): void {
    this.#variables.set(name, { cell: this.b.cell(UNSET), isConstant });
  }

  define(name: string, isConstant: boolean, value: Value): void {
    this.#variables.set(name, { cell: this.b.cell(value), isConstant });
  }

  /** Gives each of its variables a new cell, as each iteration of a `for` loop has its own. */
  renewed(): Scope {
    const next = new Scope(this.b, this.source, this.parent, this.targets);
    for (const [name, { cell, isConstant }] of this.#variables)
      next.#variables.set(name, { cell: this.b.cell(cell.value), isConstant });
    return next;
  }

  read(name: string): Value {
    return this.has(name) ? this.b.read(this.#find(name).cell) : this.source.lookUp(this.b, name);
  }

  /** Sets a variable at its declaration. */
  initialise(name: string, value: Value): void {
    this.b.write(this.#find(name).cell, value);
  }

  assign(node: Identifier, value: Value): void {
    const { name } = node;
    this.at(node);
    const { cell, isConstant } = this.#find(name);
    if (cell.value === UNSET) this.b.read(cell);
    if (isConstant) this.b.refuse(`\`${name}\` is a constant; declare it with \`let\``);
    this.b.write(cell, value);
  }
}
