// The rejection loop. The kernel proposes and accepts a batch at a time, and JavaScript only
// evaluates the target.

import { figure, significant } from "../../checks/format.js";
import { Fn, type Point, type Span, exp, keepingEngine, kernel, log, scoped, seedPilot } from "../../kernel/index.js";
import { type Callback, showPoint } from "../base/callback.js";
import { offPoles } from "../base/poles.js";
import { Scalar } from "../base/scalar.js";
import { type Source, blockRows, generateRows } from "../base/source.js";
import { densityRule } from "../inversion/from-pdf.js";
import type { Target } from "./bound.js";

/** A target may pass its envelope by this share, which is rounding. */
export const ROUNDING = 1e-9;
/** A block gives up after this many proposals, and this many more for each one accepted. */
const BASE_BUDGET = 2e6;
const BUDGET_PER_DRAW = 2e4;

export function boundTooSmall(call: string, x: Point, logBound: number, logNeeded: number): RangeError {
  const plain = Math.abs(logNeeded) < 700;
  const [name, given, needed] = plain ? ["bound", exp(logBound), exp(logNeeded)] : ["logBound", logBound, logNeeded];
  const advice = logNeeded === Infinity ? "no bound exists for this proposal" : `${name} must be at least ${needed}`;
  return new RangeError(
    `${call}: the target is above the envelope at x = ${showPoint(x)}: ${advice}, got ${significant(given, 12)}`,
  );
}

export class Envelope {
  constructor(
    readonly target: Target,
    readonly proposal: Source,
    readonly logBound: number,
    readonly squeeze: Callback<Point> | undefined,
  ) {}

  /** The envelope at each point, on the target's scale. */
  #ceilings(all: Span): Span {
    const { proposal, logBound } = this;
    const points = proposal.hasFlatDensity ? all.slice(0, 1) : all;
    const ceilings = points.perPoint();
    if (!this.target.inLogs && proposal instanceof Scalar) {
      ceilings.set(points);
      proposal.evaluateEach(Fn.Pdf, ceilings);
      kernel.affineWithin(ceilings, exp(logBound), 0, 0, Infinity);
    } else {
      proposal.logDensity(ceilings, points);
      kernel.affine(ceilings, 1, logBound);
      if (!this.target.inLogs) kernel.expEach(ceilings, 1);
    }
    return proposal.hasFlatDensity ? all.perPoint(ceilings.at(0)) : ceilings;
  }

  /** A uniform height under each ceiling. */
  #levels(ceilings: Span): Span {
    const levels = ceilings.blank();
    kernel.fillOpenUniform(levels);
    if (this.target.inLogs) kernel.logEach(levels);
    if (this.target.inLogs) kernel.addEach(levels, ceilings, 1);
    else kernel.multiplyEach(levels, ceilings);
    return levels;
  }

  /** Evaluates the target only where the squeeze does not already accept, or everywhere if there are no `levels`. */
  #squeezed(squeeze: Callback<Point>, heights: Span, points: Span, levels?: Span): void {
    const { callback, inLogs } = this.target;
    squeeze.applyChecked(heights, points);
    keepingEngine(() => {
      for (let i = 0; i < points.count; i++) {
        const least = heights.at(i);
        if (levels && levels.at(i) < least) continue;
        const x = points.point(i),
          height = callback.at(x);
        if (least > height + ROUNDING * (inLogs ? 1 : height))
          throw squeeze.returned(x, least, `at most the target, which is ${height}`);
        heights.put(i, height);
      }
    });
  }

  /** A squeeze hides the target wherever it accepts, so the two are first compared at every point of a pilot. */
  checkSqueeze(): this {
    const { squeeze, proposal } = this;
    if (!squeeze) return this;
    keepingEngine(() => {
      seedPilot();
      const points = generateRows(proposal, blockRows(proposal.width), 0);
      this.#squeezed(squeeze, points.perPoint(), points);
    });
    return this;
  }

  /** The target, or the squeeze where that is enough, checked against the envelope. */
  #heights(points: Span, ceilings: Span, levels: Span): Span {
    const { callback, inLogs } = this.target;
    const heights = points.perPoint();
    if (this.squeeze) this.#squeezed(this.squeeze, heights, points, levels);
    else callback.apply(heights, points);
    const index = inLogs
      ? kernel.firstAbove(heights, ceilings, -Infinity, 1, ROUNDING)
      : kernel.firstAbove(heights, ceilings, 0, 1 + ROUNDING, 1e-300);
    if (index < 0) return heights;
    const x = points.point(index),
      height = heights.at(index),
      ceiling = ceilings.at(index);
    if (!(height > ceiling)) throw callback.returned(x, height, densityRule(inLogs));
    throw boundTooSmall(
      callback.call,
      x,
      this.logBound,
      this.logBound + (inLogs ? height - ceiling : log(height / ceiling)),
    );
  }

  generate(out: Span, depth: number): number {
    const { width, count } = out;
    let proposed = 0;
    for (let kept = 0; kept < count;) {
      if (proposed > BASE_BUDGET + BUDGET_PER_DRAW * kept) {
        throw new RangeError(
          `${this.target.callback.call}: only ${kept} of ${proposed} proposals were accepted, a rate of ${figure(kept / proposed, 2)}; use a proposal that fits more closely`,
        );
      }
      const batch = Math.min(
        blockRows(width),
        Math.ceil(((count - kept) * (proposed + 1)) / (kept + 1)) + (proposed > 0 ? 4 : 0),
      );
      scoped(() => {
        const points = generateRows(this.proposal, batch, depth);
        const atPoints = this.#ceilings(points);
        const moved = this.proposal.hasFlatDensity ? undefined : offPoles(this.proposal, points, atPoints);
        const ceilings = moved ? this.#ceilings(moved) : atPoints;
        const levels = this.#levels(ceilings);
        const heights = this.#heights(moved ?? points, ceilings, levels);
        const accepted = kernel.acceptUnder(out.slice(kept), points, levels, heights);
        kept += accepted.kept;
        proposed += accepted.tried;
      });
    }
    return proposed;
  }
}
