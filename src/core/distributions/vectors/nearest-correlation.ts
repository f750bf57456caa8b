import { checkEach } from "../../checks/arrays.js";
import { finite } from "../../checks/rules.js";
import { copyIn, kernel, reserve, withRoom } from "../../kernel/index.js";
import { type Matrix, copySquare } from "./factor.js";

const CALL = "nearestCorrelation";
const MOST_ROWS = 500;
const ENTRY = finite(100);
const ROUNDING = 1e-10;
/** The search ends once the diagonal is this near to 1, for each row. */
const TOLERANCE = 1e-13;
/** Past this many long steps it takes Higham's own, which cannot fail. */
const LONG_STEPS = 300;
const MOST_STEPS = 20000;

function checkSymmetric(matrix: Float64Array, size: number): void {
  const cell = matrix.findIndex((x, i) => Math.abs(x - matrix[(i % size) * size + Math.floor(i / size)]) > ROUNDING);
  if (cell < 0) return;
  const [i, j] = [Math.floor(cell / size), cell % size];
  throw new RangeError(
    `${CALL}: matrix must be symmetric, but matrix[${i}][${j}] is ${matrix[cell]} and matrix[${j}][${i}] is ${matrix[j * size + i]}`,
  );
}

/**
 * The valid correlation matrix that is closest to a symmetric one in the sum of squares (Higham, 2002), flat and row-major.
 * @example nearestCorrelation([[1, 0.9, 0.2], [0.9, 1, 0.9], [0.2, 0.9, 1]]);
 */
export function nearestCorrelation(matrix: Matrix): Float64Array {
  const [given, size] = copySquare(CALL, "matrix", matrix, MOST_ROWS);
  checkEach(CALL, "matrix", ENTRY, given);
  checkSymmetric(given, size);
  const diagonal = Array.from({ length: size }, (_, i) => i * (size + 1));
  for (const cell of diagonal) given[cell] = 1;
  // The answer is the positive part of the matrix with some other diagonal. Higham's projections lower that diagonal by what the
  // part's exceeds 1. That is a descent along a gradient (Malick, 2004), which Barzilai and Borwein's (1988) step sizes quicken.
  return withRoom(4 * given.length + 64 * size, () => {
    const shifted = copyIn(given),
      [vectors, part, spare] = [0, 1, 2].map(() => reserve(given.length).fill(0)),
      eigenvalues = reserve(size);
    for (const cell of diagonal) vectors.put(cell, 1);
    let before: number[] = [],
      rate = 1;
    for (let step = 0; step < MOST_STEPS; step++) {
      kernel.diagonalise(vectors, eigenvalues, shifted, size, spare);
      if (step === 0 && kernel.allWithin(eigenvalues, -TOLERANCE * size, Infinity)) return given;
      kernel.positivePart(part, vectors, eigenvalues, size, spare);
      const excess = diagonal.map((cell) => part.at(cell) - 1);
      if (excess.every((x) => Math.abs(x) < TOLERANCE * size)) {
        kernel.toCorrelations(part, size);
        return part.toArray();
      }
      const length = before.reduce((sum, x) => sum + x * x, 0),
        fall = before.reduce((sum, x, i) => sum + x * (x - excess[i]), 0);
      rate = fall > 0 && step < LONG_STEPS ? Math.min((rate * length) / fall, 10 * size) : 1;
      diagonal.forEach((cell, i) => shifted.put(cell, shifted.at(cell) - rate * excess[i]));
      before = excess;
    }
    throw new RangeError(`${CALL}: the search did not settle in ${MOST_STEPS} steps; are the entries correlations?`);
  });
}
