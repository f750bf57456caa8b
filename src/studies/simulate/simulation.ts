// A simulation is a distribution whose draws are the results of a user's trial.

import { checkFlag, checkFunction, checkNames, isRecord, wrongType } from "../../core/checks/arguments.js";
import { isNumbers } from "../../core/checks/arrays.js";
import { mergeFields } from "../../core/checks/fields.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { Derived } from "../../core/distributions/base/derived.js";
import { type Points, Source, type Spec, isRepeatable } from "../../core/distributions/base/source.js";
import type { Variate, VectorVariate } from "../../core/distributions/base/types.js";
import { Vector } from "../../core/distributions/base/vector.js";
import type { Span } from "../../core/kernel/index.js";
import type { Draw } from "./draw/draw.js";
import { ONE_NUMBER, type Outline, fieldsOf, rowOutline } from "./outline.js";
import { frozenCopyOfParams } from "./params.js";
import { CALL, CompiledTrials, PlainTrials, type Trial, type Trials, runUnderDesign } from "./trials.js";

/** What a trial may return: a number or a boolean, or arrays and objects of those. */
export type Outcome = number | boolean | object;

declare const outcome: unique symbol;

/** What every simulation has, besides being a distribution. */
export interface Simulated<Result, Params> {
  /** A frozen copy of the parameters that it was given. */
  readonly params: Readonly<Params>;
  /** The same trial with some parameters replaced. */
  with(params: Partial<Params>): Simulation<Result, Params>;
  readonly [outcome]?: Result;
}

/** A trial that returns one number is a distribution of numbers. Any other is one of rows, and `fields` names their columns. */
export type Simulation<Result = Outcome, Params = Record<string, unknown>> = Simulated<Result, Params> &
  ([Result] extends [number | boolean] ? Variate : VectorVariate & { readonly fields: readonly string[] });

/** For frozen arrays, which all the simulations that `with` makes from one have in common. */
const numbersByArray = /* @__PURE__ */ new WeakMap<object, Float64Array>();

/** Parameters as a spec holds them: arrays of numbers whole, and nothing deeper than a few levels, as they may be cyclic. */
function asSpec(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null || value instanceof Source) return value;
  if (numbersByArray.has(value)) return numbersByArray.get(value);
  if (isNumbers(value) && Array.prototype.every.call(value, (item) => typeof item === "number")) {
    const numbers = Float64Array.from(value);
    if (Object.isFrozen(value)) numbersByArray.set(value, numbers);
    return numbers;
  }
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

const trialsBySource = /* @__PURE__ */ new WeakMap<Source, Trials>();

export function trialsOf(source: Source): Trials | undefined {
  return trialsBySource.get(source);
}

export function isSimulation(source: Source): source is Source & Simulated<Outcome, Record<string, unknown>> {
  return trialsBySource.has(source);
}

/** The shape of a distribution's draws: that of its trial's result, or else a number or a row. */
export function outlineOfSource(source: Source): Outline {
  return trialsOf(source)?.outline ?? (source instanceof Vector ? rowOutline(source.width) : ONE_NUMBER);
}

export interface SimulationOptions {
  /**
   * False for a trial that must keep state, such as a shoe of cards. It is then not replayed, its errors allow for dependence between
   * trials, and the calls that need a replay refuse it.
   */
  repeatable?: boolean;
}

/**
 * A distribution that can only be sampled: the results of `trial`, which gets a `draw` and the parameters as they are now. It must
 * return one shape every time, and take all of its randomness from `draw`. It is run now, to learn that shape.
 * @example simulation((draw, { rate }) => ({ events: draw.poisson({ lambda: rate }) }), { rate: 1.5 });
 */
export function simulation<Result extends Outcome, Params extends object = Record<never, never>>(
  trial: (draw: Draw, params: Params) => Result,
  params?: Params,
  options?: SimulationOptions,
): Simulation<Result, Params> {
  checkFunction(CALL, "trial", trial);
  if (params !== undefined && !isRecord(params))
    throw wrongType(CALL, "params", "an object of named parameters", params);
  const repeatable = checkFlag(CALL, "repeatable", checkNames(CALL, ["repeatable"], options).repeatable, true);
  const compiled = compiledOf(trial)?.with(mergeFields(params));
  const own = (compiled?.params ?? frozenCopyOfParams(mergeFields(params))) as Params & Record<string, unknown>;
  const unusual = repeatable ? undefined : { repeatable };
  const given = compiled
    ? { args: [compiled.spec(), ...(unusual ? [{}, unusual] : [])] }
    : { trial, params: asSpec(own) };
  const trials = compiled
    ? new CompiledTrials(compiled.asTrial())
    : new PlainTrials(trial as Trial, own, repeatable && isRepeatable(given));
  const fields = Object.freeze(fieldsOf(trials.outline));
  const spec = { distribution: CALL, params: compiled ? given : { ...given, fields: fields.join(), ...unusual } };
  const source =
    trials.outline.kind === "number" ? new NumberSimulation(spec, trials) : new RowSimulation(spec, trials, fields);
  trialsBySource.set(source, trials);
  Object.defineProperty(source, "written", {
    value: [CALL, [trial, unusual || Object.keys(own).length > 0 ? own : undefined, unusual]],
  });
  // A sampler runs a block's first trials again when it needs more of them. These must run once each, so it takes whole blocks.
  if (!repeatable) Object.defineProperties(source, { repeatable: { value: false }, lookAhead: { value: Infinity } });
  return Object.assign(source, {
    params: own,
    with: (changes: Partial<Params>) =>
      simulation(trial, mergeFields(own, checkNames("with", Object.keys(own), changes)) as Params, unusual),
  }) as unknown as Simulation<Result, Params>;
}

/** The same simulation, with `repeatable: false`. */
export function withoutReplays(source: Source & Simulated<Outcome, Record<string, unknown>>): Source {
  const [trial] = (source.written as NonNullable<Source["written"]>)[1];
  return simulation(trial as () => number, source.params, { repeatable: false }) as unknown as Source;
}
