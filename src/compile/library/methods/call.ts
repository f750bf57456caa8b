// What every method of an array gets, and the steps that many share.

import type { Operand } from "../../ir/instructions.js";
import type { Builder } from "../../lower/builder.js";
import type { List } from "../../lower/lists.js";
import { branch } from "../../lower/regions.js";
import { narrow, numberOf, testOptions } from "../../lower/unions.js";
import { type Value, isUndefined } from "../../plan/values.js";

/** A call of a method. `self` is the array as its callbacks get it. */
export interface Call<Self extends List = List> {
  readonly b: Builder;
  readonly list: Self;
  readonly self: Value;
}

export type Method<Self extends List> = (call: Call<Self>, ...args: Value[]) => Value;

/** A number as JavaScript takes a position or a count: cut to a whole one, with 0 for NaN, and `usual` for `undefined`. */
export function wholeOf(b: Builder, given: Value, usual: Operand = 0): Operand {
  function cut(): Operand {
    const whole = b.calculate(
      "Trunc",
      numberOf(
        b,
        narrow(given, (option) => !isUndefined(option)),
      ),
    );
    return b.calculate("Select", whole, whole, 0);
  }
  return branch(b, testOptions(b, given, isUndefined), () => usual, cut) as Operand;
}

/** An index as `slice` takes it: counted from the end if it is negative, and within the array. */
export function placeOf({ b, list }: Call, given: Value, usual: Operand): Operand {
  if (given === undefined) return usual;
  const length = list.length(b);
  const whole = b.knownSize(wholeOf(b, given, usual));
  return branch(
    b,
    b.calculate("Less", whole, 0),
    () => b.calculate("Max", b.calculate("Add", length, whole), 0),
    () => (whole === 0 ? 0 : b.calculate("Min", whole, length)),
  ) as Operand;
}
