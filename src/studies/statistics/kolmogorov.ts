// The chance that n values from a continuous distribution leave a gap this large to its cdf.

import { exp, log, logGamma, pow } from "../../core/kernel/index.js";

/** Up to this many values the chance is exact. */
const MOST_EXACT = 1000;
/** Where n times the squared gap is above this, crossing both bounds is under 1e-10 of the chance. */
const ONE_SIDED_FROM = 4;
/** More values than this in one step of 1 / n have a chance below 1e-19. */
const MOST_IN_A_STEP = 20;

/** Kolmogorov's limiting distribution, at a point shifted to fit n values (Vrbik, 2018). */
function limitingTail(gap: number, n: number): number {
  const root = Math.sqrt(n);
  const x = root * gap + 1 / (6 * root) + (root * gap - 1) / (4 * n);
  if (x < 0.15) return 1;
  let sum = 0;
  for (let k = 40; k >= 1; k--) sum = exp(-2 * k * k * x * x) - sum;
  return Math.min(2 * sum, 1);
}

/** The chance on one given side (Birnbaum and Tingey, 1951). */
function oneSidedTail(gap: number, n: number): number {
  let sum = 0;
  for (let j = 0; 1 - gap - j / n > 0; j++) {
    const logChoose = logGamma(n + 1) - logGamma(j + 1) - logGamma(n - j + 1);
    sum += exp(logChoose + (n - j) * log(1 - gap - j / n) + (j - 1) * log(gap + j / n));
  }
  return gap * sum;
}

/** The chance of a smaller gap: n!/nⁿ times the middle entry of the nth power of Durbin's (1973) matrix. */
function chanceWithin(gap: number, n: number): number {
  const k = Math.floor(n * gap) + 1,
    size = 2 * k - 1,
    h = k - n * gap;
  const factorials = [1];
  for (let i = 1; i <= MOST_IN_A_STEP; i++) factorials.push(i * factorials[i - 1]);
  const firstColumn = (i: number): number => Math.max(0, i + 1 - MOST_IN_A_STEP);
  const rows = Array.from({ length: size }, (_, i) =>
    Array.from({ length: Math.min(i + 2, size) - firstColumn(i) }, (_, offset) => {
      const j = firstColumn(i) + offset,
        values = i - j + 1;
      const edges = Number(j === 0) + Number(i === size - 1);
      const corner = edges === 2 && h > 0.5 ? pow(2 * h - 1, values) : 0;
      return (1 - edges * pow(h, values) + corner) / factorials[values];
    }),
  );
  let state: number[] = rows.map((_, i) => Number(i === k - 1));
  for (let step = 1; step <= n; step++) {
    const before = state;
    state = rows.map((row, i) => row.reduce((sum, entry, j) => sum + entry * before[firstColumn(i) + j], 0) / Math.E);
  }
  // Each step took a factor of 1 / e, which keeps the state near 1.
  return state[k - 1] * exp(logGamma(n + 1) - n * log(n) + n);
}

export function kolmogorovTail(gap: number, n: number): number {
  if (n > MOST_EXACT) return limitingTail(gap, n);
  if (gap >= 0.5 || n * gap * gap > ONE_SIDED_FROM) return Math.min(2 * oneSidedTail(gap, n), 1);
  return n * gap <= 0.5 ? 1 : Math.min(Math.max(1 - chanceWithin(gap, n), 0), 1);
}
