// A simulation is a distribution whose draws are the results of a user's trial.

import { checkFlag, checkFunction, checkNames, isRecord, wrongType } from "../../core/checks/arguments.js";
import { isNumbers } from "../../core/checks/arrays.js";
import { mergeFields } from "../../core/checks/fields.js";
import { type Compiled, compiledOf } from "../../core/distributions/base/compiled.js";
import { Derived } from "../../core/distributions/base/derived.js";
import { type Points, Source, type Spec, isRepeatable } from "../../core/distributions/base/source.js";
import type { RunsOnEach, Variate, VectorVariate } from "../../core/distributions/base/types.js";
import { Vector } from "../../core/distributions/base/vector.js";
import type { Span, StreamId } from "../../core/kernel/index.js";
import type { Draw } from "./draw/draw.js";
import { type EachOf, sampleEach } from "./each/index.js";
import { ONE_NUMBER, type Outline, fieldsOf, rowOutline } from "./outline.js";
import { type Params as Given, frozenCopyOfParams } from "./params.js";
import { PlainTrials, type Trial } from "./plain-trials.js";
import { identifyingValuesOf } from "./recorder.js";
import { CALL, CompiledTrials, type Trials, eachGroup } from "./trials.js";
import type { Outcome } from "./types.js";

declare const outcome: unique symbol;

/** What every simulation has, besides being a distribution. */
export interface Simulated<Result, Params> extends RunsOnEach<EachOf<Result, Params>> {
  /** A frozen copy of the parameters that it was given. */
  readonly params: Readonly<Params>;
  /** The same trial with some parameters replaced. */
  with(params: Partial<Params>): Simulation<Result, Params>;
  readonly [outcome]?: Result;
}

/** A trial that returns one number is a distribution of numbers. One that returns several is one of rows, and `fields` names their columns. */
export type Simulation<Result = Outcome, Params = Record<string, unknown>> = Simulated<Result, Params> &
  ([Result] extends [number | boolean] ? Variate : VectorVariate & { readonly fields: readonly string[] });

/** For frozen arrays, which all the simulations that `with` makes from one have in common. */
const numbersByArray = /* @__PURE__ */ new WeakMap<object, Float64Array>();

/** Parameters as a spec holds them: arrays of numbers whole, and nothing deeper than a few levels, as they may be cyclic. */
function asSpec(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null || value instanceof Source) return value;
  if (numbersByArray.has(value)) return numbersByArray.get(value);
  if (isNumbers(value) && (!Array.isArray(value) || value.every((item) => typeof item === "number"))) {
    const numbers = new Float64Array(value);
    if (Object.isFrozen(value)) numbersByArray.set(value, numbers);
    return numbers;
  }
  return depth > 4
    ? {}
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asSpec(item, depth + 1)]));
}

function runAt(trials: Trials, out: Span, points: Points, first: number): void {
  eachGroup(out.count, points, first, (from, to, position) => trials.run(out.slice(from, to), position));
}

class NumberSimulation extends Derived {
  readonly #trials: Trials;

  constructor(spec: Spec, trials: Trials) {
    super(spec, { min: -Infinity, max: Infinity }, { values: "continuous", onlySampled: true });
    this.#trials = trials;
  }

  generate(out: Span, depth: number): void {
    this.#trials.run(out, { depth });
  }

  override generateFirst(out: Span, depth: number): void {
    this.#trials.run(out, { depth, numbered: "trial" });
  }

  override get takesPoints(): boolean {
    return true;
  }

