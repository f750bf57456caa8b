// The correlation of normal scores that gives a wanted Spearman's correlation.

import { fixed } from "../../checks/format.js";
import { Fn, type Span, applyToCopy, kernel, scoped } from "../../kernel/index.js";
import type { Scalar } from "../base/scalar.js";
import { normal } from "../families/normal.js";
import { covarianceAt, seriesOf } from "./hermite.js";

const BISECTIONS = 40;
/** A correlation may pass the most that ties allow by this much, as one that was rounded does. */
const SLACK = 1e-3;

/** For continuous marginals it is 2·sin(πr / 6) (Pearson, 1907). */
function withoutTies(ranks: Float64Array): Float64Array {
  const sines = applyToCopy(
    ranks.map((r) => Math.abs(r) / 12),
    (turns) => turns.eachBlock((block) => scoped(() => kernel.sineCosineEach(block, block.blank()))),
  );
  return ranks.map((r, i) => (Math.abs(r) >= 1 ? Math.sign(r) : 2 * Math.sign(r) * sines[i]));
}

/** The series of a marginal's rank, where ties share the mean of theirs, and the sd of that rank. */
function seriesOfRanks(marginal: Scalar): { series: Float64Array; sd: number } {
  const standard = normal() as Scalar;
  function toRanks(values: Span): void {
    const before = values.clone();
    kernel.stepEach(before, -1);
    for (const points of [values, before]) marginal.evaluateEach(Fn.Cdf, points);
    kernel.addEach(values, before, 1);
    kernel.affine(values, 1, -1);
  }
  const series = seriesOf(marginal, standard, toRanks)(1);
  series[0] = 0;
  return { series, sd: Math.sqrt(covarianceAt(1, series, series)) };
}

/** Ties weaken a rank correlation, so a pair with atoms is solved for. */
export function scoreCorrelation(call: string, ranks: Float64Array, marginals: readonly Scalar[]): Float64Array {
  const matrix = withoutTies(ranks),
    size = marginals.length,
    hasTies = marginals.map(({ hasAtoms }) => hasAtoms);
  const known: ReturnType<typeof seriesOfRanks>[] = [];
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const wanted = ranks[i * size + j];
      if (wanted === 0 || !(hasTies[i] || hasTies[j])) continue;
      const [a, b] = [i, j].map((k) => (known[k] ??= seriesOfRanks(marginals[k])));
      if (!(a.sd * b.sd > 1e-9)) continue;
      const sign = Math.sign(wanted),
        reached = (rho: number): number => (sign * covarianceAt(sign * rho, a.series, b.series)) / (a.sd * b.sd);
      const most = reached(1);
      if (Math.abs(wanted) > most + SLACK)
        throw new RangeError(
          `${call}: rankCorrelation[${j}][${i}] is ${wanted}, but the ties of these marginals allow only about ${fixed(sign * most, 3)}`,
        );
      let rho = 0.5;
      for (let step = 0, width = 0.25; step < BISECTIONS; step++, width /= 2)
        rho += reached(rho) < Math.abs(wanted) ? width : -width;
      matrix[i * size + j] = matrix[j * size + i] = sign * rho;
    }
  }
  return matrix;
}
