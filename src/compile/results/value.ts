// The result of a direct call, which is written as a row of numbers and read back as any data.

import { mayOverlap } from "../../studies/simulate/each/arrays.js";
import type { Operand } from "../ir/instructions.js";
import type { Builder } from "../lower/builder.js";
import type { List } from "../lower/lists.js";
import { ObjectValue } from "../lower/objects.js";
import { type Local, isLocal } from "../lower/slots.js";
import { isBuiltText } from "../lower/text.js";
import { demand, tabulateOptions } from "../lower/unions.js";
import {
  HOLE,
  NUMERAL,
  Type,
  Union,
  type Value,
  alternativeOf,
  isBoolean,
  isConstant,
  isPastEnd,
  optionsOf,
  payloadOf,
  titleOf,
} from "../plan/values.js";
import { type Maker, type ResultWriter, isContainer, where } from "./row.js";

/** What one call has left. */
interface Call {
  readonly row: Float64Array;
  /** The arrays and objects among its arguments. */
  readonly given: readonly object[];
  /** Those of its result that have been read so far, by their identities. */
  readonly made: Map<string, unknown>;
}

type Part = (call: Call) => unknown;

/** Makes a value of JavaScript's from a row, and from the arrays and objects among the arguments. */
export type Reader = (row: Float64Array, given: readonly object[]) => unknown;

class PartMaker implements Maker<Part> {
  readonly isExact = true;
  readonly #places: Map<Value, number>;
  readonly #identities = new Type();
  /** For each site, the last object in the result that may come from it. */
  readonly #byOrigin = new Map<unknown, Local>();

  constructor(
    readonly b: Builder,
    readonly writer: ResultWriter,
    given: readonly Local[],
  ) {
    this.#places = new Map(given.map((object, i) => [object, i]));
  }

  isLeaf(option: Value): boolean {
    return this.#places.has(option) || !isContainer(option);
  }

  #readerOf(option: Value, payload: number): Part {
    const place = this.#places.get(option);
    if (place !== undefined) return ({ given }) => given[place];
    if (isPastEnd(option)) return () => undefined;
    if (isConstant(option) || option === HOLE) return () => option;
    if (isBoolean(option)) return ({ row }) => row[payload] === 1;
    return alternativeOf(option) === NUMERAL ? ({ row }) => String(row[payload]) : ({ row }) => row[payload];
  }

  leaf(given: Value, path: string): Part {
    const { b, writer } = this;
    const describe = (option: Value): string =>
      `the function returns ${titleOf(option)}${where(path)}; return numbers, booleans and text of a known set`;
    const isData = (option: Value): boolean =>
      this.#places.has(option) || !(option instanceof ObjectValue || isBuiltText(option));
    const value = demand(b, given, isData, describe);
    const tag = value instanceof Union ? writer.write(value.tag) : undefined;
    const payload = payloadOf(value) === undefined ? 0 : writer.write(payloadOf(value) as Operand);
    const readers = optionsOf(value).map((option) => this.#readerOf(option, payload));
    return (call) => readers[tag === undefined ? 0 : call.row[tag]](call);
  }

  /** A loop may have given two names a copy each, which it must not if both are returned. */
  #observeRepeats(object: Local): void {
    for (const origin of object.slots.allocation.origins) {
      const earlier = this.#byOrigin.get(origin);
      if (earlier) for (const { slots } of [earlier, object]) slots.observe(this.b);
      this.#byOrigin.set(origin, object);
    }
  }

  /** One object in two places of the result is read once. */
  whole(value: Value, contents: Part): Part {
    const { b, writer } = this;
    const originalOf = (option: Value): Value => (option as ObjectValue).original ?? option;
    for (const option of optionsOf(value)) {
      this.#identities.addAllOf(originalOf(option));
      if (isLocal(option)) this.#observeRepeats(option);
    }
    const [site, row] = [
      (option: Value) => this.#identities.tagOf(originalOf(option)),
      (option: Value) => (isLocal(option) && option.slots.allocation.outlives ? option.payload : 0),
    ].map((operandOf) => tabulateOptions(b, value, operandOf) as Operand);
    const [siteAt, rowAt] = [site, row].map((operand) =>
      typeof operand === "number" ? undefined : writer.write(operand),
    );
    return (call) => {
      const identity = `${siteAt === undefined ? site : call.row[siteAt]} ${rowAt === undefined ? row : call.row[rowAt]}`;
      if (!call.made.has(identity)) call.made.set(identity, contents(call));
      return call.made.get(identity);
    };
  }

  number(column: number): Part {
    return ({ row }) => row[column];
  }

  array(items: Part[], _path: string, { arrayKind }: List): Part {
    return (call) => {
      const array = new globalThis[arrayKind](items.length) as unknown[];
      items.forEach((read, i) => {
        const item = read(call);
        if (item !== HOLE) array[i] = item;
      });
      return array;
    };
  }

  object(keys: readonly string[], items: Part[]): Part {
    return (call) => Object.fromEntries(keys.map((key, i) => [key, items[i](call)]));
  }
}

const overlap = (one: object, other: object): boolean =>
  ArrayBuffer.isView(one) && ArrayBuffer.isView(other) && one.buffer === other.buffer && mayOverlap(one, other);

function replaceContents(target: object, contents: object): void {
  if (Array.isArray(target)) {
    target.length = 0;
    target.length = (contents as unknown[]).length;
  }
  Object.assign(target, contents);
}

/** Writes any result of a direct call, and what the call has left in the arrays and objects among its arguments. */
export function writeValue(writer: ResultWriter, result: Value, objects: readonly Local[]): Reader {
  const maker = new PartMaker(writer.b, writer, objects);
  const read = writer.part(maker, result, "", 0);
  const changes = objects.map(
    (object, i) => object.slots.isChanged && writer.contents(maker, object, `argument ${i}`, 0),
  );
  return (row, given) => {
    const call = { row, given, made: new Map() };
    if (given.some((one, i) => changes[i] && given.some((other) => other !== one && overlap(one, other))))
      throw new TypeError("a compiled function cannot change an argument that shares memory with another; pass a copy");
    changes.forEach((change, i) => change && replaceContents(given[i], change(call) as object));
    return read(call);
  };
}