  override generateAt(out: Span, points: Points, first: number): void {
    runAt(this.#trials, out, points, first);
  }

  override sampleEach(open: () => StreamId, params: unknown, out: unknown): unknown {
    return sampleEach(this, trialsOf, open, params, out);
  }

  override identifyingValues(count: number): ArrayLike<number> {
    return identifyingValuesOf(this.#trials, count);
  }

  get trials(): Trials {
    return this.#trials;
  }
}

/** It has no `fields` if its results are no rows, and then refuses to be sampled. */
class RowSimulation extends Vector {
  readonly #trials: Trials;

  constructor(
    spec: Spec,
    trials: Trials,
    readonly fields: readonly string[],
  ) {
    super(spec, trials.width);
    this.#trials = trials;
  }

  generate(out: Span, depth: number): void {
    this.#trials.run(out, { depth });
  }

  override generateFirst(out: Span, depth: number): void {
    this.#trials.run(out, { depth, numbered: "trial" });
  }

  override get takesPoints(): boolean {
    return true;
  }

  override generateAt(out: Span, points: Points, first: number): void {
    runAt(this.#trials, out, points, first);
  }

  override sampleEach(open: () => StreamId, params: unknown, out: unknown): unknown {
    return sampleEach(this, trialsOf, open, params, out);
  }

  override identifyingValues(count: number): ArrayLike<number> {
    return identifyingValuesOf(this.#trials, count);
  }

  get trials(): Trials {
    return this.#trials;
  }
}

const NO_FIELDS: readonly string[] = /* @__PURE__ */ Object.freeze([]);

export function trialsOf(source: Source): Trials | undefined {
  return source instanceof NumberSimulation || source instanceof RowSimulation ? source.trials : undefined;
}

export function isSimulation(source: Source): source is Source & Simulated<Outcome, Record<string, unknown>> {
  return trialsOf(source) !== undefined;
}

/** The shape of a distribution's draws: a number or a row, or that of its pilot's result if that is one. */
export function outlineOfSource(source: Source): Outline | undefined {
  const trials = trialsOf(source);
  if (trials) return trials.outline;
  return source instanceof Vector ? rowOutline(source.width) : ONE_NUMBER;
}

function sourceOf(spec: Spec, trials: Trials): Source {
  const { outline } = trials;
  if (outline?.kind === "number") return new NumberSimulation(spec, trials);
  return new RowSimulation(spec, trials, outline ? fieldsOf(outline) : NO_FIELDS);
}

function compiledSource(compiled: Compiled, unusual: SimulationOptions | undefined): Source {
  const trials = new CompiledTrials(compiled.asTrial());
  const args = unusual ? [compiled.spec(), {}, unusual] : [compiled.spec()];
  return sourceOf({ distribution: CALL, params: { args } }, trials);
}

function plainSource(trial: Trial, params: Given, unusual: SimulationOptions | undefined): Source {
  const given = { trial, params: asSpec(params) };
  const trials = new PlainTrials(trial, params, !unusual && isRepeatable(given));
  const fields = trials.outline ? fieldsOf(trials.outline).join() : "";
  return sourceOf({ distribution: CALL, params: { ...given, fields, ...unusual } }, trials);
}

/** A trial with its parameters: a frozen copy of those, which a compiled one holds. */
interface Setting {
  readonly trial: Trial;
  readonly params: Given;
  readonly compiled: Compiled | undefined;
  readonly repeatable: boolean;
}

function withChanges(setting: Setting, changes: object): Setting {
  const compiled = setting.compiled?.with(changes as Given);
  return { ...setting, compiled, params: compiled?.params ?? frozenCopyOfParams(mergeFields(setting.params, changes)) };
}

/** `with` may come once a frame, so this does little but make the source. */
function simulationOf(setting: Setting): Source {
  const { trial, params, compiled, repeatable } = setting;
  const unusual = repeatable ? undefined : { repeatable };
  const source = compiled ? compiledSource(compiled, unusual) : plainSource(trial, params, unusual);
  const names = Object.keys(params);
  Object.defineProperty(source, "written", {
    value: [CALL, [trial, unusual || names.length > 0 ? params : undefined, unusual]],
  });
  // A sampler runs a block's first trials again when it needs more of them. These must run once each, so it takes whole blocks.
  if (!repeatable) Object.defineProperties(source, { repeatable: { value: false }, lookAhead: { value: Infinity } });
  const simulated = source as Source & { params: Given; with(changes: Given): Source };
  simulated.params = params;
  simulated.with = (changes) => simulationOf(withChanges(setting, checkNames("with", names, changes)));
  return source;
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
 * take all of its randomness from `draw`. It is run now, to learn the shape of its result.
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
  const bare = { trial: trial as Trial, params: {}, compiled: compiledOf(trial), repeatable };
  return simulationOf(withChanges(bare, mergeFields(params))) as unknown as Simulation<Result, Params>;
}

/** The same simulation, with `repeatable: false`. */
export function withoutReplays(source: Source & Simulated<Outcome, Record<string, unknown>>): Source {
  const [trial] = (source.written as NonNullable<Source["written"]>)[1];
  return simulation(trial as () => number, source.params, { repeatable: false }) as unknown as Source;
}
