// The `draw` that a trial gets.

import { checkNames, checkNumber, obeys, ruleError, wrongType } from "../../checks/arguments.js";
import { type Numbers, checkLength, isNumbers, typedKind } from "../../checks/arrays.js";
import { FINITE, LARGEST, NON_NEGATIVE, POSITIVE } from "../../checks/rules.js";
import type { LawHandle } from "../../distributions/base/declaration.js";
import { type Family, checkFamily } from "../../distributions/base/family.js";
import { LawDistribution } from "../../distributions/base/law.js";
import { Scalar } from "../../distributions/base/scalar.js";
import { type Source, checkSource } from "../../distributions/base/source.js";
import type { Drawn, Samplable } from "../../distributions/base/types.js";
import * as scalars from "../../distributions/families/index.js";
import { NO_PARAMETER, exp, seedBlock } from "../../kernel/index.js";
import { type Rng, checkRng } from "../../streams/rng.js";
import { FamilyDraws } from "./family-draws.js";
import { type QuickDraw, quickDraws } from "./quick-draws.js";
import { DrawContext, DrawBuffer } from "./buffer.js";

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

function checkWeights(call: string, weights: unknown): number {
  if (!isNumbers(weights)) throw wrongType(call, "weights", "an array of numbers", weights);
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    if (!obeys(NON_NEGATIVE, weight)) throw ruleError(call, `weights[${i}]`, NON_NEGATIVE, weight);
    total += weight;
  }
  return checkNumber(call, "the sum of weights", POSITIVE, total);
}

/** The index that a share of the total weight falls on. The weights may change between calls, so they get no table. */
function indexAt(weights: Numbers, share: number): number {
  let index = 0;
  for (let reached = weights[0]; reached <= share && index < weights.length - 1;) reached += weights[++index];
  while (weights[index] === 0) index--;
  return index;
}

/** Under a design, the normal's kin share one table whatever their parameters. */
function designDraws(family: (name: string) => FamilyDraws): Record<string, QuickDraw> & { uniform: QuickDraw } {
  const [normals, logNormals, uniforms] = ["normal", "logNormal", "uniform"].map(family);
  function placed(draws: FamilyDraws, params: unknown, second: unknown): number {
    const [location, scale] = draws.check(params, second);
    return location + scale * normals.draw(0, 1, NO_PARAMETER);
  }
  return {
    normal: (params, second) => placed(normals, params, second),
    logNormal: (params, second) => Math.min(exp(placed(logNormals, params, second)), LARGEST),
    uniform: (params, second) => uniforms.drawNamed(params, second),
  };
}

export function drawFor(context: DrawContext, isDesigned = false): Draw {
  const families = new Map<LawHandle, FamilyDraws>();
  function drawsOf(handle: LawHandle): FamilyDraws {
    if (!families.has(handle)) families.set(handle, new FamilyDraws(context, handle));
    return families.get(handle) as FamilyDraws;
  }
  const family = (name: string): FamilyDraws => drawsOf(checkFamily("draw", scalars[name as FamilyName]));
  const quick = isDesigned ? designDraws(family) : quickDraws(context, family);
  const buffers = new WeakMap<Source, DrawBuffer>();
  let recent: DrawBuffer | undefined;

  // A family's member goes by its parameters, so one that is made anew at each call draws as a kept one does.
  function drawAny(distribution: unknown): number | Float64Array {
    const source = checkSource("draw", "distribution", distribution);
    const member = source instanceof LawDistribution && source.member;
    if (member) return drawsOf(member.handle).draw(member.values[0], member.values[1], member.values[2]);
    const design = context.design?.draw(source, !(source instanceof Scalar));
    if (design !== undefined) return design;
    let buffer = buffers.get(source);
    if (!buffer) buffers.set(source, (buffer = new DrawBuffer(context, source, 1)));
    if (!(source instanceof Scalar)) return buffer.nextRow();
    if (!isDesigned) recent = buffer;
    return buffer.next();
  }

  function draw(distribution: unknown): number | Float64Array {
    return recent !== undefined && recent.source === distribution ? recent.next() : drawAny(distribution);
  }

  function pick(call: string, weights: Numbers): number {
    const total = checkWeights(call, weights);
    return indexAt(weights, total * quick.uniform());
  }

  let integers: FamilyDraws | undefined;
  function choice(items: ArrayLike<unknown>, weights?: Numbers): unknown {
    const call = "draw.choice";
    if (!Array.isArray(items) && !typedKind(items)) throw wrongType(call, "items", "an array or a typed array", items);
    if (items.length === 0) throw new RangeError(`${call}: items must not be empty`);
    if (weights === undefined) return items[(integers ??= family("integers")).draw(0, items.length - 1, NO_PARAMETER)];
    const index = pick(call, weights);
    checkLength(call, "weights", weights.length, items.length, "one for each item");
    return items[index];
  }

  function categorical(params: { weights: Numbers; values?: Numbers }): number {
    const call = "draw.categorical";
    const { weights, values } = checkNames(call, ["weights", "values"], params);
    return values === undefined ? pick(call, weights) : checkNumber(call, "a value", FINITE, choice(values, weights));
  }

  function methodFor(name: string): QuickDraw {
    let draws: FamilyDraws | undefined;
    return (params, second, third?: unknown) => (draws ??= family(name)).drawNamed(params, second, third);
  }

  const names = Object.keys(scalars).filter((name) => name !== "categorical" && name !== "empirical");
  const methods = {
    ...Object.fromEntries(names.map((name) => [name, methodFor(name)])),
    ...quick,
    choice,
    categorical,
  };
  // Defined and not assigned, or V8 would make the function a slow dictionary.
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(draw, name, { value, enumerable: true });
  return draw as Draw;
}

/**
 * A `draw` for a loop of your own, such as an animation. It takes one stream of the generator.
 * @example const draw = createDraw(rng); x += draw.normal({ sd: 0.1 });
 */
export function createDraw(rng: Rng): Draw {
  const context = new DrawContext();
  seedBlock(checkRng("createDraw", rng).open(), 0);
  context.open(0);
  return drawFor(context);
}
