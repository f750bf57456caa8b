// Covariance matrices and their Cholesky factors.

import { allocate, wrongType } from "../../checks/arguments.js";
import {
  type Numbers,
  asDoubles,
  checkEach,
  checkEntries,
  copyNumbers,
  isNumbers,
  lengthOf,
} from "../../checks/arrays.js";
import { LOCATION } from "../../checks/rules.js";
import { type Span, Table, copyIn, kernel, log, reserve, withRoom } from "../../kernel/index.js";
import { MOST_CORRELATED } from "../base/vector.js";

/** An array of rows, or one flat array in row-major order. */
export type Matrix = readonly Numbers[] | Numbers;

/** What the kernel returns in place of a rank. */
const NOT_SYMMETRIC = -1;

/** The length of the rows in an array of them. No value is read. */
export function rowLength(call: string, name: string, rows: unknown): number {
  if (!Array.isArray(rows) || rows.length === 0) throw wrongType(call, name, "a non-empty array of rows", rows);
  return lengthOf(call, `${name}[0]`, rows[0]);
}

/** A checked, flat copy of an array of rows of the given length. */
export function copyRows(call: string, name: string, rows: readonly unknown[], width: number): Float64Array {
  const flat = allocate(call, rows.length * width);
  for (const [i, row] of rows.entries()) {
    checkEntries(call, `${name}[${i}]`, row, width, `like ${name}[0]`);
    const values = asDoubles(call, `${name}[${i}]`, row);
    checkEach(call, `${name}[${i}]`, LOCATION, values);
    flat.set(values, i * width);
  }
  return flat;
}

/** The rows of a square matrix. No value is read. */
export function sizeOf(call: string, name: string, matrix: unknown, most = MOST_CORRELATED): number {
  if (!isNumbers(matrix)) throw wrongType(call, name, "a matrix, as nested or flat arrays", matrix);
  const nested = isNumbers(matrix[0]);
  const size = nested ? matrix.length : Math.round(Math.sqrt(matrix.length));
  if (size > most) throw new RangeError(`${call}: ${name} must have at most ${most} rows, got ${size}`);
  if (nested) checkEntries(call, `${name}[0]`, matrix[0], size, "to be square");
  else if (size === 0 || matrix.length !== size * size)
    throw new RangeError(`${call}: ${name} must be square, got ${matrix.length} entries`);
  return size;
}

export function copySquare(call: string, name: string, matrix: unknown, most?: number): [Float64Array, number] {
  const size = sizeOf(call, name, matrix, most);
  const rows = matrix as unknown[];
  return [isNumbers(rows[0]) ? copyRows(call, name, rows, size) : copyNumbers(call, name, LOCATION, matrix), size];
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
