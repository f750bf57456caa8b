// The faults of a program that would otherwise give an empty answer in silence.

import { counted } from "../../core/checks/format.js";
import { createRng } from "../../core/streams/rng.js";
import { createUniforms } from "../../studies/simulate/draw/draw.js";
import { withMathRandom } from "../../studies/simulate/draw/math-random.js";
import type { Params, Program } from "./program.js";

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
  hasDrawn: boolean;
  readonly read: Set<string>;
}

/** Notes each read of some fields of an object, until the function that it returns is called. */
function watch(object: Params, names: readonly string[], read: Set<string>): () => void {
  const fields = Object.getOwnPropertyDescriptors(object);
  const watched = names.filter((name) => fields[name]?.configurable && fields[name].writable);
  for (const name of watched) {
    Object.defineProperty(object, name, {
      get() {
        read.add(name);
        return fields[name].value;
      },
      set(value) {
        fields[name].value = value;
      },
    });
  }
  return () => watched.forEach((name) => Object.defineProperty(object, name, fields[name]));
}

function failure(program: Program, cause: unknown): Error {
  const { trial, argument } = program.file;
  const { message = String(cause), stack = "" } = Object(cause);
  const place = /^\s+at .*[/\\]([^/\\]+:\d+):\d+\)?$/m.exec(stack)?.[1];
  const advice = program.arity > 0 && !argument ? " (it takes an argument, which --params gives)" : "";
  return new Error(`--trial: ${trial} threw${place ? `, at ${place}` : ""}: ${message}${advice}`, { cause });
}

function callOnce(program: Program, params: Params): unknown {
  let result: unknown;
  try {
    result = program.call(params);
  } catch (cause) {
    throw failure(program, cause);
  }
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  throw new TypeError(
    `--trial: ${program.file.trial} returns a promise, and a trial must not wait. Name the function that it calls for one trial, ` +
      "or write a module that awaits the set-up at its top and exports such a function",
  );
}

/** Why the calls so far do not show that the run would be of use, if they do not. */
function faultOf(program: Program, changed: readonly string[], repeatable: boolean, seen: Seen): string | undefined {
  const { trial, argument } = program.file;
  const calls = `in ${counted(seen.calls, "call")}, ${trial}`;
  if (!seen.hasResult) return `${calls} returned nothing. ${RETURN_THE_OUTCOME}`;
  if (repeatable && !seen.hasDrawn)
    return `${calls} took no number from the seeded Math.random. If it has a generator of its own, hand that Math.random, or give --no-repeatable`;
  const unread = changed.find((name) => !seen.read.has(name));
  if (unread !== undefined)
    return `${calls} never read ${unread}, so another value would change nothing. If the module copies it as it loads, let the trial read it from its argument`;
  if (argument && "json" in argument && Object.keys(program.named ?? {}).length > 0 && seen.read.size === 0)
    return `${calls} read no field of --params. For a program that reads an object of its own, name that export in --params, and change it with --set`;
  return undefined;
}

/** What shows without a call, and so at once, however slow the function is. */
export function checkProgramText({ file, text }: Program): void {
  if (!MAY_RETURN.test(text)) throw new Error(`--trial: ${file.trial} returns nothing. ${RETURN_THE_OUTCOME}`);
}

/**
 * What a few calls show. `settings` are the changes of each scenario, which all have the same names. The simulations must have been made,
 * since they could not see state that these calls had used up.
 */
export function checkProgramCalls(program: Program, settings: readonly Params[], repeatable: boolean): void {
  const changed = Object.keys(settings[0]);
  const seen: Seen = { calls: 0, hasResult: false, hasDrawn: false, read: new Set() };
  const uniforms = createUniforms(createRng(0));
  const unwatch = watch(program.named ?? {}, changed, seen.read);
  const start = performance.now();
  let fault: string | undefined;
  do {
    const changes = settings[seen.calls % settings.length];
    const params = { ...program.params, ...changes };
    watch(params, Object.keys(params), seen.read);
    program.assign(changes, changed);
    const result = withMathRandom(uniforms, () => callOnce(program, params));
    seen.calls++;
    seen.hasResult ||= result !== undefined;
    seen.hasDrawn = uniforms.limit > 0;
    fault = faultOf(program, changed, repeatable, seen);
  } while (fault && seen.calls < MOST_CALLS && performance.now() - start < MOST_MS);
  unwatch();
  if (fault) throw new Error(`--trial: ${fault}`);
}
