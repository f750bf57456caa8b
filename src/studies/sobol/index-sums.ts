// The sums behind Sobol's indices, one set for each scrambling, and what a user gets from them.

import { counted, figure, fixed } from "../../core/checks/format.js";
import { studentT } from "../../core/distributions/families/student-t.js";
import { BLOCK, copyIn, kernel, scoped } from "../../core/kernel/index.js";
import type { Accumulator } from "../jobs/job.js";
import { tailOf } from "../results/estimate.js";
import { asResult } from "../results/result.js";
import { alignedLines, named, printable } from "../results/text.js";
import { NO_MOMENTS, type SampleMoments, isHeavy, spreadOf, withValues } from "../statistics/moments.js";
import { allowForSkew, skewOfMean } from "../statistics/shape.js";
import { withHidden } from "../statistics/summary.js";
import { indicesContent } from "./report.js";
import type { SobolIndex, SobolIndices } from "./types.js";

/** An input that is expected to leave its usual value at fewer base points than this may not be seen to. */
const LEAST_CHANGES = 5;
/** An sd below this share of the values' size is their rounding. */
const ROUNDING = 64 * Number.EPSILON;

/** The sums of one scrambling. A change is the output with one input from B, less that at A. */
interface Sums {
  outputs: number;
  squares: number;
  readonly changes: Float64Array;
  readonly changesByB: Float64Array;
  readonly squaredChanges: Float64Array;
}

const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The ratio of two means over the scramblings. Its error is that of its linear part. */
function indexOf(tops: readonly number[], bottoms: readonly number[]): SobolIndex {
  const value = sumOf(tops) / sumOf(bottoms);
  const { length } = tops;
  const residuals = tops.map((top, i) => ((top - value * bottoms[i]) * length) / sumOf(bottoms));
  const moments = scoped(() => withValues(NO_MOMENTS, copyIn(Number.isNaN(value) ? [] : residuals)));
  const standardError = Number.isNaN(value) ? NaN : length > 1 ? spreadOf(moments, length) : Infinity;
  function interval(level?: number): [number, number] {
    const t = allowForSkew(studentT({ df: Math.max(length - 1, 1) }).isf(tailOf(level)), skewOfMean(moments.shape));
    // The points can be exact for inputs of few values, and then all that is left is rounding.
    const reach = Math.max(t * standardError, ROUNDING * Math.abs(value));
    return [value - reach, value + reach];
  }
  return withHidden({ value, standardError }, { interval });
}

export class IndexSums implements Accumulator<SobolIndices> {
  readonly #sums: Sums[] = [];
  #rows = 0;
  #outputs: SampleMoments = NO_MOMENTS;
  readonly #changes: SampleMoments[];
  /** Outputs are counted from the middle of the first ones, in units of their range, so that no sum cancels or overflows. */
  #origin = 0;
  #unit = 0;

  constructor(
    readonly names: readonly string[],
    /** The points of each scrambling. */
    readonly group: number,
    /** For each input, the chance that it is not at its median. */
    readonly chancesOfChange: readonly number[],
  ) {
    this.#changes = names.map(() => NO_MOMENTS);
  }

  #addBlock(columnAt: (column: number) => Float64Array): void {
    const [a, b] = [copyIn(columnAt(0)), copyIn(columnAt(1))];
    const blank = (): Float64Array => new Float64Array(this.names.length);
    const sums = (this.#sums[Math.floor(this.#rows / this.group)] ??= {
      outputs: 0,
      squares: 0,
      changes: blank(),
      changesByB: blank(),
      squaredChanges: blank(),
    });
    for (const outputs of [a, b]) this.#outputs = withValues(this.#outputs, outputs.clone());
    const { min, max } = this.#outputs;
    if (this.#rows === 0) this.#origin = min / 2 + max / 2;
    this.#unit ||= max / 2 - min / 2;
    const standardise = (outputs: typeof a): void => {
      kernel.affine(outputs, 1, -this.#origin);
      kernel.affine(outputs, 1 / (this.#unit || 1), 0);
    };
    for (const outputs of [a, b]) {
      standardise(outputs);
      sums.outputs += kernel.plainSum(outputs);
      sums.squares += kernel.dot(outputs, outputs);
    }
    this.names.forEach((_, i) =>
      scoped(() => {
        const changes = copyIn(columnAt(2 + i));
        standardise(changes);
        kernel.addEach(changes, a, -1);
        sums.changes[i] += kernel.plainSum(changes);
        sums.changesByB[i] += kernel.dot(changes, b);
        sums.squaredChanges[i] += kernel.dot(changes, changes);
        this.#changes[i] = withValues(this.#changes[i], changes);
      }),
    );
  }

  /** Takes the outputs of a shard, column after column. */
  add(values: Float64Array): void {
    const total = values.length / (this.names.length + 2);
    const step = Math.min(this.group, BLOCK);
    for (let start = 0, count; start < total; start += count, this.#rows += count) {
      count = Math.min(step - (this.#rows % step), total - start);
      const end = start + count;
      scoped(() => this.#addBlock((column) => values.subarray(column * total + start, column * total + end)));
    }
  }

  /** Why there are no indices, if there are none. */
  #refusal(): string | undefined {
    const { min, max } = this.#outputs;
    if (max - min <= ROUNDING * Math.max(-min, max))
      return "The output did not vary, or only by rounding, so it has no variance to share out. If a rare event can change it, raise n.";
    return isHeavy(this.#outputs)
      ? "A few values decide the variance of the output, which may not even be finite, so there are no indices. Take its logarithm, cap it, or raise n."
      : undefined;
  }

  current(): SobolIndices {
    const { names, group } = this;
    const n = this.#rows;
    const refusal = this.#refusal();
    const complete = this.#sums.slice(0, refusal ? 0 : Math.floor(n / group));
    const mean = sumOf(complete.map(({ outputs }) => outputs)) / (2 * group * complete.length);
    const variances = complete.map(({ outputs, squares }) => squares / 2 - mean * outputs + group * mean * mean);
    const indices = names.map((_, i) => ({
      first: indexOf(
        complete.map(({ changes, changesByB }) => changesByB[i] - mean * changes[i]),
        variances,
      ),
      total: indexOf(
        complete.map(({ squaredChanges }) => squaredChanges[i] / 2),
        variances,
      ),
    }));
    const rough = names.filter((_, i) => isHeavy(this.#changes[i]));
    const rare = names.filter((_, i) => this.chancesOfChange[i] > 0 && n * this.chancesOfChange[i] < LEAST_CHANGES);
    const doubts = [
      rare.length > 0 &&
        `Nearly every point has the same value of ${named(rare)}, so the indices may miss what its other values do. Raise n.`,
      rough.length > 0 &&
        `A few points decide the indices of ${named(rough)}, so their errors may be far larger than stated. Raise n.`,
    ].filter((text) => text !== false);
    const sd = spreadOf(this.#outputs);
    const cells = ({ value, standardError }: SobolIndex): string[] => [fixed(value, 4), figure(standardError, 2)];
    const result: SobolIndices = {
      n,
      indices: Object.fromEntries(names.map((name, i) => [name, indices[i]])),
      variance: sd * sd,
      warnings: refusal ? [refusal] : doubts,
    };
    return asResult(result, {
      lines: () => [
        `${counted(n, "base point")}, variance ${figure(result.variance)}`,
        ...alignedLines([
          ["", "first", "± error", "total", "± error"],
          ...indices.map(({ first, total }, i) => [printable(names[i]), ...cells(first), ...cells(total)]),
        ]),
      ],
      content: (origin) => indicesContent(result, origin),
    });
  }
}
