// Distributions as a compiled function sees them: those in its parameters, and the members of families.

import { ruleError } from "../../checks/arguments.js";
import { PROBABILITY } from "../../checks/rules.js";
import { type LawHandle, checkGiven } from "../../distributions/base/declaration.js";
import { LawDistribution } from "../../distributions/base/law.js";
import { Scalar } from "../../distributions/base/scalar.js";
import type { Source } from "../../distributions/base/source.js";
import { Fn, NO_PARAMETER, type ParameterValues, kernel } from "../../kernel/index.js";
import { BOOLEAN, type Direct, type Operand, Register, type Task } from "../ir/instructions.js";
import { entriesOf, itemsOf } from "../lower/members.js";
import { eachOption } from "../lower/regions.js";
import type { Builder } from "../values/builder.js";
import { checkPresent, collapsed } from "../values/choose.js";
import { Fields } from "../values/fields.js";
import { LONGEST_ARRAY, LocalList } from "../values/lists.js";
import { ObjectValue, method } from "../values/objects.js";
import { Choice, type Key, type Value, titleOf } from "../values/values.js";
import { drawSource } from "./designs.js";
import { areAdmissible, normalLogPdf } from "./formulas.js";

const FUNCTIONS = new Map(Object.entries(Fn).map(([name, fn]) => [name[0].toLowerCase() + name.slice(1), fn]));

export function strictNumber(b: Builder, name: string, given: Value): Operand {
  const value =
    given instanceof Choice
      ? collapsed(
          b,
          checkPresent(b, given, (missing) => `${name} must be a number, got ${missing}`),
        )
      : given;
  if (typeof value === "number" || (value instanceof Register && !(value.kinds & BOOLEAN))) return value;
  return b.refuse(
    `${name} must be a number, and this is ${value instanceof Register ? "a boolean in some trials" : titleOf(value)}; check the call`,
  );
}

export function hostTask(b: Builder, title: string, args: Operand[], task: Task, direct?: Direct): Register {
  return b.produce({ op: "Task", args, task, title, place: b.place, direct });
}

/** One of a distribution's six functions, for an `apply` that gets a checked argument. */
function pointwise(b: Builder, name: string, apply: (fn: Fn, x: Operand) => Operand): Value {
  const fn = FUNCTIONS.get(name) as Fn;
  return method(b, `\`${name}\``, (_, [given]) => {
    const x = strictNumber(b, `the argument of ${name}`, given);
    if (fn === Fn.Quantile || fn === Fn.Isf)
      b.check("CheckRange", x, 0, 1, (p) => ruleError(name, "p", PROBABILITY, p).message);
    return apply(fn, x);
  });
}

export class GivenDistribution extends ObjectValue {
  readonly title = "a distribution";

  constructor(
    readonly source: Source,
    /** That of its place in the parameters, which its draws' stream has too. */
    readonly number: number,
  ) {
    super();
  }

  override get(b: Builder, key: Key): Value {
    const { source } = this;
    if (key === "logPdf" && source.hasDensity && !(source instanceof Scalar))
      return method(b, "`logPdf`", (_, [row]) => this.#logPdfOfRow(b, row));
    if (!(source instanceof Scalar) || !source.hasFunctions || typeof key !== "string") return super.get(b, key);
    if (key === "mean" || key === "variance") return source[key];
    if (!FUNCTIONS.has(key)) return super.get(b, key);
    const member = source instanceof LawDistribution && source.member;
    if (member) return new Member(b, member.handle, member.values.slice(0, 3)).get(b, key);
    return pointwise(b, key, (fn, x) =>
      typeof x === "number"
        ? source.evaluate(fn, x)
        : hostTask(b, `${source.name}.${key}`, [x], (out, [values]) => source.evaluateEach(fn, out.set(values))),
    );
  }

  override names(): string[] {
    return ["mean", "variance", ...FUNCTIONS.keys()];
  }

  #logPdfOfRow(b: Builder, row: Value): Operand {
    const { source } = this,
      items = itemsOf(b, row).map((item) => strictNumber(b, "each coordinate", item));
    if (items.length !== source.width)
      b.refuse(`logPdf needs an array of length ${source.width}, and this has ${items.length}; check the call`);
    return hostTask(b, `${source.name}.logPdf`, items, (out, columns) => {
      const rows = source.reserve(out.count);
      columns.forEach((column, i) => kernel.putColumns(rows, i, column));
      source.logDensity(out, rows);
    });
  }

  draw(b: Builder): Value {
    const { source } = this;
    if (source instanceof Scalar)
      return drawSource(b, source, () => b.produce({ op: "Buffered", args: [], buffered: this }));
    if (source.width > LONGEST_ARRAY)
      b.refuse(`a row may have at most ${LONGEST_ARRAY} values in a compiled function; draw shorter ones`);
    const memory = { length: source.width };
    drawSource(b, source, () => void b.emit({ op: "Buffered", args: [], buffered: this, memory }), memory);
    return new LocalList(b, "Float64Array", { memory });
  }
}

