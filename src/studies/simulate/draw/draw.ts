// The `draw` that a trial gets.

import type { Numbers } from "../../../core/checks/arrays.js";
import { LARGEST } from "../../../core/checks/rules.js";
import type { LawHandle } from "../../../core/distributions/base/declaration.js";
import { type Family, checkFamily } from "../../../core/distributions/base/family.js";
import { LawDistribution } from "../../../core/distributions/base/law.js";
import type { Scalar } from "../../../core/distributions/base/scalar.js";
import { type Source, checkSource } from "../../../core/distributions/base/source.js";
import type { Drawn, Samplable } from "../../../core/distributions/base/types.js";
import * as scalars from "../../../core/distributions/families/index.js";
import { NO_PARAMETER, exp, seedBlock } from "../../../core/kernel/index.js";
import { type Rng, checkRng } from "../../../core/streams/rng.js";
import { DrawBuffer, NO_BUFFER } from "./buffer.js";
import { type Choices, choicesFrom } from "./choice.js";
import { DrawContext, type Start, drawStart } from "./context.js";
import type { Coordinates } from "./coordinates.js";
import { DesignedScheme } from "./designed.js";
import { FamilyDraws, type QuickDraw, type Standards } from "./family-draws.js";
import { QUICK_DRAWS } from "./generated.js";
import { redirectMathRandom, withMathRandom } from "./math-random.js";
import { showsAllNames } from "./names.js";
import { PairedScheme, type Pairing } from "./paired.js";
import { PlainScheme } from "./plain.js";
import type { Uniforms } from "./registration.js";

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

type DistributionDraw = (distribution: unknown) => number | Float64Array;
/** Hears of the buffer that a distribution's next draws are in. */
type OnBuffer = (source: Source, buffer: DrawBuffer) => void;

/** `draw` as a function of a distribution. */
function distributionDraw(
  context: DrawContext,
  drawsOf: (handle: LawHandle) => FamilyDraws,
  onBuffer?: OnBuffer,
): DistributionDraw {
  const buffers = new WeakMap<Source, DrawBuffer>();

  // A family's member goes by its parameters, so one that is made anew at each call draws as a kept one does.
  function drawMember(source: Source, draws: FamilyDraws, values: readonly number[]): number {
    const x = draws.draw(values[0], values[1], values[2]);
    const { a, b, c, buffer } = draws.recent;
    if (a === values[0] && b === values[1] && c === values[2] && buffer !== NO_BUFFER) onBuffer?.(source, buffer);
    return x;
  }

  return function draw(distribution) {
    const source = checkSource("draw", "distribution", distribution);
    const member = source instanceof LawDistribution && source.member;
    if (member) return drawMember(source, drawsOf(member.handle), member.values);
    let buffer = buffers.get(source);
    if (!buffer) {
      buffer = new DrawBuffer(context, source, 1);
      buffers.set(source, buffer);
    }
    if (!buffer.holdsRows) onBuffer?.(source, buffer);
    return context.scheme.drawOther(buffer);
  };
}

/** The same, but it takes the draws of recent distributions straight from their buffers. */
function quickDistributionDraw(context: DrawContext, drawsOf: (handle: LawHandle) => FamilyDraws): DistributionDraw {
  const recent: unknown[] = new Array(RECENT).fill(NO_BUFFER);
  const recentBuffers: DrawBuffer[] = new Array(RECENT).fill(NO_BUFFER);
  let oldest = 0;

  const drawAny = distributionDraw(context, drawsOf, (source, buffer) => {
    const known = recent.indexOf(source);
    const place = known >= 0 ? known : oldest++ % RECENT;
    recent[place] = source;
    recentBuffers[place] = buffer;
  });

  return function draw(distribution) {
    let place = 0;
    while (place < RECENT && recent[place] !== distribution) place++;
    const buffer = place < RECENT ? recentBuffers[place] : NO_BUFFER;
    return buffer.cursor < buffer.limit ? buffer.values[buffer.cursor++] : drawAny(distribution);
  };
}

