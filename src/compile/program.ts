// From a function and the shapes of its arguments to an assembled program.

import { ONE_NUMBER, type Outline } from "../simulations/outline.js";
import { BOOLEAN, NUMBER } from "./ir/instructions.js";
import { DRAW } from "./library/draws.js";
import { LIBRARY } from "./library/globals.js";
import { lookUpIn, namesOf, withParams } from "./library/params.js";
import { entriesOf, itemsOf } from "./lower/members.js";
import { inRegion } from "./lower/regions.js";
import { callParsed } from "./lower/statements.js";
import { assemble } from "./machine/assemble.js";
import { Program } from "./machine/engines.js";
import type { Shape } from "./shapes.js";
import { refusal } from "./syntax/errors.js";
import type { Parsed } from "./syntax/parse.js";
import { Builder, goesOnAfter } from "./values/builder.js";
import { checkPresent, collapsed, optionsOf } from "./values/choose.js";
import { Fields } from "./values/fields.js";
import { List, LocalList } from "./values/lists.js";
import { Requirements, Restart } from "./values/requirements.js";
import type { ArrayKind } from "./values/typed.js";
import { Choice, type Value, isSimple, kindsOf, operandOf, titleOf } from "./values/values.js";
import { fuse } from "./wasm/fusion.js";
import { writeWhole } from "./wasm/whole.js";

export interface Lowered {
  readonly program: Program;
  readonly outline: Outline;
  /** Whether each number of the result is a boolean. */
  readonly booleans: readonly boolean[];
  /** Whether it has an object whose fields differ between trials. */
  readonly hasTally: boolean;
}

const DEEPEST_RESULT = 32;

function argumentsOf(b: Builder, shapes: readonly Shape[]): Value[] {
  let column = 0,
    lists = 0;
  const input = (kinds: number): Value => b.produce({ op: "Read", args: [], column: column++ }, kinds);
  const list = (items: Value[], kind: ArrayKind): Value =>
    LocalList.of(b, items, kind, b.requirements.partOf(b.place.node, `argument ${lists++}`));
  function read(shape: Shape): Value {
    if (shape === "draw under a design") b.coordinate = b.cell(0);
    if (shape === "draw" || shape === "draw under a design") return DRAW;
    if (typeof shape === "string")
      return shape === "undefined" ? undefined : input(shape === "number" ? NUMBER : BOOLEAN);
    if ("row" in shape)
      return list(
        Array.from({ length: shape.row }, () => input(NUMBER)),
        "Float64Array",
      );
    return "items" in shape
      ? list(shape.items.map(read), "Array")
      : new Fields(
          b.tick(),
          shape.fields.map(([name, part]) => [name, read(part)]),
        );
  }
  return shapes.map(read);
}

/** Writes each number of a result to its column of the outputs, and returns the result's outline. */
function writeResult(b: Builder, result: Value, refusesNaN: boolean, booleans: boolean[]): Outline {
  function write(given: Value, path: string, depth: number): Outline {
    const value = refusesNaN && optionsOf(given).includes(undefined) ? given : collapsed(b, given);
    if (depth > DEEPEST_RESULT) b.refuse(`the result is nested more than ${DEEPEST_RESULT} deep; return a flatter one`);
    const options = optionsOf(value),
      where = path ? ` for ${path}` : "";
    if (value instanceof Choice && (options.includes(undefined) || options.includes(null))) {
      return write(
        checkPresent(b, value, (missing) => `it returned ${missing}${where}`),
        path,
        depth + 1,
      );
    }
    if (options.every((option) => option instanceof List))
      return {
        kind: "array",
        path,
        items: itemsOf(b, value).map((item, i) => write(item, `${path}[${i}]`, depth + 1)),
      };
    if (options.every((option) => option instanceof Fields)) {
      const entries = entriesOf(b, value);
      return {
        kind: "object",
        path,
        keys: entries.map(([key]) => key),
        items: entries.map(([key, item]) => write(item, path ? `${path}.${key}` : key, depth + 1)),
      };
    }
    if (!isSimple(value) || value === undefined)
      return b.refuse(
        `the function returns ${value instanceof Choice ? "several kinds of value" : titleOf(value)}${where}; return numbers and booleans, or arrays and objects of those, in one shape`,
      );
    // A known NaN is checked as the trial runs too, so that the outline is whole.
    if (refusesNaN)
      b.check(
        "CheckRange",
        Object.is(value, NaN) ? b.produce({ op: "Copy", args: [NaN] }) : operandOf(value),
        -Infinity,
        Infinity,
        () => `it returned NaN${where}`,
      );
    b.emit({ op: "Write", args: [operandOf(value)], column: booleans.length });
    booleans.push(kindsOf(value) === BOOLEAN);
    return { kind: "number", path };
  }
  return write(result, "", 0);
}

function attempt(b: Builder, parsed: Parsed, shapes: readonly Shape[], params: Fields): Lowered {
  const booleans: boolean[] = [],
    { place } = b;
  let outline = ONE_NUMBER;
  if (b.failureLabel !== undefined) b.emit({ op: "Open", args: [], label: b.failureLabel });
  // If no trial gets to the end, each fails, and will say why.
  goesOnAfter(() =>
    inRegion(b, () => {
      const args = (): Value[] => {
        b.place = place;
        return withParams<Value>(parsed, argumentsOf(b, shapes), params, namesOf(params));
      };
      const result = callParsed(
        b,
        LIBRARY,
        lookUpIn(() => params),
        parsed,
        args,
      );
      b.place = place;
      outline = writeResult(b, result, shapes[0] === "draw" || shapes[0] === "draw under a design", booleans);
      if (booleans.length === 0) b.refuse("the function returns no numbers; return at least one");
    }),
  );
  if (b.failureLabel !== undefined) b.emit({ op: "Close", args: [], label: b.failureLabel });
  return {
    program: new Program(assemble(b.finish(), b), { fuse, writeWhole }),
    outline,
    booleans: booleans.length > 0 ? booleans : [false],
    hasTally: b.requirements.dictionaries.size > 0,
  };
}

function lowerWith(
  requirements: Requirements,
  parsed: Parsed,
  shapes: readonly Shape[],
  params: Fields,
  skipsFailures: boolean,
): Lowered {
  for (;;) {
    const b = new Builder(requirements, parsed);
    if (skipsFailures) b.failureLabel = b.tick();
    try {
      return attempt(b, parsed, shapes, params);
    } catch (signal) {
      const isOverflow =
        signal instanceof Error &&
        /call stack|too much recursion/.test(signal.message) &&
        !signal.message.startsWith("compile:");
      if (isOverflow)
        throw refusal(
          b.place,
          "the function is nested too deeply once its calls are written out; make it flatter",
          RangeError,
        );
      if (!(signal instanceof Restart)) throw signal;
    }
  }
}

/** With `skipsFailures`, a trial that fails a check ends there, with no result and no error. */
export function lower(parsed: Parsed, shapes: readonly Shape[], params: Fields, skipsFailures: boolean): Lowered {
  const first = new Requirements();
  try {
    return lowerWith(first, parsed, shapes, params, skipsFailures);
  } catch (refused) {
    const taken = [...first.shortcutsTaken];
    for (const barred of [...taken.map((shortcut) => [shortcut]), ...(taken.length > 1 ? [taken] : [])]) {
      try {
        return lowerWith(new Requirements(barred), parsed, shapes, params, skipsFailures);
      } catch {
        // The first refusal is the one that tells the user most.
      }
    }
    throw refused;
  }
}
