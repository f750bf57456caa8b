// The types that follow from that of a trial's result. The result of a trial's text is not known, and stays `any`.

import type { Summary } from "../statistics/summary.js";

/** What a trial may return: a number, a boolean, text or no value, or arrays, objects and Maps of those. */
export type Outcome = number | boolean | string | null | undefined | object;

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

export interface Sensitivity<Name = string> {
  readonly field: Name;
  /** Spearman's correlation, or 0 if either field is constant. It is NaN if one is constant in just the trials that have both. */
  readonly correlation: number;
  /** The share of the variance that this field explains alone, in any shape. It is NaN if there is no finite variance. */
  readonly explained: number;
}

export interface SensitivityOptions<Name = string> {
  /** What to sort on. It is the size of the correlation by default. */
  by?: "correlation" | "explained";
  /** The fields to consider, such as the inputs. By default that is all the others. */
  among?: readonly Name[];
}

export interface SimulationResult<Result> {
  readonly n: number;
  /**
   * The shape of the trial's result, with a `Summary` in place of each number, whose `n` counts the trials that had one. Text is a `Map`
   * from each name to the `Summary` of "it was this name", commonest first.
   */
  readonly summary: Shaped<Result, Summary>;
  /** The same with every value, in the order of the trials: NaN for a missing number, and null for a missing name. Reading it is an error past 5e7 values in all. */
  readonly draws: Shaped<Result, Float64Array>;
  /**
   * The result of the trials that pass a test.
   * @example result.given(({ ruinedAt }) => ruinedAt !== null).summary.wealth[5].quantile(0.5);
   */
  given(test: (result: Recalled<Result>) => unknown): SimulationResult<Result>;
  /**
   * The summary of a function of each trial's result. It may return whatever a trial may.
   * @example result.derive(({ revenue, cost }) => revenue / cost).quantile(0.05);
   */
  derive<Derived extends Outcome>(
    fn: (result: Recalled<Result>) => Derived,
  ): Shaped<Derived, Summary> & { readonly warnings: string[] };
  /** How each other field goes with this one, strongest first: by its correlation, or by the share that it explains. */
  sensitivity(field: Field<Result>, options?: SensitivityOptions<Field<Result>>): Sensitivity<Field<Result>>[];
  /** Whether the run used up `n`, or met `until` first. */
  readonly stoppedBy: "n" | "error";
  /** Reasons not to trust a mean or its error. It is empty when all is well. */
  readonly warnings: string[];
}
