// Checks of arguments. A wrong type is a TypeError and a wrong value a RangeError, and each message
// names the call, the parameter, the rule and the value.

const LONGEST_SHOWN = 60;

/** The method by which an object with private fields shows itself in a console. */
export const INSPECT = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  return ArrayBuffer.isView(value) ? `a ${value.constructor.name}` : "an object";
}

export function wrongType(call: string, name: string, rule: string, value: unknown): TypeError {
  return new TypeError(`${call}: ${name} must be ${rule}, got ${show(value)}`);
}

export function wrongValue(call: string, name: string, rule: string, value: unknown): RangeError {
  return new RangeError(`${call}: ${name} must be ${rule}, got ${show(value)}`);
}

/** The numbers that a parameter takes. */
export interface Rule {
  /** Its domain in words, and as a test. */
  readonly text: string;
  readonly inDomain: (value: number) => boolean;
  /** The library's limits within that domain, both included. */
  readonly min: number;
  readonly max: number;
  readonly whole: boolean;
}

export function obeys(rule: Rule, value: unknown): value is number {
  return (
    typeof value === "number" && value >= rule.min && value <= rule.max && (!rule.whole || Math.floor(value) === value)
  );
}

export function ruleError(call: string, name: string, rule: Rule, value: unknown): Error {
  if (typeof value !== "number") return wrongType(call, name, rule.text, value);
  if (!rule.inDomain(value)) return wrongValue(call, name, rule.text, value);
  return wrongValue(call, name, value < rule.min ? `at least ${rule.min}` : `at most ${rule.max}`, value);
}

export function checkNumber(call: string, name: string, rule: Rule, value: unknown): number {
  if (obeys(rule, value)) return value;
  throw ruleError(call, name, rule, value);
}

export function checkFunction<T>(call: string, name: string, value: T): T {
  if (typeof value !== "function") throw wrongType(call, name, "a function", value);
  return value;
}

export function checkFlag(call: string, name: string, value: unknown, otherwise: boolean): boolean {
  if (value !== undefined && typeof value !== "boolean") throw wrongType(call, name, "true or false", value);
  return value ?? otherwise;
}

export function checkChoice<T extends string>(call: string, name: string, choices: readonly T[], value: unknown): T {
  if (choices.includes(value as T)) return value as T;
  throw (typeof value === "string" ? wrongValue : wrongType)(
    call,
    name,
    `one of ${choices.map(show).join(", ")}`,
    value,
  );
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** The error for a call with its parameters in order, which shows the same call with names. */
export function byPosition(call: string, names: readonly string[], values: readonly unknown[]): TypeError {
  const given = names.slice(0, Math.max(1, values.findLastIndex((value) => value !== undefined) + 1));
  const fields = given.map((name, i) => `${name}: ${typeof values[i] === "number" ? values[i] : "…"}`);
  return new TypeError(
    `${call}: parameters must be named, as in ${call}({ ${fields.join(", ")} }), got ${show(values[0])}`,
  );
}

function notNamed(call: string, names: readonly string[], value: unknown): TypeError {
  return new TypeError(`${call}: parameters must be named, as in { ${names.join(", ")} }, got ${show(value)}`);
}

export function unknownName(call: string, names: readonly string[], name: string): TypeError {
  return new TypeError(`${call}: unknown parameter ${show(name)}; the form is { ${names.join(", ")} }`);
}

/** Checks that an object of named parameters has only the given names. */
export function checkNames<T extends object>(call: string, names: readonly string[], params: T | undefined): T {
  if (params === undefined) return {} as T;
  if (!isRecord(params)) throw notNamed(call, names, params);
  // V8 inlines `some`, and not `includes`.
  for (const name in params) if (!names.some((each) => each === name)) throw unknownName(call, names, name);
  return params;
}

/** Makes an array, or says that the runtime cannot. */
export function allocate<A = Float64Array<ArrayBuffer>>(
  call: string,
  length: number,
  Kind = Float64Array as unknown as new (length: number) => A,
): A {
  try {
    return new Kind(length);
  } catch (cause) {
    throw new RangeError(`${call}: ${length} values do not fit in one array; draw them in batches`, { cause });
  }
}
