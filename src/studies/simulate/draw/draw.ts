// The `draw` that a trial gets.

import type { Numbers } from "../../../core/checks/arrays.js";
import { LARGEST } from "../../../core/checks/rules.js";
import type { LawHandle } from "../../../core/distributions/base/declaration.js";
import { type Family, checkFamily } from "../../../core/distributions/base/family.js";
import { LawDistribution } from "../../../core/distributions/base/law.js";
import { Scalar } from "../../../core/distributions/base/scalar.js";
import { type Source, checkSource } from "../../../core/distributions/base/source.js";
import type { Drawn, Samplable } from "../../../core/distributions/base/types.js";
import * as scalars from "../../../core/distributions/families/index.js";
import { NO_PARAMETER, exp, seedBlock } from "../../../core/kernel/index.js";
import { type Rng, checkRng } from "../../../core/streams/rng.js";
import { DrawBuffer, DrawContext, NO_BUFFER, type Start, drawStart } from "./buffer.js";
import { type Choices, choicesFrom } from "./choice.js";
import { FamilyDraws, type QuickDraw, type Standards } from "./family-draws.js";
import { QUICK_DRAWS } from "./generated.js";
import { showsAllNames } from "./names.js";

type Scalars = typeof scalars;
type FamilyName = Exclude<keyof Scalars, "categorical" | "empirical">;
type ParametersOf<F> = F extends Family<infer P, never> ? P : never;
/** `terms` belongs to a named method. */
type FamilyDraw<P> = (...params: Partial<P> extends P ? [params?: P & { terms?: never }] : [params: P]) => number;

/**
 * Single draws, from any distribution or from a family whose parameters may change at every call.
 * @example draw.normal({ mean: 0.05, sd: 0.2 }) + draw(severity);
 */
export type Draw = { readonly [Name in FamilyName]: FamilyDraw<ParametersOf<Scalars[Name]>> } & {
  /** One value, or one row, of a distribution. */
  <D extends Samplable>(distribution: D): Drawn<D>;
  /** One item, in proportion to its weight. Weights are equal by default. */
  choice<T>(items: ArrayLike<T>, weights?: Numbers): T;
  /** One value in proportion to its weight. The values are 0, 1, 2 and so on by default. */
  categorical(params: { weights: Numbers; values?: Numbers }): number;
};

/** The draws in the first batch of a standard buffer. */
const FIRST_BATCH = 32;
/** The distributions that `draw` finds again with no look-up. */
const RECENT = 8;

type FamilyByName = (name: string) => FamilyDraws;

function standardsIn(context: DrawContext): Standards {
  const [normal, uniform, exponential] = [scalars.normal(), scalars.uniform(), scalars.exponential()].map(
    (standard, stream) => new DrawBuffer(context, standard as Scalar, FIRST_BATCH, stream),
  );
  return { normal, uniform, exponential };
}

type Methods = Record<string, QuickDraw>;

function eachFamily(methodOf: (name: string) => QuickDraw): Methods {
  return Object.fromEntries(Object.keys(QUICK_DRAWS).map((name) => [name, methodOf(name)]));
}

const handleOf = (name: string): LawHandle => checkFamily("draw", scalars[name as FamilyName]);

/** Under a design, every call is checked in full, and the normal and the log-normal share one table whatever their parameters. */
function designDraws(family: FamilyByName): Methods {
  const [normals, logNormals] = ["normal", "logNormal"].map(family);
  function placed(draws: FamilyDraws, params: unknown, second: unknown): number {
    const [location, scale] = draws.check(params, second);
    return location + scale * normals.draw(0, 1, NO_PARAMETER);
  }
  const methodOf =
    (draws: FamilyDraws): QuickDraw =>
    (params, second, third) =>
      draws.drawNamed(params, second, third);
  return {
    ...eachFamily((name) => methodOf(family(name))),
    normal: (params, second) => placed(normals, params, second),
    logNormal: (params, second) => Math.min(exp(placed(logNormals, params, second)), LARGEST),
  };
}

