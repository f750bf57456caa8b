// Eigenvalues and eigenvectors of a symmetric matrix, by one-sided Jacobi rotations (Hestenes, 1958).

import { at, bytes, put } from "../layout";
import { add, both, mul, sub } from "../math/lanes";
import { between } from "../math/scalar";
import { dot } from "../composition/cholesky";

const MOST_SWEEPS = 60;
/** Two rows are orthogonal once the cosine between them is below this. */
const ORTHOGONAL: f64 = 2e-15;


@inline function row(matrix: usize, size: i32, index: i32): usize {
  return matrix + bytes(index * size);
}

function rotate(x: usize, y: usize, size: i32, cosine: f64, sine: f64): void {
  for (let i: usize = 0, end = bytes(size & ~1); i < end; i += 16) {
    const a = v128.load(x + i),
      b = v128.load(y + i);
    v128.store(x + i, sub(mul(a, both(cosine)), mul(b, both(sine))));
    v128.store(y + i, add(mul(a, both(sine)), mul(b, both(cosine))));
  }
  if ((size & 1) == 0) return;
  const a = at(x, size - 1),
    b = at(y, size - 1);
  put(x, size - 1, a * cosine - b * sine);
  put(y, size - 1, a * sine + b * cosine);
}

/** Rotates each pair of rows to a right angle. Returns whether any needed it. */
function sweep(rows: usize, squares: usize, size: i32): bool {
  let moved = false;
  for (let i = 0; i < size; i++) put(squares, i, dot(row(rows, size, i), row(rows, size, i), size));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const product = dot(row(rows, size, i), row(rows, size, j), size);
      if (!(abs(product) > ORTHOGONAL * sqrt(at(squares, i) * at(squares, j)))) continue;
      const gap = (at(squares, j) - at(squares, i)) / (2 * product),
        tangent = copysign(1, gap) / (abs(gap) + sqrt(1 + gap * gap)),
        cosine = 1 / sqrt(1 + tangent * tangent);
      rotate(row(rows, size, i), row(rows, size, j), size, cosine, cosine * tangent);
      put(squares, i, at(squares, i) - tangent * product);
      put(squares, j, at(squares, j) + tangent * product);
      moved = true;
    }
  }
  return moved;
}

/**
 * Turns the rows of `vectors`, which must be orthonormal, into eigenvectors, and writes their eigenvalues. The nearer they
 * are already, the quicker it is. `spare` has room for the matrix.
 */
export function diagonalise(vectors: usize, eigenvalues: usize, matrix: usize, size: i32, spare: usize): void {
  // The shift makes every eigenvalue positive, so that it is the length of its row.
  const norm = sqrt(dot(matrix, matrix, size * size)),
    shift = norm > 0 ? 1.25 * norm : 1;
  for (let i = 0; i < size; i++) {
    const vector = row(vectors, size, i);
    for (let j = 0; j < size; j++)
      put(row(spare, size, i), j, dot(vector, row(matrix, size, j), size) / shift + at(vector, j));
  }
  for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) if (!sweep(spare, eigenvalues, size)) break;
  for (let i = 0; i < size; i++) {
    const length = sqrt(dot(row(spare, size, i), row(spare, size, i), size));
    for (let j = 0; j < size; j++) put(row(vectors, size, i), j, at(row(spare, size, i), j) / length);
    put(eigenvalues, i, (length - 1) * shift);
  }
}

/** The matrix with these eigenvectors, and with 0 in place of each negative eigenvalue. `spare` has room for it. */
export function positivePart(out: usize, vectors: usize, eigenvalues: usize, size: i32, spare: usize): void {
  for (let k = 0; k < size; k++) {
    const root = sqrt(max(0, at(eigenvalues, k)));
    for (let i = 0; i < size; i++) put(spare, i * size + k, root * at(vectors, k * size + i));
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      put(out, i * size + j, dot(row(spare, size, i), row(spare, size, j), size));
      put(out, j * size + i, at(out, i * size + j));
    }
  }
}

/** Scales a covariance matrix to its correlations. */
export function toCorrelations(matrix: usize, size: i32): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const sds = sqrt(at(matrix, i * size + i) * at(matrix, j * size + j));
      if (j != i) put(matrix, i * size + j, between(at(matrix, i * size + j) / sds, -1, 1));
    }
  }
  for (let i = 0; i < size; i++) put(matrix, i * size + i, 1);
}
