// Uniform points in a box, and in a region inside one.

import { checkFunction, checkNames, show } from "../../checks/arguments.js";
import { type Numbers, checkLength, copyNumbers } from "../../checks/arrays.js";
import { LARGEST, LOCATION, TRUE_OR_FALSE } from "../../checks/rules.js";
import { type Point, type Span, copyIn, kernel, scoped, stepDouble } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback } from "../base/callback.js";
import { compiledOf } from "../base/compiled.js";
import { dataParameter, defineMaker } from "../base/family.js";
import type { Scalar } from "../base/scalar.js";
import type { Spec } from "../base/source.js";
import type { VectorDistribution, VectorVariate } from "../base/types.js";
import { DIMENSION } from "../base/vector.js";
import { uniform } from "../families/uniform.js";
import { Envelope } from "../rejection/envelope.js";
import { VectorRejection } from "../rejection/rejection.js";
import { Independent } from "./independent.js";

/** The lower and the upper corner of a box. */
export interface Corners {
  min: Numbers;
  max: Numbers;
}

export class Box extends Independent {
  /** The rows that `stretchRows` reads: the lower corner, the sides, and the last double of each side. */
  readonly #shape: Float64Array;
  readonly volume: number;

  constructor(call: string, corners: Partial<Corners>, spec?: Spec) {
    const min = copyNumbers(call, "min", LOCATION, corners.min, DIMENSION.max);
    const max = copyNumbers(call, "max", LOCATION, corners.max, DIMENSION.max);
    checkLength(call, "max", max.length, min.length, "like min");
    const index = min.findIndex((low, i) => low >= max[i]);
    if (index >= 0)
      throw new RangeError(`${call}: min[${index}] must be below max[${index}], got ${min[index]} and ${max[index]}`);
    super(
      spec ?? { distribution: "uniformBox", params: { min, max } },
      Array.from(min, (low, i) => uniform({ min: low, max: max[i] }) as Scalar),
    );
    const sides = max.map((high, i) => high - min[i]);
    this.#shape = Float64Array.from([...min, ...sides, ...max.map((high) => stepDouble(high, -1))]);
    this.volume = sides.reduce((product, side) => product * side);
  }

  override generate(out: Span): void {
    out.eachBlock(kernel.fillUniform);
    this.invert(out);
  }

  override invert(rows: Span): void {
    scoped(() => kernel.stretchRows(rows, copyIn(this.#shape)));
  }
}

/**
 * Uniform in the box from `min` up to, but not including, `max`.
 * @example uniformBox({ min: [-1, -1], max: [1, 1] });
 */
export const uniformBox = /* @__PURE__ */ defineMaker<Corners, VectorDistribution>(
  {
    name: "uniformBox",
    summary: "Uniform points in a box",
    parameters: [
      dataParameter("min", "an array: the lower corner"),
      dataParameter("max", "an array: the upper corner"),
    ],
    methods: [],
  },
  (params, call) => new Box(call, params),
);

/** A compiled test, whose results for a block become log levels: 0 inside, and −∞ outside. */
class CompiledRegion extends Callback<Point> {
  constructor(call: string, contains: (x: Float64Array) => boolean) {
    super(call, "contains", contains as (x: Point) => boolean, TRUE_OR_FALSE);
  }

  override apply(out: Span, points: Span): void {
    super.apply(out, points);
    this.check(out, points, TRUE_OR_FALSE);
    kernel.affine(out, LARGEST, -LARGEST);
    kernel.affine(out, 2, 0);
  }
}

/**
 * Uniform on the points of a box that pass a test, by rejection.
 * @example uniformRegion(([x, y]) => x * x + y * y <= 1, { min: [-1, -1], max: [1, 1] });
 */
export function uniformRegion(contains: (x: Float64Array) => boolean, corners: Corners): VectorVariate {
  const call = "uniformRegion";
  checkFunction(call, "contains", contains);
  function level(x: Point): number {
    const result: unknown = contains(x as Float64Array);
    if (result === true || result === 1) return 0;
    if (result === false || result === 0) return -Infinity;
    throw new TypeError(`it must return ${TRUE_OR_FALSE.text}, got ${show(result)}`);
  }
  const box = new Box(call, checkNames(call, ["min", "max"], corners));
  // In logarithms, because the volume of a box in many dimensions may be out of range.
  const callback = compiledOf(contains) ? new CompiledRegion(call, contains) : new Callback(call, "contains", level);
  return madeBy(
    call,
    [contains, corners],
    new VectorRejection(new Envelope({ callback, inLogs: true }, box, -box.logPdf(box.mean), undefined)),
  );
}