/** `draw` as a function of a distribution. */
function distributionDraw(
  context: DrawContext,
  drawsOf: (handle: LawHandle) => FamilyDraws,
): (distribution: unknown) => number | Float64Array {
  const buffers = new WeakMap<Source, DrawBuffer>(),
    recent: unknown[] = new Array(RECENT).fill(NO_BUFFER),
    recentBuffers: DrawBuffer[] = new Array(RECENT).fill(NO_BUFFER);
  let oldest = 0;

  function remember(source: Source, buffer: DrawBuffer): void {
    if (context.design) return;
    const known = recent.indexOf(source),
      place = known >= 0 ? known : oldest++ % RECENT;
    recent[place] = source;
    recentBuffers[place] = buffer;
  }

  // A family's member goes by its parameters, so one that is made anew at each call draws as a kept one does.
  function drawMember(source: Source, draws: FamilyDraws, values: readonly number[]): number {
    const x = draws.draw(values[0], values[1], values[2]);
    const { a, b, c, buffer } = draws.recent;
    if (a === values[0] && b === values[1] && c === values[2] && buffer !== NO_BUFFER) remember(source, buffer);
    return x;
  }

  function drawAny(distribution: unknown): number | Float64Array {
    const source = checkSource("draw", "distribution", distribution);
    const member = source instanceof LawDistribution && source.member;
    if (member) return drawMember(source, drawsOf(member.handle), member.values);
    const designed = context.design?.draw(source, !(source instanceof Scalar));
    if (designed !== undefined) return designed;
    let buffer = buffers.get(source);
    if (!buffer) buffers.set(source, (buffer = new DrawBuffer(context, source, 1)));
    if (!(source instanceof Scalar)) return buffer.nextRow();
    remember(source, buffer);
    return buffer.next();
  }

  return function draw(distribution) {
    let place = 0;
    while (place < RECENT && recent[place] !== distribution) place++;
    const buffer = place < RECENT ? recentBuffers[place] : NO_BUFFER;
    return buffer.cursor < buffer.limit ? buffer.values[buffer.cursor++] : drawAny(distribution);
  };
}

/** The families' draws in a context, from which each kind of `draw` is put together. */
class DrawParts {
  readonly #families = new Map<LawHandle, FamilyDraws>();
  readonly #standards: Standards;
  #quick: Methods | undefined;

  constructor(readonly context: DrawContext) {
    this.#standards = standardsIn(context);
  }

  readonly #drawsOf = (handle: LawHandle): FamilyDraws => {
    const known = this.#families.get(handle);
    if (known) return known;
    const draws = new FamilyDraws(this.context, handle);
    this.#families.set(handle, draws);
    return draws;
  };

  readonly #family: FamilyByName = (name) => this.#drawsOf(handleOf(name));

  #drawWith(methods: Methods, choices: Choices): Draw {
    const draw = distributionDraw(this.context, this.#drawsOf);
    // Defined and not assigned, or V8 would make the function a slow dictionary.
    for (const [name, value] of Object.entries({ ...methods, ...choices }))
      Object.defineProperty(draw, name, { value, enumerable: true });
    return draw as Draw;
  }

  plain(checksNames: boolean): Draw {
    const quick = (this.#quick ??= eachFamily((name) => QUICK_DRAWS[name].quick(this.#family(name), this.#standards)));
    return this.#drawWith(
      checksNames ? eachFamily((name) => QUICK_DRAWS[name].checking(this.#family(name), quick[name])) : quick,
      choicesFrom(this.#family("integers"), this.#standards.uniform, false),
    );
  }

  designed(): Draw {
    const methods = designDraws(this.#family);
    return this.#drawWith(methods, choicesFrom(this.#family("integers"), { next: methods.uniform }, true));
  }
}

function namesOfMethod(method: string): readonly string[] | undefined {
  if (method === "choice" || method === "categorical") return undefined;
  if (!Object.hasOwn(QUICK_DRAWS, method)) return [];
  return handleOf(method).law.parameters.flatMap(({ name, onlyFor }) => (onlyFor ? [] : name));
}

const checksByTrial = /* @__PURE__ */ new WeakMap<object, boolean>();

/** Whether a trial's `draw` must look at the names in each call. */
export function needsNameChecks(trial: object): boolean {
  if (!checksByTrial.has(trial))
    checksByTrial.set(trial, !showsAllNames(Function.prototype.toString.call(trial), namesOfMethod));
  return checksByTrial.get(trial) as boolean;
}

/** A context, and the kinds of `draw` that work in it. */
export class TrialDraws {
  readonly context = new DrawContext();
  readonly #parts = new DrawParts(this.context);
  #unchecked: Draw | undefined;
  #checked: Draw | undefined;
  #designed: Draw | undefined;

  plainFor(trial: object): Draw {
    return needsNameChecks(trial)
      ? (this.#checked ??= this.#parts.plain(true))
      : (this.#unchecked ??= this.#parts.plain(false));
  }

  get designed(): Draw {
    return (this.#designed ??= new DrawParts(this.context).designed());
  }
}

/** One for each depth to which simulations are nested. */
const trialDraws: TrialDraws[] = [];
let nesting = 0;

/**
 * Runs trials in a new context. All simulations share their `draw`, because V8 compiles a
 * call far better where it has only ever seen one function.
 */
export function withTrialDraws<T>(start: Start, job: (draws: TrialDraws) => T): T {
  const draws = (trialDraws[nesting++] ??= new TrialDraws());
  try {
    draws.context.open(start);
    return job(draws);
  } finally {
    draws.context.close();
    nesting--;
  }
}

/**
 * A `draw` for a loop of your own, such as an animation. It takes one stream of the generator.
 * @example const draw = createDraw(rng); x += draw.normal({ sd: 0.1 });
 */
export function createDraw(rng: Rng): Draw {
  const context = new DrawContext();
  seedBlock(checkRng("createDraw", rng).open(), 0);
  context.open(drawStart(0));
  return new DrawParts(context).plain(true);
}
