// Where walkers start: dispersed points, from which each climbs alone to its nearest mode. Only later do they learn from each
// other, so a mode that some have found is not lost to one that others reached sooner.

import type { Scalar } from "../../core/distributions/base/scalar.js";
import { generateMany, generateRows } from "../../core/distributions/base/source.js";
import { exponential } from "../../core/distributions/families/exponential.js";
import { normal } from "../../core/distributions/families/normal.js";
import { type Span, copyIn, kernel, pow, reserve, reserveRows, scoped } from "../../core/kernel/index.js";
import { type Block, CALL } from "./parameters.js";
import type { Target } from "./target.js";
import { TUNING } from "./tuning.js";

const NORMAL = /* @__PURE__ */ normal() as Scalar;
const EXPONENTIAL = /* @__PURE__ */ exponential() as Scalar;

/** Positions, as rows, and the log posterior of each. */
export interface Walkers {
  readonly positions: Float64Array;
  readonly logPosteriors: Float64Array;
}

export function normalsLike(rows: Span): Span {
  const normals = rows.blank();
  generateMany(NORMAL, normals, 0);
  return normals;
}

export function uniforms(count: number): Span {
  const values = reserve(count);
  kernel.fillOpenUniform(values);
  return values;
}

/** Reserves Metropolis and Hastings's decisions, and moves `logPosteriors` to those of the accepted proposals. */
export function decideOn(logPosteriors: Span, proposed: Span, corrections = logPosteriors.perPoint(0)): Span {
  const accepted = generateRows(EXPONENTIAL, logPosteriors.count, 0);
  kernel.decide(accepted, logPosteriors, proposed, corrections);
  kernel.takeAccepted(logPosteriors, proposed, accepted, 0);
  return accepted;
}

/** Reserves positions for one parameter. Later tries come nearer to a given start, and otherwise go further afield. */
function scatter(
  { layout }: Target,
  { column, length, prior, start, kind }: Block,
  count: number,
  attempt: number,
): Span {
  const width = Math.max(length, 1);
  const bounds = copyIn(
    [0, layout.width, 2 * layout.width].flatMap((row) => [
      ...layout.bounds.subarray(row + column, row + column + width),
    ]),
  );
  const rows = normalsLike(reserveRows(count, width));
  if (start) {
    const centre = copyIn(start).reshape(width);
    kernel.unconstrain(centre, bounds);
    kernel.shiftRows(rows, 1e-3 * pow(0.3, attempt), centre);
  } else if (prior && attempt % 4 < 3) {
    if (prior.width < width) generateMany(prior, rows, 0);
    else rows.set(generateRows(prior, count, 0));
    for (let i = 0; i < count && kind === "ordered"; i++) rows.row(i).view().sort();
    kernel.unconstrain(rows, bounds);
  } else {
    // The position of a parameter with a constraint is a logarithm already.
    const decades =
      kind !== "free" ||
      bounds
        .view()
        .subarray(0, 2 * width)
        .some(Number.isFinite)
        ? 0
        : 1.5 + attempt / 20;
    const scales = uniforms(count);
    kernel.affine(scales, decades + attempt / 50, -attempt / 50);
    kernel.expEach(scales, Math.LN10);
    kernel.scaleRows(rows, scales);
    kernel.affine(rows, 1.5 + attempt / 40, 0);
  }
  return rows;
}

/** `next` seeds the engine for a step. */
export function* findStarts(target: Target, count: number, next: () => void): Generator<void, Walkers> {
  const { width, blocks } = target.layout;
  const positions = new Float64Array(count * width);
  const logPosteriors = new Float64Array(count);
  let found = 0;
  let example = "";
  let firstFailure: Error | undefined;
  for (let attempt = 0; attempt < TUNING.startTries && found < count; attempt++, yield) {
    next();
    scoped(() => {
      const rows = reserveRows(count, width);
      const own = rows.perPoint();
      for (const block of blocks)
        scoped(() => kernel.putColumns(rows, block.column, scatter(target, block, count, attempt)));
      const [failed] = target.logPosteriorsAt(own, rows);
      if (failed !== undefined) firstFailure ??= target.errorAt(rows.slice(failed, failed + 1));
      example ||= target.layout.show(target.parametersAt(rows).row(0).view());
      for (let i = 0; i < count && found < count; i++) {
        if (!Number.isFinite(own.at(i))) continue;
        positions.set(rows.row(i).view(), found * width);
        logPosteriors[found++] = own.at(i);
      }
    });
  }
  if (found === 0 && firstFailure) throw firstFailure;
  if (found === 0)
    throw new RangeError(
      `${CALL}: the log density was -Infinity at all of ${TUNING.startTries * count} points, such as ${example}; pass a start where it is finite, or bounds that fit it`,
    );
  for (let i = found; i < count; i++) {
    positions.copyWithin(i * width, (i - found) * width, (i - found + 1) * width);
    logPosteriors[i] = logPosteriors[i - found];
  }
  return { positions, logPosteriors };
}

/** Moves one coordinate at a time, by strides that find their own length, until the strides fit and the log posteriors have stopped rising. */
export function* climb(target: Target, { positions, logPosteriors }: Walkers, next: () => void): Generator<void> {
  const { width } = target.layout;
  const count = logPosteriors.length;
  const strides = positions.map((z, i) => z - positions[(i + width) % positions.length] || 1e-6 * Math.abs(z) || 1e-6);
  const taken = new Float64Array(width);
  let before = logPosteriors.slice();
  for (let sweep = 1; sweep <= TUNING.mostSweeps; sweep++) {
    for (let column = 0; column < width; column++, yield) {
      next();
      scoped(() => {
        const [rows, own] = [positions, strides].map((values) => copyIn(values).reshape(width));
        const current = copyIn(logPosteriors);
        const [proposals, proposed] = [rows.clone(), current.blank()];
        kernel.proposeAlong(proposals, column, own, uniforms(count));
        target.logPosteriorsAt(proposed, proposals);
        const accepted = decideOn(current, proposed);
        kernel.takeAccepted(rows, proposals, accepted, 0);
        kernel.adaptStrides(own, column, accepted);
        taken[column] += kernel.plainSum(accepted) / (count * TUNING.judgedSweeps);
        positions.set(rows.view());
        strides.set(own.view());
        logPosteriors.set(current.view());
      });
    }
    if (sweep % TUNING.judgedSweeps > 0) continue;
    const rising = logPosteriors.filter(
      (logPosterior, i) => logPosterior - before[i] > 3 * Math.sqrt(width) + 2,
    ).length;
    if (
      sweep >= (rising < count / 8 ? TUNING.fewestSweeps : TUNING.ridgeSweeps) &&
      taken.every((share) => share > TUNING.leastAcceptance && share < TUNING.mostAcceptance)
    )
      return;
    taken.fill(0);
    before = logPosteriors.slice();
  }
}
