// A simulation is a distribution whose draws are the results of a user's trial.

import { checkFunction, checkNames, isRecord, show, wrongType } from "../checks/arguments.js";
import { isNumbers } from "../checks/arrays.js";
import { mergeFields } from "../checks/fields.js";
import { type Compiled, TrialFailure, compiledOf } from "../distributions/base/compiled.js";
import { Derived } from "../distributions/base/derived.js";
import { type Points, Source, type Spec, blockRows } from "../distributions/base/source.js";
import type { Variate, VectorVariate } from "../distributions/base/types.js";
import { Vector } from "../distributions/base/vector.js";
import { type Span, drawKey, keepingEngine, reserveRows, seedBlock, seedPilot } from "../kernel/index.js";
import { Audit } from "./draw/audit.js";
import { Coordinates, GROUP_TRIALS } from "./draw/coordinates.js";
import { DesignDraws } from "./draw/design-draws.js";
import { type Draw, type TrialDraws, withTrialDraws } from "./draw/draw.js";
import { ONE_NUMBER, type Outline, ResultError, fieldsOf, outlineOf, rowOutline, write } from "./outline.js";

/** What a trial may return: a number or a boolean, or arrays and objects of those. */
export type Outcome = number | boolean | object;

declare const outcome: unique symbol;

/** What every simulation has, besides being a distribution. */
export interface Simulated<Result, Params> {
  /** The parameters that its trial gets. */
  readonly params: Readonly<Params>;
  /** The same trial with some parameters replaced. */
  with(params: Partial<Params>): Simulation<Result, Params>;
  readonly [outcome]?: Result;
}

/** A trial that returns one number is a distribution of numbers. Any other is one of rows, and `fields` names their columns. */
export type Simulation<Result = Outcome, Params = Record<string, unknown>> = Simulated<Result, Params> &
  ([Result] extends [number | boolean] ? Variate : VectorVariate & { readonly fields: readonly string[] });

type Trial = (draw: Draw, params: Record<string, unknown>) => unknown;

const CALL = "simulation";
/** The tries at a first result, which shows the shape of all. */
const FIRST_TRIES = 32;

/** Runs a trial over and over. */
interface Trials {
  readonly outline: Outline;
  /** `isOwnStream` says that `depth` is the number of the first trial. Inside another distribution, trials have none. */
  run(out: Span, depth: number, isOwnStream: boolean, coordinates?: Coordinates): void;
  warningsAfter(n: number): string[];
}

/** Runs trials under a design, a group at a time. Trials there cannot be replayed, so they have no numbers. */
function runUnderDesign(trials: Trials, out: Span, points: Points, first: number): void {
  const key = drawKey();
  for (let done = 0; done < out.count; done += GROUP_TRIALS) {
    const group = out.slice(done, Math.min(done + GROUP_TRIALS, out.count));
    keepingEngine(() => {
      seedBlock({ key, index: 0 }, done);
      trials.run(group, points.start + first + done, false, new Coordinates(points, first + done, group.count));
    });
  }
}

function nameOfTrial(number: number, isOwnStream: boolean): string {
  return `${CALL}: ${isOwnStream ? `trial ${number}` : "a trial"}`;
}

function compiledTrials(compiled: Compiled): Trials {
  const { outline, run } = compiled.asTrial();
  return {
    outline: outline as Outline,
    warningsAfter: () => [],
    run(out, depth, isOwnStream, coordinates) {
      try {
        keepingEngine(() => run(out, depth, coordinates));
      } catch (cause) {
        if (!(cause instanceof TrialFailure)) throw cause;
        throw new RangeError(`${nameOfTrial(depth + cause.index, isOwnStream)} failed: ${cause.message}`, { cause });
      }
    },
  };
}

class PlainTrials implements Trials {
  readonly outline: Outline;
  readonly #audit: Audit;
  #isRunning = false;

  constructor(
    readonly trial: Trial,
    readonly params: Record<string, unknown>,
  ) {
    this.#audit = new Audit(trial);
    this.outline = this.#findOutline();
  }

  /** Where workers have run all the trials, a few more are run here for the audit. */
  warningsAfter(n: number): string[] {
    const audit = this.#audit,
      { length: width } = fieldsOf(this.outline),
      count = Math.ceil(Math.min(2 * Math.sqrt(n), n / 8, blockRows(width)));
    try {
      if (audit.isDue && !audit.hasBegun)
        keepingEngine(() => (seedPilot(), this.run(reserveRows(count, width), 0, false)));
    } catch {
      // These trials are no part of the run, which did not fail.
    }
    return audit.warnings;
  }

