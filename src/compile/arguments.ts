// The arguments of a function: their shapes, for each of which it gets a program, and the values that lowering makes of those.

import type { AnyNode } from "acorn";
import { wrongType } from "../core/checks/arguments.js";
import { typedKind } from "../core/checks/arrays.js";
import { isPlainObject } from "./bind/params.js";
import type { Operand } from "./ir/instructions.js";
import { DRAW } from "./library/draws.js";
import type { Builder } from "./lower/builder.js";
import { newObject } from "./lower/entries.js";
import { LocalList } from "./lower/lists.js";
import { forEachIndex } from "./lower/loops.js";
import type { Local } from "./lower/slots.js";
import { type ArrayKind, TYPED_KINDS } from "./lower/typed.js";
import { asBoolean } from "./lower/unions.js";
import { MOST_IN_MEMORY } from "./plan/allocations.js";
import { HOLE, type Value } from "./plan/values.js";

/** What an argument is like. Its numbers come one after another in a row of inputs. */
export type Shape =
  | "number"
  | "boolean"
  | "undefined"
  | "hole"
  | "draw"
  | { row: number; kind?: ArrayKind }
  | { items: Shape[] }
  | { fields: [string, Shape][] }
  /** An array or an object that has come before, by its place among those. */
  | { same: number };

const DEEPEST = 8;
/** Each part of an argument but a row of numbers takes instructions of its own. */
const MOST_PARTS = 16000;
/** A longer row is read by a loop, into memory. */
const LONGEST_IN_REGISTERS = 64;

/** The arguments of a direct call. */
export class Arguments {
  readonly shapes: Shape[];
  readonly numbers: number[] = [];
  /** Its arrays and objects, each with its place. */
  readonly objects = new Map<object, number>();
  #parts = 0;

  constructor(args: readonly unknown[]) {
    this.shapes = args.map((argument) => this.#shapeOf(argument, 0));
  }

  #shapeOf(argument: unknown, depth: number): Shape {
    if (argument === undefined) return "undefined";
    if (typeof argument === "number" || typeof argument === "boolean") {
      this.numbers.push(Number(argument));
      return typeof argument as Shape;
    }
    const same = this.objects.get(argument as object);
    if (same !== undefined) return { same };
    const isList = Array.isArray(argument) || TYPED_KINDS.includes(typedKind(argument) as never);
    const items = argument as unknown[];
    const isRow = isList && items.length <= MOST_IN_MEMORY && items.findIndex((item) => typeof item !== "number") < 0;
    const isObject = isList || isPlainObject(argument);
    if (isObject && !isRow) this.#parts += isList ? items.length : Object.keys(items).length;
    if (
      !isObject ||
      depth >= DEEPEST ||
      this.#parts > MOST_PARTS ||
      this.numbers.length + (isRow ? items.length : 0) > MOST_IN_MEMORY
    ) {
      const rule = `a number, a boolean, or arrays and plain objects of those, with at most ${MOST_IN_MEMORY} numbers in arrays and ${MOST_PARTS} other parts`;
      throw wrongType("a compiled function", "each argument", rule, argument);
    }
    this.objects.set(items, this.objects.size);
    if (isRow) {
      for (let i = 0; i < items.length; i++) this.numbers.push(items[i] as number);
      return { row: items.length, kind: (typedKind(items) ?? "Array") as ArrayKind };
    }
    if (isList)
      return { items: Array.from(items, (item, i) => (i in items ? this.#shapeOf(item, depth + 1) : "hole")) };
    if (Object.getOwnPropertyNames(items).length > Object.keys(items).length)
      throw wrongType("a compiled function", "each argument", "an object whose fields are all enumerable", argument);
    return { fields: Object.entries(items).map(([name, item]) => [name, this.#shapeOf(item, depth + 1)]) };
  }
}

/** The values of some arguments, and the arrays and objects among them, in the order of `Arguments`. */
export function readArguments(b: Builder, shapes: readonly Shape[]): { values: Value[]; objects: Local[] } {
  const objects: Local[] = [];
  let columns = 0;
  const input = (): Operand => b.produce({ op: "Read", args: [], column: columns++ });
  function row(length: number, arrayKind: ArrayKind): LocalList {
    const list = LocalList.make(b, arrayKind, length > LONGEST_IN_REGISTERS, "argument");
    const column = columns;
    list.setLength(b, length);
    if (length <= LONGEST_IN_REGISTERS) for (let i = 0; i < length; i++) list.setElement(b, i, input());
    else
      forEachIndex(b, { role: "argument", to: length }, (i) =>
        list.setElement(b, i, b.produce({ op: "Read", args: [i], column })),
      );
    columns = column + length;
    return list;
  }
  function read(shape: Shape): Value {
    if (shape === "number" || shape === "boolean") return shape === "number" ? input() : asBoolean(input());
    if (typeof shape === "string") return { draw: DRAW, hole: HOLE, undefined }[shape];
    if ("same" in shape)
      return objects[shape.same] ?? b.refuse("an argument holds itself; pass arrays and objects that do not");
    const place = objects.length++;
    if ("row" in shape) objects[place] = row(shape.row, shape.kind ?? "Float64Array");
    else if ("items" in shape) objects[place] = LocalList.of(b, shape.items.map(read), "Array", "argument");
    else
      objects[place] = newObject(
        b,
        shape.fields.map(([name, part]) => [name, read(part)]),
      ) as Local;
    return objects[place];
  }
  const values = shapes.map(read);
  for (const { slots } of objects) slots.isChanged = false;
  return { values, objects };
}

/** The least that a pattern asks of its argument. */
export function shapeOfPattern(node: AnyNode | null): Shape {
  if (node?.type === "ArrayPattern") return { items: node.elements.map(shapeOfPattern) };
  if (node?.type !== "ObjectPattern") return "number";
  const named = node.properties.flatMap((part) => (part.type === "Property" ? [part] : []));
  return { fields: named.map(({ key, value }) => ["name" in key ? key.name : "", shapeOfPattern(value)]) };
}
