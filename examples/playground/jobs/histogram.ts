// Fills a histogram, a little more at each step.

import { type Distribution, type Seed, catalogue, createRng, createSummary } from "variates";

export const DRAWS = 2e7;
const BINS = 100;
const STEP_MS = 25;

export interface Filling {
  /** The bins' centres, their heights, and the exact density or else the exact mass, averaged over each. */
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

function binsOf(d: Distribution): { min: number; max: number; bins: number } {
  const [min, max] = windowOf(d);
  if (!(max - min < 1e150 && Math.abs(max) < 1e150)) throw new RangeError("These values are too large to plot.");
  const whole = d.discrete && Number.isInteger(min) && Number.isInteger(max);
  if (!whole && max - min > 1e-9 * Math.abs(max) && max - min > 1e-150) return { min, max, bins: BINS };
  const width = Math.max(Math.ceil((max - min + 1) / BINS), Math.ceil(1e-12 * Math.abs(max)));
  const bins = Math.ceil((max - min + 1) / width);
  return { min: min - 0.5, max: min - 0.5 + bins * width, bins };
}

export function* fillHistogram(d: Distribution, seed: Seed, total: number): Generator<Filling> {
  const histogram = binsOf(d);
  const width = (histogram.max - histogram.min) / histogram.bins;
  const centres = new Float64Array(histogram.bins).map((_, i) => histogram.min + (i + 0.5) * width);
  const exact = centres.map((x) => (d.cdf(x + width / 2) - d.cdf(x - width / 2)) / width);
  const none = new Float64Array(0);
  const moments = [d.mean, Math.sqrt(d.variance)];
  const sampler = createRng(seed).sampler(d),
    summary = createSummary({ histogram });
  const buffer = new Float64Array(65536);
  let rate = 0,
    drawing = 0;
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
    const heights = (summary.histogram?.counts ?? exact).map((count) => count / n / width);
    yield {
      columns: d.discrete ? [centres, heights, none, exact] : [centres, heights, exact, none],
      isWhole: d.discrete && width >= 1,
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
