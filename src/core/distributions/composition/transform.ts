import { checkNames, checkNumber, wrongType, wrongValue } from "../../checks/arguments.js";
import { type Numbers, firstBreaking, isNumbers } from "../../checks/arrays.js";
import { END, LARGEST, LOCATION } from "../../checks/rules.js";
import { type Point, type Span, keepingEngine, kernel, log, scoped } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback } from "../base/callback.js";
import { Derived } from "../base/derived.js";
import { lazyMoments } from "../base/moments.js";
import { withReplays } from "../base/replay.js";
import { ReplayedCallback, atPoint } from "../base/replayed-callback.js";
import { guardFields } from "../base/row-fields.js";
import { type Scalar, checkHasFunctions, checkScalar } from "../base/scalar.js";
import { type Points, type Source, checkSource, eachBatch } from "../base/source.js";
import type { Distribution, Drawn, Samplable, Variate, VectorVariate } from "../base/types.js";
import { DIMENSION, Vector } from "../base/vector.js";
import { checkMonotone, rangeOf } from "./map-checks.js";
import { Monotone } from "./monotone.js";

const CALL = "transform";

/** scale·x + shift. */
export interface Affine {
  scale?: number;
  shift?: number;
}

/** What makes a strictly monotone map invertible. A discrete distribution needs no derivative. */
export interface Invertible {
  inverse: (y: number) => number;
  /** The derivative of the map itself, at x. */
  derivative?: (x: number) => number;
}

function scaled(base: Scalar, params: Affine): Monotone {
  const named = checkNames(CALL, ["scale", "shift"], params);
  const scale = checkNumber(CALL, "scale", LOCATION, named.scale ?? 1),
    shift = checkNumber(CALL, "shift", LOCATION, named.shift ?? 0);
  if (Math.abs(scale) < 1e-300) throw wrongValue(CALL, "scale", "at least 1e-300 in size", scale);
  const [min, max] = [base.support.min, base.support.max].map((end) => end * scale + shift).sort((a, b) => a - b);
  return new Monotone({ distribution: CALL, params: { distribution: base, scale, shift } }, base, {
    forward: (values) => kernel.affineWithin(values, scale, shift, -LARGEST, LARGEST),
    backward(values) {
      kernel.affine(values, 1, -shift);
      scoped(() => kernel.divideEach(values, values.perPoint(scale)));
    },
    logSlope: (values) => values.fill(log(Math.abs(scale))),
    falls: scale < 0,
    support: { min, max },
    keepsWhole: Number.isInteger(scale) && Number.isInteger(shift),
    moments: (of) =>
      lazyMoments(
        () => of.mean * scale + shift,
        () => of.variance * scale * scale,
      ),
  });
}

function monotone(base: Scalar, map: Callback, options: Invertible): Monotone {
  const inverse = new Callback(CALL, "inverse", options.inverse);
  const skipped = base.discrete && options.derivative === undefined;
  const derivative = skipped
    ? undefined
    : new Callback(CALL, "derivative", options.derivative as Invertible["inverse"]);
  const falls = checkMonotone(base, map, inverse, derivative);
  const size = new Callback(CALL, "derivative", (x: number) => Math.abs(derivative?.fn(x) as number));
  return new Monotone({ distribution: CALL, params: { distribution: base, fn: map.fn } }, base, {
    forward: (values) => map.map(values),
    backward: (values) => inverse.apply(values, values),
    logSlope(values) {
      size.apply(values, values);
      kernel.logAny(values);
    },
    falls,
    support: rangeOf(base, map, falls),
    keepsWhole: false,
  });
}

class MappedNumbers extends Derived {
  readonly #base: Source;
  readonly #map: Callback<Point>;

  constructor(base: Source, map: Callback<Point>) {
    const spec = { distribution: CALL, params: { distribution: base, fn: map.fn } };
    const discrete = base instanceof Vector ? base.whole : (base as Scalar).discrete;
    super(spec, { min: -Infinity, max: Infinity }, { values: discrete ? "discrete" : "continuous", onlySampled: true });
    this.#base = base;
    this.#map = map;
    if (base.ownPoints) this.ownPoints = base.ownPoints;
  }

