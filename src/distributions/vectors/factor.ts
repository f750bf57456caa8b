// Covariance matrices and their Cholesky factors.

import { wrongType } from "../../checks/arguments.js";
import { type Numbers, asDoubles, checkEach, checkLength, isNumbers } from "../../checks/arrays.js";
import { LOCATION } from "../../checks/rules.js";
import { type Span, Table, copyIn, kernel, log, reserve, withRoom } from "../../kernel/index.js";
import { MOST_CORRELATED } from "../base/vector.js";

/** An array of rows, or one flat array in row-major order. */
export type Matrix = readonly Numbers[] | Numbers;

/** What the kernel returns in place of a rank. */
const NOT_SYMMETRIC = -1;

/** A checked, flat copy of an array of rows, and their length. */
export function copyRows(call: string, name: string, rows: unknown): [Float64Array, number] {
  if (!Array.isArray(rows) || rows.length === 0) throw wrongType(call, name, "a non-empty array of rows", rows);
  const width = asDoubles(call, `${name}[0]`, rows[0]).length;
  const flat = new Float64Array(rows.length * width);
  for (const [i, row] of rows.entries()) {
    const values = asDoubles(call, `${name}[${i}]`, row);
    checkLength(call, `${name}[${i}]`, values.length, width, `like ${name}[0]`);
    checkEach(call, `${name}[${i}]`, LOCATION, values);
    flat.set(values, i * width);
  }
  return [flat, width];
}

export function copySquare(call: string, name: string, matrix: unknown): [Float64Array, number] {
  if (!isNumbers(matrix)) throw wrongType(call, name, "a matrix, as nested or flat arrays", matrix);
  const nested = isNumbers(matrix[0]);
  const size = nested ? matrix.length : Math.round(Math.sqrt(matrix.length));
  if (size > MOST_CORRELATED)
    throw new RangeError(`${call}: ${name} must have at most ${MOST_CORRELATED} rows, got ${size}`);
  if (nested) checkLength(call, `${name}[0]`, (matrix[0] as unknown as Numbers).length, size, "to be square");
  const flat = nested ? copyRows(call, name, matrix)[0] : asDoubles(call, name, matrix).slice();
  if (size === 0 || flat.length !== size * size)
    throw new RangeError(`${call}: ${name} must be square, got ${flat.length} entries`);
  checkEach(call, name, LOCATION, flat);
  return [flat, size];
}

export class Factor {
  readonly matrix: Float64Array;
  readonly size: number;
  /** Lower triangular, flat and row-major. */
  readonly lower: Float64Array;
  readonly singular: boolean;
  #solver: Table | undefined;

  /** `advice` ends the error for a matrix that is not semi-definite. */
  constructor(call: string, name: string, matrix: unknown, advice = "") {
    const [flat, size] = copySquare(call, name, matrix);
    const [lower, rank] = withRoom(2 * (flat.length + size), (): [Float64Array, number] => {
      const factor = reserve(flat.length);
      const found = kernel.factorise(factor, copyIn(flat), size, reserve(2 * size));
      return [factor.toArray(), found];
    });
    if (rank === NOT_SYMMETRIC) throw new RangeError(`${call}: ${name} must be symmetric, and is not`);
    if (rank < 0)
      throw new RangeError(
        `${call}: ${name} must be positive semi-definite, but gives some combination a negative variance${advice}`,
      );
    this.matrix = flat;
    this.size = size;
    this.lower = lower;
    this.singular = rank < size;
  }

  /** Replaces each row x by the z with lower·z = x. */
  solve(rows: Span): void {
    (this.#solver ??= new Table(this.lower)).run(rows, kernel.solveRows);
  }

  get logDeterminant(): number {
    let sum = 0;
    for (let i = 0; i < this.size; i++) sum += log(this.lower[i * this.size + i]);
    return sum;
  }
}

/**
 * The lower-triangular L with L·Lᵀ equal to a positive semi-definite matrix, flat and row-major.
 * @example cholesky([[4, 2], [2, 2]]); // [2, 0, 1, 1]
 */
export function cholesky(matrix: Matrix): Float64Array {
  return new Factor("cholesky", "matrix", matrix).lower;
}
