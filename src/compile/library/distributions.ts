// Distributions as a compiled function sees them: those in its parameters, and the members of families.

import { ruleError } from "../../core/checks/arguments.js";
import { PROBABILITY } from "../../core/checks/rules.js";
import { type LawHandle, checkGiven } from "../../core/distributions/base/declaration.js";
import { LawDistribution } from "../../core/distributions/base/law.js";
import { Scalar } from "../../core/distributions/base/scalar.js";
import type { Source } from "../../core/distributions/base/source.js";
import { Fn, NO_PARAMETER, type ParameterValues, kernel } from "../../core/kernel/index.js";
import type { Direct, Operand, Register, Task } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import type { Builder } from "../lower/builder.js";
import { Dictionary } from "../lower/dictionary.js";
import { listOf } from "../lower/elements.js";
import { Fields } from "../lower/fields.js";
import { getMember } from "../lower/members.js";
import { type Body, Native, ObjectValue, Transient } from "../lower/objects.js";
import { eachGroup } from "../lower/regions.js";
import { demand, mapOptions, present } from "../lower/unions.js";
import { HOLE, type Value, isMissing, isNumber, optionsOf, titleOf } from "../plan/values.js";
import { areAdmissible, normalLogPdf } from "./formulas.js";

const FUNCTIONS = new Map(Object.entries(Fn).map(([name, fn]) => [name[0].toLowerCase() + name.slice(1), fn]));

export function strictNumber(b: Builder, name: string, value: Value): Operand {
  const describe = (option: Value): string =>
    isMissing(option)
      ? `${name} must be a number, got ${titleOf(option)}`
      : `${name} must be a number, and this is ${titleOf(option)}; check the call`;
  return demand(b, value, isNumber, describe) as Operand;
}

export function hostTask(b: Builder, title: string, args: Operand[], task: Task, direct?: Direct): Register {
  return b.produce({ op: "Task", args, task, title, place: b.place, direct });
}

/** A family's function, at a point and with parameters that may all differ between trials. */
export function evaluateMember(
  b: Builder,
  handle: LawHandle,
  name: string,
  x: Operand,
  values: readonly Operand[],
): Operand {
  const fn = FUNCTIONS.get(name) as Fn;
  if (fn === Fn.LogPdf && handle.name === "normal") return normalLogPdf(b, values, x);
  const task: Task = (out, [points, ...parameters]) =>
    handle.evaluateVarying(fn, out.set(points), parameters as unknown as ParameterValues);
  return hostTask(b, `${handle.name}.${name}`, [x, ...values], task, { law: handle, fn });
}

/** One of a distribution's six functions, for an `apply` that gets a checked argument. */
function pointwise(name: string, apply: (b: Builder, x: Operand) => Operand): Body {
  return (b, [given]) => {
    const x = strictNumber(b, `the argument of ${name}`, given);
    if (name === "quantile" || name === "isf")
      b.check("CheckRange", x, [0, 1], ([p]) => ruleError(name, "p", PROBABILITY, p).message);
    return apply(b, x);
  };
}

export class GivenDistribution extends ObjectValue {
  readonly title = "a distribution";
  readonly #methods = new Map<string, Native>();

  constructor(
    readonly source: Source,
    /** That of its draws' stream. */
    public number: number,
  ) {
    super();
  }

  #bodyOf(name: string): Body | undefined {
    const { source } = this;
    if (name === "logPdf" && source.hasDensity && !(source instanceof Scalar))
      return (b, [row]) => this.#logPdfOfRow(b, row);
    if (!(source instanceof Scalar) || !source.hasFunctions || !FUNCTIONS.has(name)) return undefined;
    const fn = FUNCTIONS.get(name) as Fn;
    const member = source instanceof LawDistribution && source.member;
    return pointwise(name, (b, x) => {
      if (member) return evaluateMember(b, member.handle, name, x, member.values.slice(0, 3));
      if (isFixed(x)) return b.prologue.derive(`${name} ${this.#id(b)}`, [x], (point) => source.evaluate(fn, point));
      return hostTask(b, `${source.name}.${name}`, [x], (out, [values]) => source.evaluateEach(fn, out.set(values)));
    });
  }

  #id(b: Builder): number {
    return b.lowering.once(this, () => b.register().id);
  }

  override get(b: Builder, name: string): Value {
    const { source } = this;
    if ((name === "mean" || name === "variance") && source instanceof Scalar && source.hasFunctions)
      return source[name];
    const body = this.#bodyOf(name);
    if (!body) return super.get(b, name);
    if (!this.#methods.has(name)) this.#methods.set(name, new Native(`\`${name}\``, body));
    return this.#methods.get(name);
  }

  override names(): string[] {
    return ["mean", "variance", ...FUNCTIONS.keys()];
  }

  #logPdfOfRow(b: Builder, row: Value): Operand {
    const { source } = this;
    const list = listOf(b, row);
    const length = list.length(b);
    const describe = ([got]: readonly number[]): string =>
      `logPdf needs an array of length ${source.width}, and this has ${got}; check the call`;
    if (typeof length === "number" && length !== source.width) b.refuse(describe([length]));
    b.check("CheckRange", length, [source.width, source.width], describe);
    const items = Array.from({ length: source.width }, (_, i) =>
      strictNumber(b, "each coordinate", present(b, list.at(b, i))),
    );
    return hostTask(b, `${source.name}.logPdf`, items, (out, columns) => {
      const rows = source.reserve(out.count);
      columns.forEach((column, i) => kernel.putColumns(rows, i, column));
      source.logDensity(out, rows);
    });
  }
}

