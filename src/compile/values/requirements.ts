// What one attempt at lowering a function finds that the next must do. A site is the expression that makes an array or an object.

import type { Node } from "acorn";
import type { Place } from "../syntax/errors.js";
import type { Identity } from "./values.js";

/** Ways to avoid unrolling that most functions gain by, and that a few cannot be compiled with. */
export type Shortcut = "filters vary in length" | "objects are carried round loops";

export class Requirements {
  /** The sites whose arrays are in memory, and those whose arrays' length differs between trials. */
  readonly stored = new Set<Node>();
  readonly varying = new Set<Node>();
  /** For the sites of objects: the fields that are in memory. */
  readonly storedFields = new Map<Node, Set<string>>();
  /** The sites of objects whose fields differ between trials. */
  readonly dictionaries = new Set<Node>();
  /** The loops that must be unrolled, with what to say if they cannot be; or, if it is for an array's length, that array's site. */
  readonly unrolled = new Map<Node, { place: Place; reason: string; site?: Node }>();
  /** The distributions that the function's text builds, by their calls. */
  readonly built = new Map<string, Identity>();
  readonly shortcutsTaken = new Set<Shortcut>();
  readonly #parts = new Map<Node, Map<string, Node>>();
  steps = 0;

  constructor(readonly barred: readonly Shortcut[] = []) {}

  /** A node of its own for something that an expression does besides, such as the loop in a call of `map`. */
  partOf(node: Node, role: string): Node {
    const parts = this.#parts.get(node) ?? new Map<string, Node>();
    this.#parts.set(node, parts);
    if (!parts.has(role)) parts.set(role, { ...node });
    return parts.get(role) as Node;
  }

  mayTake(shortcut: Shortcut): boolean {
    if (!this.barred.includes(shortcut)) this.shortcutsTaken.add(shortcut);
    return this.shortcutsTaken.has(shortcut);
  }

  /** Lets the arrays of a site differ in length, so that no loop need be unrolled for them. */
  letVary(site: Node): never {
    this.varying.add(site);
    for (const [loop, need] of this.unrolled) if (need.site === site) this.unrolled.delete(loop);
    throw new Restart();
  }
}

/** Thrown to lower the function again, with a new requirement. */
export class Restart {}