function drawWith(draw: DistributionDraw, methods: Methods, choices: Choices): Draw {
  // Defined and not assigned, or V8 would make the function a slow dictionary.
  for (const [name, value] of Object.entries({ ...methods, ...choices }))
    Object.defineProperty(draw, name, { value, enumerable: true });
  return draw as Draw;
}

/** The families' draws in a context, from which each kind of `draw` is put together. */
class DrawParts {
  readonly standards: Standards;
  readonly #families = new Map<LawHandle, FamilyDraws>();
  #quick: Methods | undefined;

  constructor(readonly context: DrawContext) {
    this.standards = standardsIn(context);
  }

  readonly #drawsOf = (handle: LawHandle): FamilyDraws => {
    const known = this.#families.get(handle);
    if (known) return known;
    const draws = new FamilyDraws(this.context, handle);
    this.#families.set(handle, draws);
    return draws;
  };

  readonly #family: FamilyByName = (name) => this.#drawsOf(handleOf(name));

  /** A `draw` that looks in the buffers first, for plain and paired trials. */
  buffered(checksNames: boolean): Draw {
    const quick = (this.#quick ??= eachFamily((name) => QUICK_DRAWS[name].quick(this.#family(name), this.standards)));
    return drawWith(
      quickDistributionDraw(this.context, this.#drawsOf),
      checksNames ? eachFamily((name) => QUICK_DRAWS[name].checking(this.#family(name), quick[name])) : quick,
      choicesFrom(this.#family("integers"), this.standards.uniform, false),
    );
  }

  /** A `draw` that takes every call to the scheme, as a design counts its coordinates. */
  unbuffered(): Draw {
    const methods = designDraws(this.#family);
    const choices = choicesFrom(this.#family("integers"), { next: methods.uniform }, true);
    return drawWith(distributionDraw(this.context, this.#drawsOf), methods, choices);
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

/** A context, and the `draw` for each scheme. A context opens as a plain one. */
export class TrialDraws {
  readonly context = new DrawContext();
  readonly #parts = new DrawParts(this.context);
  #unchecked: Draw | undefined;
  #checked: Draw | undefined;
  #designed: Draw | undefined;

  get uniforms(): Uniforms {
    return this.#parts.standards.uniform;
  }

  plainFor(trial: object): Draw {
    return needsNameChecks(trial)
      ? (this.#checked ??= this.#parts.buffered(true))
      : (this.#unchecked ??= this.#parts.buffered(false));
  }

  /** Pairs the context's trials with those of other scenarios. */
  pairedFor(trial: object, pairing: Pairing): Draw {
    this.context.scheme = new PairedScheme(this.context, pairing);
    return this.plainFor(trial);
  }

  /** Drives the context's trials by a design. */
  designedAt(coordinates: Coordinates): Draw {
    this.context.scheme = new DesignedScheme(coordinates, this.context.scheme);
    this.#designed ??= new DrawParts(this.context).unbuffered();
    redirectMathRandom({ next: this.#designed.uniform });
    return this.#designed;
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
    draws.context.open(start, new PlainScheme(draws.context, start));
    return withMathRandom(draws.uniforms, () => job(draws));
  } finally {
    draws.context.close();
    nesting--;
  }
}

/** A context that takes one stream of a generator, and is never closed. */
function lastingContext(rng: Rng): DrawContext {
  const context = new DrawContext();
  seedBlock(checkRng("createDraw", rng).open(), 0);
  const start = drawStart(0);
  context.open(start, new PlainScheme(context, start));
  return context;
}

/** Uniforms for `Math.random` outside a trial. Its `limit` is 0 until the first is taken. */
export function createUniforms(rng: Rng): DrawBuffer {
  return standardsIn(lastingContext(rng)).uniform;
}

/**
 * A `draw` for a loop of your own, such as an animation. It takes one stream of the generator.
 * @example const draw = createDraw(rng); x += draw.normal({ sd: 0.1 });
 */
export function createDraw(rng: Rng): Draw {
  return new DrawParts(lastingContext(rng)).buffered(true);
}
