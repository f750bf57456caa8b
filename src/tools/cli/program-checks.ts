// The faults of a program that would otherwise give an empty answer in silence.

import { isDeepStrictEqual } from "node:util";
import { counted } from "../../core/checks/format.js";
import { createRng } from "../../core/streams/rng.js";
import { createUniforms } from "../../studies/simulate/draw/draw.js";
import { withMathRandom } from "../../studies/simulate/draw/math-random.js";
import type { Params } from "./arguments.js";
import type { Program } from "./program.js";

/** The calls end once they have shown all that is asked of them, or else at the first of these limits. */
const MOST_CALLS = 1e4;
const MOST_MS = 3000;

const RETURN_THE_OUTCOME =
  "A trial must return its outcome, or null where it has none. If it only prints that or keeps a tally, write a module whose function " +
  "calls it and returns the outcome";

/** A function that gives a value has one of these in its text. */
const MAY_RETURN = /\breturn\b|=>\s*[^\s{]|\[native code\]/;

/** What the calls so far have shown. */
interface Seen {
  calls: number;
  hasResult: boolean;
  /** Whether no call has drawn, or has given another result. */
  isFixed: boolean;
  /** Whether no field of an object of JSON has been read. */
  ignoresJson: boolean;
  /** The changed parameters that no call has read. */
  readonly unread: Set<string>;
}

/** Calls `onRead` at each read of a field, until the function that it returns is called. */
function watch(holder: Params, name: string, onRead: () => void): () => void {
  const field = Object.getOwnPropertyDescriptor(holder, name);
  if (!field?.writable || !field.configurable || ArrayBuffer.isView(holder)) return () => undefined;
  Object.defineProperty(holder, name, {
    get() {
      onRead();
      return field.value;
    },
    set(value) {
      field.value = value;
    },
  });
  return () => Object.defineProperty(holder, name, field);
}

function adviceOnMissing(missing: readonly string[]): string {
  return `gets no value for ${missing.join(", ")}, which --params or --set can give`;
}

function callOnce({ file, callable }: Program, args: unknown[]): unknown {
  let result: unknown;
  try {
    result = callable.call(...args);
  } catch (cause) {
    const { message = String(cause), stack = "" } = Object(cause);
    const place = /^\s+at .*[/\\]([^/\\]+:\d+):\d+\)?$/m.exec(stack)?.[1];
    throw new Error(`${file.trial} threw${place ? `, at ${place}` : ""}: ${message}`, { cause });
  }
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  throw new TypeError(
    `${file.trial} returns a promise, and a trial must not wait. If it calls another function of the file for each trial, name that, ` +
      "exported or not. If it awaits nothing, delete its word async, which callers that await it will not miss",
  );
}

/** Why the calls so far do not show that the run would be of use, if they do not. */
function faultOf({ file }: Program, seen: Seen): string | undefined {
  const calls = `in ${counted(seen.calls, "call")}, ${file.trial}`;
  const [unread] = seen.unread;
  if (!seen.hasResult) return `${calls} returned nothing. ${RETURN_THE_OUTCOME}`;
  if (seen.isFixed)
    return `${calls} took no number from the seeded Math.random, and gave the same result. Check that its arguments give it something to do. If it seeds a generator of its own, seed that from Math.random`;
  if (unread !== undefined)
    return `${calls} never read ${unread}, so another value would change nothing. If the module copies it as it loads, let the trial read it from its argument`;
  if (seen.ignoresJson)
    return `${calls} read no field of --params. For a program that reads an object of its own, name that in --params, and change it with --set`;
  return undefined;
}

/** What shows without a call, and so at once, however slow the function is. `changed` are the names that flags change. */
export function checkProgramText({ file, callable, arguments: args }: Program, changed: readonly string[]): void {
  const missing = args.missing(changed);
  if (!MAY_RETURN.test(callable.text)) throw new Error(`--trial: ${file.trial} returns nothing. ${RETURN_THE_OUTCOME}`);
  // One argument is often a flag that may be left out, and so are those after an object of settings.
  if (!args.object && missing.length > 0 && callable.parameters.filter(({ isRequired }) => isRequired).length > 1)
    throw new Error(`--trial: ${file.trial} ${adviceOnMissing(missing)}`);
}

function callUntilSound(program: Program, settings: readonly Params[]): void {
  const { file, arguments: args } = program;
  const changed = Object.keys(settings[0]);
  const fields = file.argument && "json" in file.argument ? Object.keys(args.object ?? {}) : [];
  const unread = new Set(changed.filter((name) => !args.isWhole(name)));
  const seen: Seen = { calls: 0, hasResult: false, isFixed: true, ignoresJson: fields.length > 0, unread };
  const unwatches = [...unread].map((name) => watch(args.object ?? {}, name, () => unread.delete(name)));
  const make = args.makerFor(changed, (name, [holder, field]) => {
    if (ArrayBuffer.isView(holder)) unread.delete(name);
    watch(holder, field, () => unread.delete(name));
  });
  const uniforms = createUniforms(createRng(0));
  const firstResults: unknown[] = [];
  const start = performance.now();
  let fault: string | undefined;
  do {
    const turn = seen.calls % settings.length;
    const given = make({ ...args.params, ...settings[turn] });
    const readBefore = unread.size;
    for (const name of fields) watch(given[0] as Params, name, () => (seen.ignoresJson = false));
    const result = withMathRandom(uniforms, () => callOnce(program, given));
    if (seen.calls < settings.length) firstResults.push(result);
    seen.calls++;
    seen.hasResult ||= result !== undefined;
    seen.isFixed &&= uniforms.limit === 0 && isDeepStrictEqual(result, firstResults[turn]);
    seen.ignoresJson &&= unread.size === readBefore;
    fault = faultOf(program, seen);
  } while (fault && seen.calls < MOST_CALLS && performance.now() - start < MOST_MS);
  for (const unwatch of unwatches) unwatch();
  if (fault) throw new Error(fault);
}

/**
 * What a few calls show. `settings` are the changes of each scenario, which all have the same names. The simulations must have been made,
 * since they could not see state that these calls had used up.
 */
export function checkProgramCalls(program: Program, settings: readonly Params[]): void {
  try {
    callUntilSound(program, settings);
  } catch (cause) {
    const missing = program.arguments.missing(Object.keys(settings[0]));
    const advice = missing.length > 0 ? ` (it ${adviceOnMissing(missing)})` : "";
    throw new Error(`--trial: ${(cause as Error).message}${advice}`, { cause });
  }
}
