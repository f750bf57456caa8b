// The rejection loop. The kernel proposes and accepts a batch at a time, and JavaScript only
// evaluates the target.

import { machine } from "../../kernel/machine.js";
import { type Callback, type Point, pointAt, showPoint } from "../base/callback.js";
import { offPoles } from "../base/poles.js";
import { Fn, Scalar } from "../base/scalar.js";
import { type Source, blockRows, generateRows } from "../base/source.js";
import { pointWidth } from "../base/vector.js";
import { densityRule } from "../inversion/from-pdf.js";
import type { Target } from "./bound.js";

/** A target may pass its envelope by this share, which is rounding. */
export const ROUNDING = 1e-9;
/** A block gives up after this many proposals, and this many more for each one accepted. */
const BASE_BUDGET = 2e6;
const BUDGET_PER_DRAW = 2e4;

export function boundTooSmall(call: string, x: Point, logBound: number, logNeeded: number): RangeError {
  const { exp } = machine().kernel;
  const plain = Math.abs(logNeeded) < 700;
  const [name, given, needed] = plain ? ["bound", exp(logBound), exp(logNeeded)] : ["logBound", logBound, logNeeded];
  const advice = logNeeded === Infinity ? "no bound exists for this proposal" : `${name} must be at least ${needed}`;
  return new RangeError(
    `${call}: the target is above the envelope at x = ${showPoint(x)}: ${advice}, got ${Number(given.toPrecision(12))}`,
  );
}

export class Envelope {
  readonly #width: number;

  constructor(
    readonly target: Target,
    readonly proposal: Source,
    readonly logBound: number,
    readonly squeeze: Callback<Point> | undefined,
  ) {
    this.#width = pointWidth(proposal);
  }

  /** The envelope at each point, on the target's scale. */
  #ceilings(points: number, count: number): number {
    const m = machine();
    const { proposal, logBound } = this;
    const ceilings = m.reserve(count);
    const computed = proposal.hasFlatDensity ? 1 : count;
    if (!this.target.inLogs && proposal instanceof Scalar) {
      m.copy(ceilings, points, computed);
      proposal.evaluateEach(Fn.Pdf, ceilings, computed);
      m.kernel.affineWithin(ceilings, computed, m.kernel.exp(logBound), 0, 0, Infinity);
    } else {
      proposal.logDensity(ceilings, points, computed);
      m.kernel.affineWithin(ceilings, computed, 1, logBound, -Infinity, Infinity);
      if (!this.target.inLogs) m.kernel.expEach(ceilings, computed, 1);
    }
    if (proposal.hasFlatDensity) m.view(ceilings, count).fill(m.at(ceilings));
    return ceilings;
  }

  /** A uniform height under each ceiling. */
  #levels(ceilings: number, count: number): number {
    const m = machine();
    const levels = m.reserve(count);
    m.kernel.fillOpenUniform(levels, count);
    if (this.target.inLogs) m.kernel.logEach(levels, count);
    if (this.target.inLogs) m.kernel.addEach(levels, ceilings, count, 1);
    else m.kernel.multiplyEach(levels, ceilings, count);
    return levels;
  }

  /** Evaluates the target only where the squeeze does not already accept. */
  #squeezed(squeeze: Callback<Point>, heights: number, points: number, levels: number, count: number): void {
    const m = machine();
    const { callback, inLogs } = this.target;
    squeeze.over(heights, points, this.#width, count);
    squeeze.checkResults(heights, points, this.#width, count, -Infinity, Infinity, "a number");
    m.aside(() => {
      for (let i = 0; i < count; i++) {
        const least = m.at(heights, i);
        if (m.at(levels, i) < least) continue;
        const x = pointAt(points, this.#width, i),
          height = callback.at(x);
        if (least > height + ROUNDING * (inLogs ? 1 : height))
          throw squeeze.returned(x, least, `at most the target, which is ${height}`);
        m.f64[heights / 8 + i] = height;
      }
    });
  }

  /** The target, or the squeeze where that is enough, checked against the envelope. */
  #heights(points: number, ceilings: number, levels: number, count: number): number {
    const m = machine();
    const { callback, inLogs } = this.target;
    const heights = m.reserve(count);
    if (this.squeeze) this.#squeezed(this.squeeze, heights, points, levels, count);
    else callback.over(heights, points, this.#width, count);
    const index = inLogs
      ? m.kernel.firstAbove(heights, ceilings, count, -Infinity, 1, ROUNDING)
      : m.kernel.firstAbove(heights, ceilings, count, 0, 1 + ROUNDING, 1e-300);
    if (index < 0) return heights;
    const x = pointAt(points, this.#width, index),
      height = m.at(heights, index),
      ceiling = m.at(ceilings, index);
    if (!(height > ceiling)) throw callback.returned(x, height, densityRule(inLogs));
    throw boundTooSmall(
      callback.call,
      x,
      this.logBound,
      this.logBound + (inLogs ? height - ceiling : m.kernel.log(height / ceiling)),
    );
  }

  generate(out: number, count: number, depth: number): number {
    const m = machine();
    const { width } = this.proposal;
    let proposed = 0;
    for (let kept = 0; kept < count;) {
      if (proposed > BASE_BUDGET + BUDGET_PER_DRAW * kept) {
        throw new RangeError(
          `${this.target.callback.call}: only ${kept} of ${proposed} proposals were accepted, a rate of ${(kept / proposed).toPrecision(2)}; use a proposal that fits more closely`,
        );
      }
      const batch = Math.min(
        blockRows(width),
        Math.ceil(((count - kept) * (proposed + 1)) / (kept + 1)) + (proposed > 0 ? 4 : 0),
      );
      m.scoped(() => {
        const points = generateRows(this.proposal, batch, depth);
        const atPoints = this.#ceilings(points, batch);
        const moved = this.proposal.hasFlatDensity ? undefined : offPoles(this.proposal, points, atPoints, batch);
        const ceilings = moved ? this.#ceilings(moved, batch) : atPoints;
        const levels = this.#levels(ceilings, batch);
        const heights = this.#heights(moved ?? points, ceilings, levels, batch);
        kept += m.kernel.keepUnder(out + 8 * kept * width, count - kept, points, width, levels, heights, batch);
        proposed += m.kernel.rowsTried.value;
      });
    }
    return proposed;
  }
}
