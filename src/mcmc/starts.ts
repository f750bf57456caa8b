// Where walkers start: dispersed points, from which each climbs alone to its nearest mode. Only later do they learn from each
// other, so a mode that some have found is not lost to one that others reached sooner.

import type { Scalar } from "../distributions/base/scalar.js";
import { generateMany, generateRows } from "../distributions/base/source.js";
import { exponential } from "../distributions/families/exponential.js";
import { normal } from "../distributions/families/normal.js";
import { type Span, copyIn, kernel, pow, reserve, reserveRows, scoped } from "../kernel/index.js";
import { CALL, type Block } from "./parameters.js";
import type { Target } from "./target.js";

const NORMAL = /* @__PURE__ */ normal() as Scalar;
const EXPONENTIAL = /* @__PURE__ */ exponential() as Scalar;
const TRIES = 200;
const [FEWEST_SWEEPS, MOST_SWEEPS] = [8, 100];
/** A climb that is still slow by then is along a ridge, which the moves of an ensemble follow better. */
const RIDGE_SWEEPS = 20;
/** A climb is judged over so many sweeps. */
const JUDGED_SWEEPS = 4;

/** Positions, as rows, and the level of each. */
export interface Walkers {
  readonly positions: Float64Array;
  readonly levels: Float64Array;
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

/** Reserves Metropolis and Hastings's decisions, and moves `levels` to those of the accepted proposals. */
export function decideOn(levels: Span, proposed: Span, corrections = levels.perPoint(0)): Span {
  const accepted = generateRows(EXPONENTIAL, levels.count, 0);
  kernel.decide(accepted, levels, proposed, corrections);
  kernel.takeAccepted(levels, proposed, accepted, 0);
  return accepted;
}

/** Reserves positions for one parameter. Later tries come nearer to a given start, and otherwise go further afield. */
function scatter({ layout }: Target, { column, length, prior, start }: Block, count: number, attempt: number): Span {
  const width = Math.max(length, 1),
    bounds = copyIn(
      [0, layout.width].flatMap((row) => [...layout.bounds.subarray(row + column, row + column + width)]),
    );
  const rows = normalsLike(reserveRows(count, width));
  if (start) {
    const centre = copyIn(start).reshape(width);
    kernel.unconstrain(centre, bounds);
    kernel.shiftRows(rows, 1e-3 * pow(0.3, attempt), centre);
  } else if (prior && attempt % 4 < 3) {
    kernel.unconstrain(rows.set(generateRows(prior, count, 0)), bounds);
  } else {
    // A bounded parameter's position is a logarithm already.
    const decades = bounds.view().some(Number.isFinite) ? 0 : 1.5 + attempt / 20,
      scales = uniforms(count);
    kernel.affine(scales, decades + attempt / 50, -attempt / 50);
    kernel.expEach(scales, Math.LN10);
    kernel.scaleRows(rows, scales);
    kernel.affine(rows, 1.5 + attempt / 40, 0);
  }
  return rows;
}

/** `next` seeds the engine for a step. */
export function* findStarts(target: Target, count: number, next: () => void): Generator<void, Walkers> {
  const { width, blocks } = target.layout,
    positions = new Float64Array(count * width),
    levels = new Float64Array(count);
  let found = 0,
    example = "",
    firstFailure: Error | undefined;
  for (let attempt = 0; attempt < TRIES && found < count; attempt++, yield) {
    next();
    scoped(() => {
      const rows = reserveRows(count, width),
        own = rows.perPoint();
      for (const block of blocks)
        scoped(() => kernel.putColumns(rows, block.column, scatter(target, block, count, attempt)));
      const [failed] = target.levelsAt(own, rows);
      if (failed !== undefined) firstFailure ??= target.errorAt(rows.slice(failed, failed + 1));
      example ||= target.layout.show(target.parametersAt(rows).row(0).view());
      for (let i = 0; i < count && found < count; i++) {
        if (!Number.isFinite(own.at(i))) continue;
        positions.set(rows.row(i).view(), found * width);
        levels[found++] = own.at(i);
      }
    });
  }
  if (found === 0 && firstFailure) throw firstFailure;
  if (found === 0)
    throw new RangeError(
      `${CALL}: the log density was -Infinity at all of ${TRIES * count} points, such as ${example}; pass a start where it is finite, or bounds that fit it`,
    );
  for (let i = found; i < count; i++) {
    positions.copyWithin(i * width, (i - found) * width, (i - found + 1) * width);
    levels[i] = levels[i - found];
  }
  return { positions, levels };
}

/** Moves one coordinate at a time, by strides that find their own length, until the strides fit and the levels have stopped rising. */
export function* climb(target: Target, { positions, levels }: Walkers, next: () => void): Generator<void> {
  const { width } = target.layout,
    count = levels.length;
  const strides = positions.map((z, i) => z - positions[(i + width) % positions.length] || 1e-6 * Math.abs(z) || 1e-6);
  const taken = new Float64Array(width);
  let before = levels.slice();
  for (let sweep = 1; sweep <= MOST_SWEEPS; sweep++) {
    for (let column = 0; column < width; column++, yield) {
      next();
      scoped(() => {
        const [rows, own] = [positions, strides].map((values) => copyIn(values).reshape(width)),
          current = copyIn(levels),
          [proposals, proposed] = [rows.clone(), current.blank()];
        kernel.proposeAlong(proposals, column, own, uniforms(count));
        target.levelsAt(proposed, proposals);
        const accepted = decideOn(current, proposed);
        kernel.takeAccepted(rows, proposals, accepted, 0);
        kernel.adaptStrides(own, column, accepted);
        taken[column] += kernel.plainSum(accepted) / (count * JUDGED_SWEEPS);
        positions.set(rows.view());
        strides.set(own.view());
        levels.set(current.view());
      });
    }
    if (sweep % JUDGED_SWEEPS > 0) continue;
    const rising = levels.filter((level, i) => level - before[i] > 3 * Math.sqrt(width) + 2).length;
    if (
      sweep >= (rising < count / 8 ? FEWEST_SWEEPS : RIDGE_SWEEPS) &&
      taken.every((share) => share > 0.2 && share < 0.6)
    )
      return;
    taken.fill(0);
    before = levels.slice();
  }
}