/** A member of a family, whose three parameters have been checked and may differ from trial to trial. */
export class Member extends Transient {
  readonly title = "a distribution";

  constructor(
    b: Builder,
    readonly handle: LawHandle,
    readonly values: readonly Operand[],
  ) {
    super(b, "member");
  }

  isSameIn(): boolean {
    return this.values.every(isFixed);
  }

  override names(): Iterable<string> {
    return FUNCTIONS.keys();
  }

  override get(b: Builder, name: string): Value {
    return FUNCTIONS.has(name) ? new MemberFunction(b, this, name) : super.get(b, name);
  }
}

class MemberFunction extends Transient {
  readonly title = "a function";

  constructor(
    b: Builder,
    readonly member: Member,
    readonly name: string,
  ) {
    super(b, name);
  }

  override get isFunction(): boolean {
    return true;
  }

  isSameIn(): boolean {
    return this.member.isSameIn();
  }

  override call(b: Builder, args: readonly Value[]): Value {
    const { member, name } = this;
    return pointwise(name, (_, x) => evaluateMember(b, member.handle, name, x, member.values))(b, args, member);
  }
}

/** Writes 1 where the parameters go together, and 0 elsewhere. */
function markAdmissible(handle: LawHandle): Task {
  return (out, columns) => {
    out.fill(1);
    for (let from = 0; from < out.count; from++) {
      const lane = handle.firstConflict(columns.map((column) => column.slice(from)) as unknown as ParameterValues);
      if (lane < 0) return;
      from += lane;
      out.put(from, 0);
    }
  };
}

function checkTogether(b: Builder, handle: LawHandle, values: Operand[]): void {
  const { name, findConflict } = handle.law;
  if (!findConflict) return;
  const describe = ([, x, y, z]: readonly number[]): string => `${name}: ${findConflict(x, y, z)}`;
  const isAdmissible = values.every(isFixed)
    ? b.known(b.prologue.derive(`check of ${name}`, values, (x, y, z) => Number(!findConflict(x, y, z))))
    : areAdmissible(b, name, values);
  if (isAdmissible !== undefined) return b.check("CheckRange", isAdmissible, [1, 1], describe, values);
  if (b.lowering.skipsFailures) return b.skipUnless(hostTask(b, `check of ${name}`, values, markAdmissible(handle)));
  hostTask(b, `check of ${name}`, values, (_, columns) => {
    const lane = handle.firstConflict(columns as unknown as ParameterValues);
    return lane < 0 ? undefined : describe([0, ...columns.map((column) => column.at(lane))]);
  });
}

/** The names that an object of parameters gives a value, in some trial. */
function namesGiven(b: Builder, params: Value): string[] {
  if (params instanceof Dictionary) return params.possibleNames(b);
  const isSet = (value: Value): boolean => optionsOf(value).some((option) => option !== HOLE && option !== undefined);
  if (!(params instanceof Fields)) return [];
  return params.listedNames(b).filter((name) => isSet(params.peek(b, name)));
}

/** Runs `use` on the named parameters of a call, for each set of names that a trial may give. */
export function withNamed(b: Builder, given: Value, form: string, use: (named: Map<string, Value>) => Value): Value {
  const isNamed = (option: Value): boolean =>
    option === undefined || option instanceof Fields || option instanceof Dictionary;
  const params = demand(b, given, isNamed, () => `parameters must be named; write ${form}`);
  const namesOf = new Map(optionsOf(params).map((option) => [option, namesGiven(b, option)]));
  const groupOf = (option: Value): unknown =>
    option instanceof Fields ? namesOf.get(option)?.toSorted().join() : option;
  return eachGroup(b, params, groupOf, (group) => {
    const names = namesOf.get(optionsOf(group)[0]) as string[];
    return use(new Map(names.map((name) => [name, getMember(b, group, name)])));
  });
}

function valuesOf(b: Builder, handle: LawHandle, named: ReadonlyMap<string, Value>, form: string): Operand[] {
  const { name: call, parameters } = handle.law;
  const stray = [...named.keys()].find((key) => !parameters.some(({ name, onlyFor }) => name === key && !onlyFor));
  if (stray !== undefined)
    b.refuseVarying(`${call} has no parameter \`${stray}\` here; write ${form}, or pass the distribution in params`);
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
    const hasDefault = parameters[i].default !== undefined;
    const given = mapOptions(b, named.get(name), (option) => (option === undefined && hasDefault ? usual : option));
    const value = strictNumber(b, `${name} of ${call}`, given);
    b.check(
      rule.whole ? "CheckIndex" : "CheckRange",
      value,
      [rule.min, rule.max],
      ([x]) => ruleError(call, name, rule, x).message,
    );
    return value;
  });
  checkTogether(b, handle, values);
  return values;
}

/** Reads named parameters, and gives `use` the three values that they stand for. */
export function withValues(b: Builder, handle: LawHandle, params: Value, use: (values: Operand[]) => Value): Value {
  const form = `${handle.name}({ ${handle.usualNames.join(", ")} })`;
  return withNamed(b, params, form, (named) => use(valuesOf(b, handle, named, form)));
}

export class GivenFamily extends ObjectValue {
  readonly title = "a family of distributions";

  constructor(readonly handle: LawHandle) {
    super();
  }

  override get isFunction(): boolean {
    return true;
  }

  override call(b: Builder, [params]: readonly Value[]): Value {
    return withValues(b, this.handle, params, (values) => new Member(b, this.handle, values));
  }
}