  /** A trial that never gives a result counts as one of numbers. Its failure then comes with a number that can be replayed. */
  #findOutline(): Outline {
    const { trial, params } = this;
    function firstOutline({ plain: draw }: TrialDraws): Outline {
      for (let tries = 0; tries < FIRST_TRIES; tries++) {
        try {
          const result = trial(draw, params);
          // The promise of an async trial is refused, so its rejection must not end the process.
          if (result instanceof Promise) result.catch(() => undefined);
          return outlineOf(result);
        } catch {
          continue;
        }
      }
      return ONE_NUMBER;
    }
    return keepingEngine(() => {
      seedPilot();
      return withTrialDraws(0, firstOutline);
    });
  }

  #runAll({ context, plain: draw }: TrialDraws, out: Float64Array, count: number): void {
    const { trial, params, outline } = this,
      isNumber = outline.kind === "number";
    for (let at = 0; context.trials < count; context.trials++) {
      const result = trial(draw, params);
      if (isNumber && typeof result === "number" && result === result) out[at++] = result;
      else if (isNumber && typeof result === "boolean") out[at++] = +result;
      else at = this.#write(result, out, at);
    }
  }

  #runAllAt({ context, designed: draw }: TrialDraws, out: Float64Array, coordinates: Coordinates): void {
    const design = (context.design = new DesignDraws(coordinates));
    for (let at = 0; context.trials < coordinates.trials; context.trials++) {
      design.beginTrial();
      at = this.#write(this.trial(draw, this.params), out, at);
    }
  }

  #write(result: unknown, out: Float64Array, at: number): number {
    try {
      return write(this.outline, result, out, at);
    } catch (misfit) {
      if (result instanceof Promise) result.catch(() => undefined);
      // A result that no trial may give is the plainer fault.
      if (this.outline === ONE_NUMBER) outlineOf(result);
      throw misfit;
    }
  }

  run(out: Span, depth: number, isOwnStream: boolean, coordinates?: Coordinates): void {
    if (this.#isRunning) throw new RangeError(`${CALL}: a trial must not draw from its own simulation`);
    withTrialDraws(depth, (draws) => {
      draws.context.audit = this.#audit;
      this.#isRunning = true;
      try {
        this.#audit.during(out.count, () =>
          keepingEngine(() =>
            coordinates ? this.#runAllAt(draws, out.view(), coordinates) : this.#runAll(draws, out.view(), out.count),
          ),
        );
      } catch (cause) {
        const name = nameOfTrial(depth + draws.context.trials, isOwnStream);
        if (cause instanceof ResultError) throw new cause.Kind(`${name} returned ${cause.message}`);
        throw new Error(`${name} threw: ${cause instanceof Error ? cause.message : show(cause)}`, { cause });
      } finally {
        this.#isRunning = false;
      }
    });
  }
}

/** Parameters as a spec holds them: arrays of numbers whole, and nothing deeper than a few levels, as they may be cyclic. */
function asSpec(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null || value instanceof Source) return value;
  if (isNumbers(value) && Array.prototype.every.call(value, (item) => typeof item === "number"))
    return Float64Array.from(value);
  return depth > 4
    ? {}
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asSpec(item, depth + 1)]));
}

class NumberSimulation extends Derived {
  readonly #trials: Trials;

  constructor(spec: Spec, trials: Trials) {
    super(spec, { min: -Infinity, max: Infinity }, { values: "continuous", onlySampled: true });
    this.#trials = trials;
  }

  generate(out: Span, depth: number): void {
    this.#trials.run(out, depth, false);
  }

  override generateFirst(out: Span, start: number): void {
    this.#trials.run(out, start, true);
  }

  override get takesPoints(): boolean {
    return true;
  }

  override generateAt(out: Span, points: Points, first: number): void {
    runUnderDesign(this.#trials, out, points, first);
  }
}

class RowSimulation extends Vector {
  readonly #trials: Trials;

  constructor(
    spec: Spec,
    trials: Trials,
    readonly fields: readonly string[],
  ) {
    super(spec, fields.length);
    this.#trials = trials;
  }

  generate(out: Span, depth: number): void {
    this.#trials.run(out, depth, false);
  }

  override generateFirst(out: Span, start: number): void {
    this.#trials.run(out, start, true);
  }

  override get takesPoints(): boolean {
    return true;
  }

  override generateAt(out: Span, points: Points, first: number): void {
    runUnderDesign(this.#trials, out, points, first);
  }
}

const outlines = /* @__PURE__ */ new WeakMap<Source, Outline>();

export function isSimulation(source: Source): source is Source & Simulated<Outcome, Record<string, unknown>> {
  return outlines.has(source);
}

/** The shape of a distribution's draws: that of its trial's result, or else a number or a row. */
export function outlineOfSource(source: Source): Outline {
  return outlines.get(source) ?? (source instanceof Vector ? rowOutline(source.width) : ONE_NUMBER);
}

/**
 * A distribution that can only be sampled: the results of `trial`, which gets a `draw` and the parameters. It must
 * return one shape every time, and take all of its randomness from `draw`. It is run once now, to learn that shape.
 * @example simulation((draw, { rate }) => ({ events: draw.poisson({ lambda: rate }) }), { rate: 1.5 });
 */
export function simulation<Result extends Outcome, Params extends object = Record<never, never>>(
  trial: (draw: Draw, params: Params) => Result,
  params?: Params,
): Simulation<Result, Params> {
  checkFunction(CALL, "trial", trial);
  if (params !== undefined && !isRecord(params))
    throw wrongType(CALL, "params", "an object of named parameters", params);
  const compiled = compiledOf(trial)?.with(mergeFields(params));
  const own = (compiled?.params ?? Object.freeze(mergeFields(params))) as Params & Record<string, unknown>;
  const trials = compiled ? compiledTrials(compiled) : new PlainTrials(trial as Trial, own);
  const fields = Object.freeze(fieldsOf(trials.outline));
  const spec = {
    distribution: CALL,
    params: compiled ? { args: [compiled.spec()] } : { trial, params: asSpec(own), fields: fields.join() },
  };
  const source =
    trials.outline.kind === "number" ? new NumberSimulation(spec, trials) : new RowSimulation(spec, trials, fields);
  outlines.set(source, trials.outline);
  Object.defineProperty(source, "warningsAfter", { value: (n: number) => trials.warningsAfter(n) });
  Object.defineProperty(source, "written", { value: [CALL, [trial, Object.keys(own).length > 0 ? own : undefined]] });
  return Object.assign(source, {
    params: own,
    with: (changes: Partial<Params>) =>
      simulation(trial, mergeFields(own, checkNames("with", Object.keys(own), changes)) as Params),
  }) as unknown as Simulation<Result, Params>;
}
