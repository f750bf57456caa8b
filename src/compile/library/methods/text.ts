// The methods of text, and the functions that turn text into numbers and back. JavaScript's own fill their tables.

import type { Operand } from "../../ir/instructions.js";
import { isFixed } from "../../ir/prologue.js";
import type { Builder } from "../../lower/builder.js";
import { LocalList } from "../../lower/lists.js";
import { Native } from "../../lower/objects.js";
import { applyToFinite, primitiveOf } from "../../lower/operators.js";
import { eachGroup } from "../../lower/regions.js";
import { type Finite, Rounded, byTable, concatenate, finiteOf } from "../../lower/text.js";
import { choose } from "../../lower/unions.js";
import {
  type Constant,
  NUMERAL,
  type Value,
  alternativeOf,
  isNumber,
  optionsOf,
  payloadOf,
} from "../../plan/values.js";
import { ON_TEXT } from "../../syntax/advice.js";
import { wholeOf } from "./call.js";

const LONGEST_TEXT = 1e5;

/** Their arguments are positions, so all numbers past either end of the text give the same. */
const BY_POSITION = ["at", "charAt", "charCodeAt", "codePointAt", "slice", "substring", "substr"];
const LENGTHENING = ["repeat", "padStart", "padEnd"];
/** Those that depend on the host's language are left out. */
export const TEXT_METHODS = [
  ...BY_POSITION,
  ...LENGTHENING,
  ..."concat endsWith includes indexOf lastIndexOf normalize replace replaceAll split startsWith".split(" "),
  ..."toLowerCase toString toUpperCase trim trimEnd trimStart valueOf".split(" "),
];

function positionOf(b: Builder, given: Operand, longest: number): Finite {
  const reach = longest + 1;
  const within = b.calculate("Min", b.calculate("Max", wholeOf(b, given), -reach), reach);
  return {
    constants: Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach),
    index: b.calculate("Add", within, reach),
  };
}

export function callOnText(b: Builder, self: Value, name: string, args: readonly Value[]): Value {
  const longest = optionsOf(self).reduce<number>((most, text) => Math.max(most, (text as string).length), 0);
  const operands = [self, ...args].map((arg) =>
    isNumber(arg) && !isFixed(arg) && BY_POSITION.includes(name) ? positionOf(b, arg, longest) : finiteOf(b, arg),
  );
  function apply([text, ...rest]: Constant[]): Constant | string[] {
    const length = Number(rest[0]) * (name === "repeat" ? (text as string).length : 1);
    if (LENGTHENING.includes(name) && length > LONGEST_TEXT)
      b.refuse(`text may have at most ${LONGEST_TEXT} characters; make it shorter`);
    try {
      return Reflect.apply(Reflect.get(String.prototype, name), text, rest);
    } catch (error) {
      return b.refuse(`${(error as Error).message}; check the call`);
    }
  }
  const table = byTable(b, operands, apply) ?? b.refuseVarying(`\`${name}\` cannot take this; ${ON_TEXT}`);
  return choose(
    b,
    table.index,
    table.results.map((each) => (Array.isArray(each) ? LocalList.of(b, each) : each)),
  );
}

/** A key of an array or a tally is the text of a number, and that number is known. */
function parsing(title: string, parse: (text: string, radix?: number) => number): Native {
  const isNumeral = (option: Value): boolean => alternativeOf(option) === NUMERAL;
  return new Native(title, (b, [given, ...rest]) =>
    eachGroup(b, given, isNumeral, (text) => {
      if (text instanceof Rounded && parse === parseFloat) return text.number;
      const radix = rest.slice(0, parse.length - 1);
      if (isNumber(text) && !isFixed(text))
        b.refuse(`${title} reads a number as text; use Math.trunc, or the number itself`);
      if (!isNumeral(text) || radix.some((each) => each !== 10 && each !== undefined))
        return applyToFinite(b, title, [text, ...radix], ([digits, base]) => parse(digits, base));
      const number = payloadOf(text) as Operand;
      const whole = [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER] as const;
      if (parse === parseInt)
        b.check("CheckIndex", number, whole, ([x]) => `parseInt would cut the key ${x}; use Number`);
      return b.calculate("Add", number, 0);
    }),
  );
}

export const PARSERS: [string, Native][] = [
  ["parseInt", parsing("`parseInt`", parseInt)],
  ["parseFloat", parsing("`parseFloat`", parseFloat)],
];

const FROM_CODES = new Native("`fromCharCode`", (b, codes) =>
  applyToFinite(b, "`fromCharCode`", codes, (each) => String.fromCharCode(...each)),
);

export const STRING = new Native(
  "String",
  (b, args) =>
    concatenate(
      b,
      args.slice(0, 1).map((arg) => primitiveOf(b, arg)),
    ),
  new Map([["fromCharCode", FROM_CODES]]),
);
