// A trial that runs on each element of some arrays: its own values of some parameters, and the numbers that are wanted of it.

import type { Elementwise, PartOfResult } from "../../core/distributions/base/compiled.js";
import type { Builder } from "../lower/builder.js";
import { keysOf } from "../lower/entries.js";
import type { GivenObject } from "../lower/fields.js";
import { asOneList, isList } from "../lower/lists.js";
import { getMember } from "../lower/members.js";
import { asBoolean, demand, isNumberOrBoolean, numberOf } from "../lower/unions.js";
import { Unreadable, type Value, optionsOf, titleOf } from "../plan/values.js";

/** A text's constants are made once, for all elements. */
export function withholdInputs({ inputs }: Elementwise, params: GivenObject): void {
  for (const { name } of inputs)
    params.entries.set(name, new Unreadable(`\`${name}\` differs between elements; read it inside the trial`));
}

export function readInputs(b: Builder, { inputs, stride }: Elementwise, params: GivenObject): void {
  inputs.forEach(({ name, isBoolean }, i) => {
    const number = b.produce({ op: "Read", args: [], column: i * stride });
    params.entries.set(name, isBoolean ? asBoolean(b.calculate("Unequal", number, 0)) : number);
  });
}

export function writeOutputs(b: Builder, { outputs, containers, stride }: Elementwise, result: Value): void {
  const partAt = (path: PartOfResult["path"]): Value =>
    path.reduce<Value>((part, step) => getMember(b, part, step), result);
  for (const { field, path, size } of containers) {
    const part = partAt(path);
    const list = optionsOf(part).every(isList) ? asOneList(part) : keysOf(b, part);
    b.check(
      "CheckRange",
      list.length(b),
      [size, size],
      ([own]) => `it returned ${own} parts in place of ${size}${field && ` for ${field}`}`,
    );
  }
  const numbers = outputs.map(({ field, path }) => {
    const describe = (what: string): string => `it returned ${what}${field && ` for ${field}`}`;
    const number = numberOf(
      b,
      demand(b, partAt(path), isNumberOrBoolean, (option) => describe(titleOf(option))),
    );
    b.assume("CheckRange", number, [-Infinity, Infinity], { describe: () => describe("NaN") });
    return number;
  });
  numbers.forEach((number, i) => b.emit({ op: "Write", args: [number], column: i * stride }));
}
