// Chebyshev series on [−1, 1].

import { copyIn, kernel, reserve, scoped } from "../../kernel/index.js";

export const POINTS = 16;

let cosines: Float64Array | undefined;

/** cos(π·k·(j + ½) / POINTS), from the kernel so that every platform has the same bits. */
function cosine(k: number, j: number): number {
  cosines ??= scoped(() => {
    const turns = copyIn(Array.from({ length: 4 * POINTS }, (_, i) => i / (4 * POINTS)));
    const results = reserve(4 * POINTS);
    kernel.sineCosineEach(turns, results);
    return results.toArray();
  });
  return cosines[(k * (2 * j + 1)) % (4 * POINTS)];
}

/** The series through f at the Chebyshev points, which leave out both ends. */
export function interpolate(f: (t: number) => number): number[] {
  const values: number[] = [];
  for (let j = 0; j < POINTS; j++) values.push(f(cosine(1, j)));
  const table = cosines as Float64Array;
  return values.map((_, k) => {
    let sum = 0;
    for (let j = 0; j < POINTS; j++) sum += values[j] * table[(k * (2 * j + 1)) % (4 * POINTS)];
    return ((k === 0 ? 1 : 2) * sum) / POINTS;
  });
}

/** Clenshaw's recurrence. */
export function evaluate(series: readonly number[], t: number): number {
  let next = 0,
    after = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const sum = series[k] + 2 * t * next - after;
    after = next;
    next = sum;
  }
  return series[0] + t * next - after;
}

/** The integral from −1. */
export function integrate(series: readonly number[]): number[] {
  const integral = [0];
  for (let k = 1; k <= series.length; k++) {
    integral.push(((k === 1 ? 2 : 1) * series[k - 1] - (k + 1 < series.length ? series[k + 1] : 0)) / (2 * k));
  }
  integral[0] = -evaluate(integral, -1);
  return integral;
}
