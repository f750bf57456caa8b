// Fills a histogram, a little more at each step.

import { type Distribution, type Seed, catalogue, createRng, createSummary } from "variates";

export const DRAWS = 2e7;
const BINS = 100;
const MOST_BINS = 1000;
/** A bin is centred on the least value but for this share of its width, so that no edge falls on a value with few decimals. */
const SHIFT = 1e-3 * Math.SQRT2;
const STEP_MS = 25;

export interface Filling {
  /** The bins' centres, their heights, and the exact mean density or else the exact probability of each. */
  columns: Float64Array[];
  isWhole: boolean;
  n: number;
  mean: [drawn: number, exact: number];
  sd: [drawn: number, exact: number];
  /** Draws per second, counting only the time spent drawing. */
  rate: number;
  trials: { proposed: number; accepted: number };
}

/** Nearly all of the mass, unless a heavy tail would flatten the picture. */
export function windowOf(d: Distribution): [number, number] {
  const [least, low, high, most] = d.quantile([2e-4, 0.1, 0.9, 1 - 2e-4]);
  const reach = d.discrete ? Math.max(3 * (high - low), 10) : 1.5 * (high - low);
  const [min, max] = [Math.max(least, low - reach), Math.min(most, high + reach)];
  const near = (end: number, x: number): number => (Math.abs(end - x) < 0.1 * (max - min) ? end : x);
  return [near(d.support.min, min), near(d.support.max, max)];
}

interface Bins {
  min: number;
  max: number;
  bins: number;
}

/** Bins of one width, the first of which is centred on `min`. */
function binsFrom(min: number, width: number, bins: number): Bins {
  return { min: min - width / 2, max: min + (bins - 0.5) * width, bins };
}

/** The values that a discrete distribution mostly takes, in order. */
function commonValuesOf(d: Distribution): number[] {
  return [...new Set(d.quantile(Array.from({ length: MOST_BINS }, (_, i) => (i + 0.5) / MOST_BINS)))];
}

/** Where a discrete distribution has few values, each has a bin of its own. */
function binsOf(d: Distribution): Bins & { isWhole: boolean } {
  const [min, max] = windowOf(d);
  if (!(max - min < 1e150 && Math.abs(max) < 1e150)) throw new RangeError("These values are too large to plot.");
  const values = d.discrete ? commonValuesOf(d) : [];
  const isWhole = d.discrete && [min, max, ...values].every(Number.isInteger);
  const gap = Math.min(...values.slice(1).map((value, i) => value - values[i]));
  const isCrowded = values.length <= BINS && gap < (2 * (max - min)) / BINS && !(isWhole && max - min < BINS);
  const bins = isCrowded ? MOST_BINS : BINS;
  const isWide = max - min > 1e-9 * Math.abs(max) && max - min > 1e-150;
  if (isWide && !d.discrete) return { min, max, bins, isWhole };
  const step = (max - min) / bins;
  if (isWide && !isWhole) return { ...binsFrom(min + SHIFT * step, step, bins + 1), isWhole };
  const width = Math.max(Math.ceil((max - min + 1) / bins), Math.ceil(1e-12 * Math.abs(max)));
  return { ...binsFrom(min + (width - 1) / 2, width, Math.ceil((max - min + 1) / width)), isWhole };
}

export function* fillHistogram(d: Distribution, seed: Seed, total: number): Generator<Filling> {
  const { isWhole, ...histogram } = binsOf(d);
  const width = (histogram.max - histogram.min) / histogram.bins;
  const centres = new Float64Array(histogram.bins).map((_, i) => histogram.min + (i + 0.5) * width);
  // A discrete distribution is shown by its probabilities, and any other by its density.
  const unit = d.discrete ? 1 : width;
  const below = (i: number): number => d.cdf(histogram.min + i * width);
  const exact = centres.map((_, i) => (below(i + 1) - below(i)) / unit);
  const none = new Float64Array(0);
  const moments = [d.mean, Math.sqrt(d.variance)];
  const sampler = createRng(seed).sampler(d);
  const summary = createSummary({ histogram });
  const buffer = new Float64Array(65536);
  let rate = 0;
  let drawing = 0;
  while (summary.n < total) {
    // The count grows by a share at each step, so that the eye can follow the noise as it dies away.
    const goal = Math.min(total, Math.ceil(1.15 * summary.n) + 200);
    for (const end = performance.now() + STEP_MS; summary.n < goal && performance.now() < end;) {
      const size = Math.min(buffer.length, goal - summary.n, Math.max(200, Math.ceil((rate * STEP_MS) / 1000)));
      const start = performance.now();
      const batch = sampler.fill(buffer.subarray(0, size));
      drawing += performance.now() - start;
      summary.add(batch);
      rate = (1000 * summary.n) / Math.max(drawing, 0.1);
    }
    const { n, mean, sd } = summary;
    const heights = (summary.histogram?.counts ?? exact).map((count) => count / n / unit);
    yield {
      columns: d.discrete
        ? [centres, heights, none, exact.map((mass) => mass || NaN)]
        : [centres, heights, exact, none],
      isWhole,
      n,
      mean: [mean, moments[0]],
      sd: [sd, moments[1]],
      rate,
      trials: sampler.trials,
    };
  }
}

export function* explore({
  name,
  params,
  seed,
}: {
  name: string;
  params: Record<string, unknown>;
  seed: Seed;
}): Generator<Filling> {
  const entry = catalogue().find((each) => each.name === name);
  yield* fillHistogram(entry?.create(params) as Distribution, seed, DRAWS);
}