/** A member of a family, whose three parameters have been checked and may differ from trial to trial. */
export class Member extends ObjectValue {
  readonly title = "a distribution";

  constructor(
    b: Builder,
    readonly handle: LawHandle,
    readonly values: readonly Operand[],
  ) {
    super();
    this.born = b.tick();
  }

  override names(): Iterable<string> {
    return FUNCTIONS.keys();
  }

  override get(b: Builder, key: Key): Value {
    const { handle, values } = this;
    if (typeof key !== "string" || !FUNCTIONS.has(key)) return super.get(b, key);
    return pointwise(b, key, (fn, x) =>
      fn === Fn.LogPdf && handle.name === "normal"
        ? normalLogPdf(b, values, x)
        : hostTask(
            b,
            `${handle.name}.${key}`,
            [x, ...values],
            (out, [points, ...parameters]) =>
              handle.evaluateVarying(fn, out.set(points), parameters as unknown as ParameterValues),
            { law: handle, fn },
          ),
    );
  }
}

/** Writes 1 where the parameters go together, and 0 elsewhere. */
function markAdmissible(handle: LawHandle): Task {
  return (out, columns) => {
    out.fill(1);
    for (let from = 0; from < out.count; from++) {
      const lane = handle.firstConflict(columns.map((column) => column.slice(from)) as unknown as ParameterValues);
      if (lane < 0) return;
      out.put((from += lane), 0);
    }
  };
}

function checkTogether(b: Builder, handle: LawHandle, values: Operand[]): void {
  const { name, findConflict } = handle.law;
  if (!findConflict) return;
  if (values.every((value) => typeof value === "number")) {
    const conflict = findConflict(values[0], values[1], values[2]);
    return conflict ? b.fail(`${name}: ${conflict}`) : undefined;
  }
  const isAdmissible = areAdmissible(b, name, values);
  if (isAdmissible !== undefined)
    return b.check(
      "CheckRange",
      isAdmissible,
      1,
      1,
      (_, _min, _max, x, y, z) => `${name}: ${findConflict(x, y, z)}`,
      values,
    );
  if (b.failureLabel !== undefined)
    return b.skipUnless(hostTask(b, `check of ${name}`, values, markAdmissible(handle)));
  hostTask(b, `check of ${name}`, values, (_, columns) => {
    const lane = handle.firstConflict(columns as unknown as ParameterValues);
    return lane < 0
      ? undefined
      : `${name}: ${findConflict(columns[0].at(lane), columns[1].at(lane), columns[2].at(lane))}`;
  });
}

/** Reads named parameters, and gives `use` the member that they stand for. */
export function withMember(b: Builder, handle: LawHandle, params: Value, use: (member: Member) => Value): Value {
  const layoutOf = (option: Value): string =>
      option instanceof Fields
        ? option
            .entries(b)
            .flatMap(([name, value]) => (value === undefined ? [] : name))
            .join()
        : "?",
    areAlike =
      params instanceof Choice &&
      params.options.every((option) => option instanceof Fields && layoutOf(option) === layoutOf(params.options[0]));
  if (areAlike) return withMember(b, handle, new Fields(b.tick(), entriesOf(b, params)), use);
  if (params instanceof Choice) return eachOption(b, params, (option) => withMember(b, handle, option, use));
  const { name: call, parameters } = handle.law;
  const form = `${call}({ ${handle.usualNames.join(", ")} })`;
  if (params !== undefined && !(params instanceof Fields)) b.refuse(`parameters must be named; write ${form}`);
  const named = new Map(params === undefined ? [] : entriesOf(b, params).filter(([, value]) => value !== undefined));
  const stray = [...named.keys()].find((key) => !parameters.some(({ name, onlyFor }) => name === key && !onlyFor));
  if (stray !== undefined)
    b.refuse(`${call} has no parameter \`${stray}\` here; write ${form}, or pass the distribution in params`);
  try {
    checkGiven(
      call,
      handle.law,
      parameters.reduce((bits, { name }, i) => bits | (Number(named.has(name)) << i), 0),
      undefined,
    );
  } catch (error) {
    b.refuse(`${(error as Error).message}; write ${form}`);
  }
  const values = [0, 1, 2].map((i) => {
    const { name = "", rule, default: usual = NO_PARAMETER } = parameters[i] ?? {};
    if (!named.has(name)) return usual;
    const value = strictNumber(b, `${name} of ${call}`, named.get(name));
    b.check(
      rule.whole ? "CheckIndex" : "CheckRange",
      value,
      rule.min,
      rule.max,
      (x) => ruleError(call, name, rule, x).message,
    );
    return value;
  });
  checkTogether(b, handle, values);
  return use(new Member(b, handle, values));
}

export class GivenFamily extends ObjectValue {
  readonly title = "a family of distributions";

  constructor(readonly handle: LawHandle) {
    super();
  }

  override call(b: Builder, [params]: readonly Value[]): Value {
    return withMember(b, this.handle, params, (member) => member);
  }
}
