import { checkNumber } from "../../checks/arguments.js";
import { MOST_ENTRIES, type Numbers, allWhole, checkEntries, copyWeights, lengthOf } from "../../checks/arrays.js";
import { Alias, type Span, Table, copyIn, kernel, scoped, withRoom } from "../../kernel/index.js";
import { sharesOf } from "../base/blend.js";
import { dataParameter, defineMaker } from "../base/family.js";
import type { Measure, Spec } from "../base/source.js";
import type { VectorDistribution } from "../base/types.js";
import { DIMENSION, Vector } from "../base/vector.js";
import { copyRows, rowLength } from "./factor.js";

/** The most values in all, which one instance of the kernel can hold. */
const MOST_VALUES = 2.49e8;

class JointTable extends Vector {
  readonly #rows: Float64Array;
  readonly #shares: Float64Array;
  readonly #alias: Alias;
  readonly #table: Table;
  readonly #whole: boolean;
  #masses: Map<string, number> | undefined;

  constructor(spec: Spec, rows: Float64Array, width: number, weights: Float64Array) {
    super(spec, width);
    this.#rows = rows;
    this.#shares = sharesOf(weights);
    this.#alias = new Alias(weights);
    this.#table = new Table(rows);
    this.#whole = allWhole(rows);
  }

  override get whole(): boolean {
    return this.#whole;
  }

  override measures(): Measure[] {
    return new Array<Measure>(this.width).fill("discrete");
  }

  generate(out: Span): void {
    scoped(() => {
      const picks = out.perPoint();
      this.#alias.fill(picks);
      this.#table.run(out, (table, rows, indices) => kernel.gatherRows(rows, indices, table), picks);
    });
  }

  override get hasDensity(): boolean {
    return true;
  }

  override logDensity(out: Span, rows: Span): void {
    const { width } = this;
    this.#masses ??= this.#shares.reduce((masses, share, i) => {
      const key = this.#rows.subarray(i * width, (i + 1) * width).join();
      return masses.set(key, (masses.get(key) ?? 0) + share);
    }, new Map<string, number>());
    for (let i = 0; i < out.count; i++) out.put(i, this.#masses.get(rows.row(i).view().join()) ?? 0);
    kernel.logAny(out);
  }

  /** Runs a job on the shares, and on a function that reserves a column's deviations from a centre. */
  #withColumns<T>(job: (shares: Span, deviations: (index: number, centre: number) => Span) => T): T {
    return withRoom(this.#rows.length + 4 * this.#shares.length, () => {
      const rows = copyIn(this.#rows).reshape(this.width);
      return job(copyIn(this.#shares), (index, centre) => {
        const column = kernel.getColumns(rows.perPoint(), rows, index);
        kernel.affine(column, 1, -centre);
        return column;
      });
    });
  }

  override get mean(): Float64Array {
    return this.#withColumns((shares, deviations) =>
      new Float64Array(this.width).map((_, i) => scoped(() => kernel.sumOfProducts(deviations(i, 0), shares))),
    );
  }

  override get covariance(): Float64Array {
    const { width, mean } = this;
    return this.#withColumns((shares, deviations) =>
      new Float64Array(width * width).map((_, cell) => {
        const [i, j] = [Math.floor(cell / width), cell % width];
        return scoped(() => kernel.sumOfProducts(deviations(i, mean[i]), deviations(j, mean[j]), shares));
      }),
    );
  }
}

/**
 * Whole rows of a table, in proportion to their weights, which are equal by default.
 * @example jointTable({ rows: [[0, 0], [0, 1], [1, 1]], weights: [0.2, 0.6, 0.2] });
 */
export const jointTable = /* @__PURE__ */ defineMaker<
  { rows: readonly Numbers[]; weights?: Numbers },
  VectorDistribution
>(
  {
    name: "jointTable",
    summary: "Rows of a table in proportion to their weights",
    parameters: [
      dataParameter("rows", "an array of rows"),
      dataParameter("weights", "an array of non-negative numbers", false),
    ],
    methods: [],
  },
  (params, call) => {
    const width = checkNumber(call, "the length of a row", DIMENSION, rowLength(call, "rows", params.rows));
    const count = lengthOf(call, "rows", params.rows, Math.min(MOST_ENTRIES, Math.floor(MOST_VALUES / width)));
    const given = params.weights ?? new Float64Array(count).fill(1);
    checkEntries(call, "weights", given, count, "one for each row");
    const weights = copyWeights(call, "weights", given);
    const flat = copyRows(call, "rows", params.rows, width);
    const rows = params.rows.map((_, i) => flat.subarray(i * width, (i + 1) * width));
    return new JointTable({ distribution: call, params: { rows, weights } }, flat, width, weights);
  },
);
