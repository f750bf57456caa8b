// Fits the table that assembly/points/quantiles.ts reads, and takes the quantiles that it leaves out from their distribution.

import { Fn, type Span, Table, kernel, scoped } from "../../kernel/index.js";
import type { Scalar } from "../base/scalar.js";
import type { Pointwise } from "../base/types.js";
import { ulp } from "./domain.js";
import { NODES, polynomialThrough, valueAt } from "./pieces.js";

const OCTAVES = 14;
const CELL_LENGTH = 8;
/** The entries of the octaves take this many cells, and the next one holds no fit. */
const HEADER_CELLS = 8;
const NO_FIT: Cell = [NaN, NaN, NaN, NaN, NaN, NaN, 2, NaN];
const NEAR_STEP = 1e-9;
const [FEWEST_CELLS, MOST_CELLS] = [4, 1024];
/** An octave in which so many cells all fail is given up. */
const HOPELESS_CELLS = 128;
/** A kink or a jump fails at any width. It is left once its cells hold this little. */
const MASS_OF_KINKS = 1 / 2048;
const TESTS = NODES.slice(1).map((node, i) => (node + NODES[i]) / 2);

/** Six terms, the place of a step, and the value after it. */
type Cell = readonly number[];

/** One tail of a distribution, and its inverse. */
interface Side {
  readonly tail: Pointwise;
  readonly inverse: Pointwise;
  readonly isUpper: boolean;
}

/** The cells of an octave. Cell c holds the tails (cells + c + s)·width, for s from 0 to 1. */
interface Grid {
  readonly cells: number;
  readonly width: number;
}

/** The tails at the same places in every cell. */
function tailsAt({ cells, width }: Grid, places: readonly number[]): number[] {
  return Array.from(
    { length: cells * places.length },
    (_, i) => (cells + Math.floor(i / places.length) + places[i % places.length]) * width,
  );
}

function fitPolynomials({ tail, inverse }: Side, grid: Grid, tolerance: number): Cell[] {
  const inner = NODES.length - 1,
    xs = Array.from(inverse([...tailsAt(grid, NODES.slice(0, -1)), 2 * grid.cells * grid.width]));
  const nodes = Array.from({ length: grid.cells }, (_, cell) => xs.slice(cell * inner, (cell + 1) * inner + 1));
  const fits = nodes.map((values) => polynomialThrough(NODES, values));
  const wanted = tailsAt(grid, TESTS),
    reached = tail(fits.flatMap((terms) => TESTS.map((s) => valueAt(terms, s))));
  return fits.map((terms, cell) => {
    const [first, last] = [nodes[cell][0], nodes[cell][inner]];
    const rounding = (4 * ulp(Math.max(Math.abs(first), Math.abs(last))) * grid.width) / Math.abs(last - first);
    const holds = (_: number, i: number): boolean =>
      Math.abs(reached[cell * inner + i] - wanted[cell * inner + i]) <= tolerance / 2 + rounding;
    return (first === last ? Number.isFinite(first) : TESTS.every(holds)) ? [...terms, 2, NaN] : NO_FIT;
  });
}

/** A cell of a discrete quantile fits if it holds one step at most. */
function fitSteps({ tail, inverse, isUpper }: Side, { cells, width }: Grid): Cell[] {
  const edges = inverse(tailsAt({ cells, width }, [0]).concat(2 * cells * width));
  return Array.from({ length: cells }, (_, cell) => {
    const [first, last] = [edges[cell], edges[cell + 1]];
    if (first === last) return [first, 0, 0, 0, 0, 0, 2, NaN];
    const step = tail(isUpper ? last : first) / width - cells - cell;
    const [before, after] = inverse(
      [-NEAR_STEP, NEAR_STEP].map((shift) => Math.min(Math.max((cells + cell + step + shift) * width, 0), 1)),
    );
    return (before === first || step < NEAR_STEP) && (after === last || step > 1 - NEAR_STEP)
      ? [first, 0, 0, 0, 0, 0, step, last]
      : NO_FIT;
  });
}

/** The octave of the tails from `least` to twice that, in as few cells as will do. */
function fitOctave(least: number, fit: (grid: Grid) => Cell[]): Cell[] {
  for (let cells = FEWEST_CELLS; ; cells *= 2) {
    const width = least / cells,
      fitted = fit({ cells, width }),
      failed = fitted.filter((cell) => cell === NO_FIT).length;
    const hasOnlyKinks = cells >= 8 * FEWEST_CELLS && failed <= 2 && failed * width <= MASS_OF_KINKS;
    if (failed === 0 || hasOnlyKinks || cells === MOST_CELLS || (cells >= HOPELESS_CELLS && failed === cells))
      return fitted;
  }
}

function buildTable(distribution: Scalar, tolerance: number): Table {
  const sides: Side[] = [
    { tail: distribution.cdf, inverse: distribution.quantile, isUpper: false },
    { tail: distribution.sf, inverse: distribution.isf, isUpper: true },
  ];
  const header: number[] = [],
    cells = [NO_FIT];
  for (let octave = 0, least = 1 / 4; octave < OCTAVES; octave++, least /= 2) {
    for (const side of sides) {
      const fitted = fitOctave(least, (grid) =>
        distribution.discrete ? fitSteps(side, grid) : fitPolynomials(side, grid, tolerance),
      );
      header.push(((side.isUpper ? -1 : 1) * fitted.length) / least, HEADER_CELLS + cells.length - fitted.length);
      cells.push(...fitted);
    }
  }
  const contents = new Float64Array((HEADER_CELLS + cells.length) * CELL_LENGTH);
  contents.set([...header, 0, HEADER_CELLS, 0, HEADER_CELLS]);
  cells.forEach((cell, i) => contents.set(cell, (HEADER_CELLS + i) * CELL_LENGTH));
  return new Table(contents);
}

export class QuantileTable {
  readonly #table: Table;
  readonly #min: number;
  readonly #max: number;

  constructor(
    readonly distribution: Scalar,
    tolerance: number,
  ) {
    this.#table = buildTable(distribution, tolerance);
    ({ min: this.#min, max: this.#max } = distribution.support);
  }

  /** Replaces values by quantiles. `toTails` writes their signed tails, and `exactly` does the same job for those that miss. */
  lookUp(values: Span, toTails: (out: Span, values: Span) => void, exactly: (missed: Span) => void): void {
    scoped(() => {
      const results = values.blank();
      let hasMisses = false;
      toTails(results, values);
      this.#table.run(
        results,
        (table, tails) =>
          (hasMisses = kernel.lookUpQuantiles(table, this.distribution.discrete, tails, this.#min, this.#max)),
      );
      const [missed, places] = [values.blank(), values.blank()],
        count = hasMisses ? kernel.listMissed(missed, places, values, results) : 0;
      if (count > 0) {
        exactly(missed.slice(0, count));
        kernel.putAtPlaces(results, places, missed.slice(0, count));
      }
      values.set(results);
    });
  }

  quantiles(fn: Fn, values: Span): void {
    this.lookUp(
      values,
      (out, probabilities) => kernel.probabilitiesToTails(out, probabilities, fn === Fn.Isf),
      (missed) => this.distribution.evaluateEach(fn, missed),
    );
  }
}
