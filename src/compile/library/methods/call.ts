// What every method of an array gets.

import type { Operand } from "../../ir/instructions.js";
import { isMissing } from "../../lower/operators.js";
import { branch } from "../../lower/regions.js";
import type { Builder } from "../../values/builder.js";
import { numberOf } from "../../values/choose.js";
import type { List } from "../../values/lists.js";
import type { Value } from "../../values/values.js";

/** A call of a method. `self` is the array as its callbacks get it. */
export interface Call<Self extends List = List> {
  readonly b: Builder;
  readonly list: Self;
  readonly self: Value;
}

export type Method<Self extends List> = (call: Call<Self>, ...args: Value[]) => Value;

/** An index as `slice` takes it: whole, counted from the end if it is negative, and within the array. */
export function placeOf({ b, list }: Call, given: Value, usual: Operand): Operand {
  const length = list.length(b);
  return branch(
    b,
    isMissing(b, given, false),
    () => usual,
    () => {
      const cut = b.calculate("Trunc", numberOf(b, given)),
        whole = b.calculate("Select", cut, cut, 0);
      return branch(
        b,
        b.calculate("Less", whole, 0),
        () => b.calculate("Max", b.calculate("Add", length, whole), 0),
        () => b.calculate("Min", whole, length),
      );
    },
  ) as Operand;
}