  override get takesPoints(): boolean {
    return this.#base.takesPoints;
  }

  generate(out: Span, depth: number): void {
    this.#fill(out, depth);
  }

  override generateAt(out: Span, points: Points, first: number): void {
    this.#fill(out, [points, first]);
  }

  #fill(out: Span, from: number | [Points, number]): void {
    eachBatch(this.#base, out, from, (part, points) => this.#map.applyChecked(part, points));
  }
}

class MappedRows extends Vector {
  readonly #base: Source;
  readonly #map: Callback<Point>;

  constructor(base: Source, map: Callback<Point>, dimension: number) {
    super({ distribution: CALL, params: { distribution: base, fn: map.fn, dimension } }, dimension);
    this.#base = base;
    this.#map = map;
    if (base.ownPoints) this.ownPoints = base.ownPoints;
  }

  readonly #applyPlain = withReplays(
    CALL,
    "fn",
    (rows, points) => {
      const images = rows.view();
      for (let i = 0; i < rows.count; i++) images.set(this.#image(points.point(i)), i * this.width);
    },
    atPoint,
  );

  #image(x: Point): Numbers {
    let row: unknown;
    try {
      row = this.#map.fn(x);
    } catch (cause) {
      throw this.#map.threw(x, cause);
    }
    if (isNumbers(row) && row.length === this.width) return row;
    throw this.#map.returned(x, row, `an array of ${this.width} numbers`);
  }

  override get takesPoints(): boolean {
    return this.#base.takesPoints;
  }

  generate(out: Span, depth: number): void {
    this.#fill(out, depth);
  }

  override generateAt(out: Span, points: Points, first: number): void {
    this.#fill(out, [points, first]);
  }

  #fill(out: Span, from: number | [Points, number]): void {
    eachBatch(this.#base, out, from, (part, points) => {
      keepingEngine(() => {
        if (!this.#map.applyCompiled(part, points)) this.#applyPlain(part, points);
      });
      const index = firstBreaking(part, END);
      if (index >= 0) throw this.#map.returned(points.point(Math.floor(index / this.width)), NaN, "only numbers");
    });
  }
}

/**
 * A distribution under a map. `{ scale, shift }` runs in the kernel. A function gives a distribution
 * that can only be sampled, unless it is monotone and comes with its `inverse` and `derivative`.
 * A function that returns rows needs their `dimension`.
 * @example transform(normal(), Math.exp, { inverse: Math.log, derivative: Math.exp });
 */
export function transform(distribution: Distribution, map: Affine & { call?: never }): Distribution;
export function transform(distribution: Variate, map: Affine & { call?: never }): Variate;
export function transform(distribution: Distribution, fn: (x: number) => number, options: Invertible): Distribution;
export function transform<D extends Samplable>(distribution: D, fn: (x: Drawn<D>) => number): Variate;
export function transform<D extends Samplable>(
  distribution: D,
  fn: (x: Drawn<D>) => Numbers,
  options: { dimension: number },
): VectorVariate;
export function transform(
  distribution: Samplable,
  fn: unknown,
  options?: Partial<Invertible> & { dimension?: number },
): Samplable {
  const base = checkSource(CALL, "distribution", distribution);
  if (typeof fn === "object" && fn) return scaled(checkScalar(CALL, "distribution", base), fn);
  if (typeof fn !== "function") throw wrongType(CALL, "fn", "a function or { scale, shift }", fn);
  const map = new ReplayedCallback(CALL, "fn", guardFields(fn as (x: Point) => unknown, base));
  const { dimension, inverse, derivative } = checkNames(CALL, ["inverse", "derivative", "dimension"], options);
  if (inverse !== undefined || derivative !== undefined) {
    if (dimension !== undefined) throw new TypeError(`${CALL}: give dimension or inverse, not both`);
    return madeBy(
      CALL,
      [base, fn, options],
      monotone(checkHasFunctions(CALL, "distribution", base), map as Callback, options as Invertible),
    );
  }
  return madeBy(
    CALL,
    [base, fn, options],
    dimension === undefined
      ? new MappedNumbers(base, map)
      : new MappedRows(base, map, checkNumber(CALL, "dimension", DIMENSION, dimension)),
  );
}
