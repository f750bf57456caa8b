// The types that follow from that of a trial's result. The result of a trial's text is not known, and stays `any`.

import type { Summary } from "../statistics/summary.js";

/** The keys of any member of a union, and what those members have under one. */
type KeyOfAny<T> = T extends unknown ? keyof T : never;
type ValueOfAny<T, Key extends PropertyKey> = T extends unknown ? (Key extends keyof T ? T[Key] : never) : never;

/** Text is a Map from its names in a summary, and an array of them in draws. */
type ShapedText<Name, Leaf> = Leaf extends Summary ? Map<Name, Leaf> : (Name | null)[];

type ShapedValue<Value, Leaf> = [Value] extends [number | boolean]
  ? Leaf
  : [Value] extends [string]
    ? ShapedText<Value, Leaf>
    : [Value] extends [ArrayBufferView]
      ? Leaf[]
      : [Value] extends [ReadonlyMap<infer Key, infer Item>]
        ? Map<Key, Shaped<Item, Leaf>>
        : [Value] extends [readonly unknown[]]
          ? { -readonly [Index in keyof Value]-?: Shaped<Value[Index], Leaf> }
          : { [Key in KeyOfAny<Value>]: Shaped<ValueOfAny<Value, Key>, Leaf> };

/** A trial's result, with a `Leaf` in place of each number, whether or not every trial has that. */
export type Shaped<Result, Leaf> = unknown extends Result ? Result : ShapedValue<NonNullable<Result>, Leaf>;

type Within<Path extends string, Key> = Key extends string | number | boolean
  ? Path extends ""
    ? `${Key}`
    : `${Path}.${Key}`
  : never;

/** The name of each number in a result, such as "total", "loss.net" or "path[3]", and of each share, such as "champion.Foxes". */
export type Field<Result, Path extends string = ""> = unknown extends Result
  ? string
  : Result extends null | undefined
    ? never
    : Result extends number | boolean
      ? Path
      : Result extends string
        ? Within<Path, Result>
        : Result extends ReadonlyMap<infer Key, infer Item>
          ? Field<Item, Within<Path, Key>>
          : Result extends ArrayLike<infer Item>
            ? Field<Item, `${Path}[${number}]`>
            : { [Key in keyof Result]-?: Field<Result[Key], Within<Path, Key>> }[keyof Result];

/** The name of each field of text at the top of a result. */
export type TextField<Result> = {
  [Key in keyof Result & string]-?: NonNullable<Result[Key]> extends string ? Key : never;
}[keyof Result & string];

/** A trial's result as `given` and `derive` get it: as plain data, in which a typed array is an ordinary one. */
export type Recalled<Result> = unknown extends Result
  ? Result
  : Result extends ArrayBufferView
    ? number[]
    : Result extends ReadonlyMap<infer Key, infer Item>
      ? Map<Key, Recalled<Item>>
      : Result extends object
        ? { [Key in keyof Result]: Recalled<Result[Key]> }
        : Result;
