// A compiled function: its text and parameters, and a runner for each use that it has met.

import QuickLRU from "quick-lru";
import { isRecord } from "../core/checks/arguments.js";
import { hasFields, mergeFields } from "../core/checks/fields.js";
import { type ApplyOptions, type Compiled, TrialFailure } from "../core/distributions/base/compiled.js";
import { type Span, copyIn, drawKey, keepingEngine, reserve, scoped, seedBlock } from "../core/kernel/index.js";
import type { Draw } from "../studies/simulate/draw/draw.js";
import { Arguments, type Shape } from "./arguments.js";
import type { Trials } from "./backends/machine/machine.js";
import type { Bound } from "./bind/bind.js";
import { refuseBlockers } from "./bind/blockers.js";
import { type Params, namesOf, readParams, withOtherNumbers } from "./bind/params.js";
import { isBuilder } from "./library/builders.js";
import { withParams } from "./library/given.js";
import { LIBRARY } from "./library/globals.js";
import type { Use } from "./program.js";
import { Runner } from "./runner.js";
import { fieldNameOf } from "./syntax/call.js";
import { Trial } from "./trial.js";

const MOST_USES = 32;

/** Only text may name the library's builders, as a function's `gamma` may be its module's own. */
export type Origin = "function" | "text" | "helper";

function checkNames(bound: Bound, { shape, functions }: Params, hasBuilders: boolean): void {
  const names = namesOf(shape);
  const parts = [{ bound, params: shape, hasBuilders }, ...functions].map((part) => {
    const known = new Set([...names, ...namesOf(part.params)]);
    const has = (name: string): boolean =>
      known.has(name) || LIBRARY.globals.has(name) || (part.hasBuilders && isBuilder(name));
    return { bound: part.bound, has };
  });
  refuseBlockers(parts, names);
  const { argumentNames, settings } = bound;
  const isRead = (name: string): boolean =>
    parts.some((part) => part.bound.freeNames.has(name)) ||
    (settings?.properties.some((part) => fieldNameOf(part) === name) ?? false);
  const ignored = argumentNames && names.find((name) => !argumentNames.includes(name) && !isRead(name));
  if (ignored)
    throw new TypeError(
      `compile: the program's function has no argument \`${ignored}\`, and would ignore that parameter; give it one, with a default`,
    );
}

export class CompiledFunction implements Compiled {
  readonly #params: Params;
  #runners: QuickLRU<unknown, Runner> | undefined;
  #variants: WeakMap<object, CompiledFunction> | undefined;
  #trial: Trial | undefined;

  private constructor(
    readonly bound: Bound,
    params: Params,
    readonly origin: Origin,
  ) {
    this.#params = params;
  }

  static of(bound: Bound, given: Record<string, unknown>, origin: Origin): CompiledFunction {
    const params = readParams(given);
    // A helper's names are those of the function whose parameters it is in.
    if (origin !== "helper") checkNames(bound, params, origin === "text");
    return new CompiledFunction(bound, params, origin);
  }

  get params(): Record<string, unknown> {
    return this.#params.copy;
  }

  get text(): string {
    return this.bound.text;
  }

  spec(): object {
    return { compiled: this.text, params: this.#params.data };
  }

  runnerFor(use: Use, key: unknown = JSON.stringify(use)): Runner {
    this.#runners ??= new QuickLRU({ maxSize: MOST_USES });
    const runner = this.#runners.get(key) ?? new Runner({ bound: this.bound, params: this.#params, use });
    this.#runners.set(key, runner);
    return runner;
  }

  #runnerForPoints({ hasRows, width }: Span, options: ApplyOptions | undefined): Runner {
    if (!options) return this.runnerFor({ shapes: [hasRows ? { row: width } : "number"] }, hasRows ? width : "number");
    const { fields, skipsFailures } = options;
    const shape: Shape = { fields: fields.map(([name, row]) => [name, row > 0 ? { row } : "number"]) };
    return this.runnerFor({ shapes: [shape], skipsFailures }, skipsFailures ? undefined : fields);
  }

  apply(out: Span, points: Span, options?: ApplyOptions): boolean {
    const runner = this.#runnerForPoints(points, options);
    runner.settleShape(points);
    const { outline, result, program } = runner.lowered;
    const isRow = outline.kind === "array" && outline.items.every(({ kind }) => kind === "number");
    if (out.hasRows ? !isRow || result.width !== out.width : outline.kind !== "number") return false;
    scoped(() => {
      // A block that is run again needs its points, over which its results may have been written.
      const inputs = program.assembled.mayLearn ? points.clone() : points;
      runner.withProgram((run) => run({ out, inputs }));
    });
    return true;
  }

  with(params: Record<string, unknown>): CompiledFunction {
    if (Object.keys(params).length === 0 && !hasFields(params)) return this;
    const changed = withOtherNumbers(this.#params, params);
    if (changed) return new CompiledFunction(this.bound, changed, this.origin);
    return CompiledFunction.of(this.bound, mergeFields(this.params, params), this.origin);
  }

  asTrial(): Trial {
    return (this.#trial ??= new Trial(this.bound, this.#params));
  }

  /** The result of one run, as the function would have returned it. */
  #once(shapes: readonly Shape[], { numbers, objects }: Arguments, trials?: Trials): unknown {
    const runner = this.runnerFor({ shapes, result: "value" });
    return scoped(() => {
      const inputs = numbers.length > 0 ? copyIn(numbers).reshape(numbers.length) : reserve(1);
      try {
        return runner.withProgram((run) => {
          const out = runner.reserve(1);
          run({ out, inputs, trials });
          return runner.lowered.read(out.view(), [...objects.keys()]);
        });
      } catch (failure) {
        throw failure instanceof TrialFailure ? new RangeError(failure.message) : failure;
      }
    });
  }

  /** One trial, whose generator is seeded by a plain `draw`. */
  #callWithDraw(draw: Draw, params: unknown): unknown {
    if (isRecord(params) && !Object.isFrozen(params)) return this.with(params).#callWithDraw(draw, undefined);
    if (isRecord(params)) {
      this.#variants ??= new WeakMap();
      if (!this.#variants.has(params)) this.#variants.set(params, this.with(params));
      return (this.#variants.get(params) as CompiledFunction).#callWithDraw(draw, undefined);
    }
    const key = new Int32Array(Float64Array.from({ length: 4 }, () => draw.uniform()).buffer);
    return keepingEngine(() => {
      seedBlock({ key, index: 0 }, 0);
      return this.#once(["draw"], new Arguments([]), { key: drawKey(), depth: 0 });
    });
  }

  call(args: unknown[]): unknown {
    if (typeof args[0] === "function" && "uniform" in args[0]) return this.#callWithDraw(args[0] as Draw, args[1]);
    const taken = withParams<unknown>(this.bound, args, this, namesOf(this.#params.shape));
    const given = new Arguments(taken.filter((arg) => arg !== this));
    return this.#once(given.shapes, given);
  }
}
