// Summaries of numbers: exact for an array, and in constant memory for a stream.

import { type Rule, checkFlag, checkNames, checkNumber, wrongType } from "../../core/checks/arguments.js";
import { type Numbers, asDoubles, checkEach, checkPiece, isNumbers } from "../../core/checks/arrays.js";
import { END, FRACTION, PROBABILITY } from "../../core/checks/rules.js";
import type { Pointwise } from "../../core/distributions/base/types.js";
import { binomial } from "../../core/distributions/families/binomial.js";
import type { Span } from "../../core/kernel/index.js";
import { type Data, type Feed, checkNumbersOnly, feedOf } from "./data.js";
import { Batches, type Dependence, dependenceOf, dependenceWarnings } from "./dependence.js";
import { infiniteMeansOf } from "./infinite-mean.js";
import { type Facts, meanInterval } from "./mean-interval.js";
import {
  Bins,
  type Histogram,
  type HistogramOptions,
  NO_MOMENTS,
  type SampleMoments,
  hasInfinite,
  spreadOf,
  withValues,
} from "./moments.js";
import { ExactOrder, type Order, quantileOf } from "./order.js";
import { Sketch } from "./sketch.js";
import { timesPowerOfTwo } from "./units.js";

/** The part of a summary that is plain data. */
interface Figures {
  readonly n: number;
  /** It is infinite if any value is. */
  readonly mean: number;
  /** The sample variance, over n − 1. */
  readonly variance: number;
  readonly sd: number;
  /** The standard error of the mean. It takes the values to be independent, unless a design or a chain made them, and is infinite if their distribution has no finite mean. */
  readonly standardError: number;
  readonly min: number;
  readonly max: number;
  /** Present if it was asked for. */
  readonly histogram: Histogram | undefined;
}

interface Questions {
  /** The value below which a share `p` of the values lies, for one `p` or for each of an array. */
  quantile: Pointwise;
  /** The share of the values that are at most x. */
  cdf: Pointwise;
  /** The share of the values that are above x. */
  sf: Pointwise;
  /** The mean of the largest 1 − p of the values. The one on the boundary counts in part. */
  tailMean: Pointwise;
  /** A confidence interval for the mean, at 0.95 by default. For booleans it is the one that `probability` gives. */
  interval(level?: number): [number, number];
  /** A confidence interval for a quantile, which holds for any distribution. An end that needs more values is infinite. */
  quantileInterval(p: number, level?: number): [number, number];
}

/**
 * What is known of a sample of numbers.
 * @example summarize(draws).quantile([0.05, 0.5, 0.95]);
 */
export interface Summary extends Figures, Questions {}

/** A summary that takes its values a batch at a time. */
export interface RunningSummary extends Summary {
  add(values: Numbers): void;
}

interface SummaryOptions {
  /** The draws to take from a sampler. */
  n?: number;
  histogram?: HistogramOptions;
  /** Whether the values are one long run, in which each resembles those before it. Errors and intervals then allow for that. */
  dependent?: boolean;
}

interface WithHistogram {
  readonly histogram: Histogram;
}

function figuresOf(moments: SampleMoments, histogram?: Histogram, dependence?: Dependence, facts: Facts = {}): Figures {
  const { n, shape, exponent } = moments;
  const [min, max] = n > 0 ? [moments.min, moments.max] : [NaN, NaN];
  const mean = n > 0 && !hasInfinite(moments) ? timesPowerOfTwo(shape.mean, exponent) : min + max;
  const unbounded = n < 2 ? NaN : hasInfinite(moments) ? Math.abs(mean) : undefined;
  const variance = unbounded ?? timesPowerOfTwo(shape.squares / (n - 1), 2 * exponent);
  const standardError = unbounded ?? (facts.unbounded ? Infinity : (dependence?.standardError ?? spreadOf(moments, n)));
  return { n, mean, variance, sd: unbounded ?? spreadOf(moments), standardError, min, max, histogram };
}

function pointwise(call: string, name: string, rule: Rule, answer: (x: number) => number): Pointwise {
  return ((x: unknown) => {
    if (!isNumbers(x)) return answer(checkNumber(call, name, rule, x));
    const values = asDoubles(call, name, x);
    checkEach(call, name, rule, values);
    return values.map((value) => answer(value));
  }) as Pointwise;
}

/** The questions, put to whatever `moments` and `order` give when they are asked. */
function questionsOf(
  moments: () => SampleMoments,
  order: () => Order,
  dependence?: Dependence,
  facts: Facts = {},
): Questions {
  const valueAt = (rank: number): number =>
    rank < 0 ? -Infinity : rank >= moments().n ? Infinity : order().pairAt(rank)[0];
  const tailOf = (call: string, level: number): number => (1 - checkNumber(call, "level", FRACTION, level)) / 2;
  return {
    quantile: pointwise("quantile", "p", PROBABILITY, (p) => quantileOf(order(), moments().n, p)),
    cdf: pointwise("cdf", "x", END, (x) => order().countUpTo(x) / moments().n),
    sf: pointwise("sf", "x", END, (x) => (moments().n - order().countUpTo(x)) / moments().n),
    tailMean: pointwise("tailMean", "p", PROBABILITY, (p) => {
      const { n, max } = moments();
      const rank = Math.min(Math.floor(p * n), n - 1);
      if (n === 0) return NaN;
      const boundary = valueAt(rank);
      if (boundary === max) return max;
      return boundary + (boundary === -Infinity ? Math.max(max, 0) : order().excessOver(boundary) / (n * (1 - p)));
    }),
    interval(level = 0.95) {
      const tail = tailOf("interval", level);
      const figures = figuresOf(moments(), undefined, dependence);
      if (!Number.isFinite(figures.mean)) return [figures.mean, figures.mean];
      return meanInterval(moments(), figures, tail, dependence, facts);
    },
    // The count of values below a quantile is binomial.
    quantileInterval(p, level = 0.95) {
      const tail = tailOf("quantileInterval", level);
      checkNumber("quantileInterval", "p", PROBABILITY, p);
      const { n } = moments(),
        worth = Math.min(Math.floor(dependence?.worthAt?.(quantileOf(order(), n, p)) ?? dependence?.worth ?? n), n),
        each = n / worth || 1;
      const below = binomial({ n: worth, p });
      return [valueAt(Math.floor(each * below.quantile(tail)) - 1), valueAt(Math.ceil(each * below.isf(tail)))];
    },
  };
}

/** Adds methods that do not show, so that a value still prints, spreads and clones as plain data. */
export function withHidden<T extends object, M extends object>(data: T, methods: M): T & M {
  for (const name of Object.keys(methods)) {
    const descriptor = Object.getOwnPropertyDescriptor(methods, name) as PropertyDescriptor;
    descriptor.enumerable = false;
    Object.defineProperty(data, name, descriptor);
  }
  return data as T & M;
}

/** The summary of values that are complete. Their order is found when it is first needed. */
export function summaryOf(
  moments: SampleMoments,
  findOrder: () => Order,
  histogram?: Histogram,
  dependence?: Dependence,
  facts?: Facts,
): Summary {
  let order: Order | undefined;
  return withHidden(
    figuresOf(moments, histogram, dependence, facts),
    questionsOf(
      () => moments,
      () => (order ??= findOrder()),
      dependence,
      facts,
    ),
  );
}

/** The moments with all of a feed added. Its values are counted in the bins, the sketch and the batches too, if there are any. */
function absorb(
  call: string,
  feed: Feed,
  moments: SampleMoments,
  bins?: Bins,
  sketch?: Sketch,
  batches?: Batches,
): SampleMoments {
  const read = (...steps: (((values: Span) => void) | undefined)[]): void =>
    feed.each(1, (values, start) => {
      checkPiece(call, "data", END, values, start);
      for (const step of steps) step?.(values);
      batches?.add(values);
      moments = withValues(moments, values);
    });
  const withBins = (step?: (values: Span) => void): void =>
    bins ? bins.counting((count) => read(count, step)) : read(step);
  if (sketch) sketch.absorb(withBins);
  else withBins();
  return moments;
}

/**
 * Summarises an array, or, in constant memory, the next `n` draws of a sampler.
 * @example summarize(rng.sampler(normal()), { n: 1e7, histogram: { min: -4, max: 4 } });
 */
export function summarize(
  data: Numbers,
  options: { dependent: true; histogram?: HistogramOptions },
): Summary & { readonly warnings: string[] };
export function summarize(
  data: Data,
  options: SummaryOptions & { histogram: HistogramOptions },
): Summary & WithHistogram;
export function summarize(data: Data, options?: SummaryOptions): Summary;
export function summarize(data: Data, options?: SummaryOptions): Summary {
  const call = "summarize";
  const { n, histogram, dependent } = checkNames(call, ["n", "histogram", "dependent"], options);
  const isDependent = checkFlag(call, "dependent", dependent, false);
  if (isDependent && !isNumbers(data)) throw wrongType(call, "data", "an array, to be dependent", data);
  const feed = feedOf(call, data, n);
  checkNumbersOnly(call, feed);
  const bins = histogram === undefined ? undefined : new Bins(call, histogram);
  const { source } = feed;
  const kept = feed.values === data ? feed.values.slice() : feed.values;
  const sketch = kept ? undefined : new Sketch();
  const batches = source?.repeatable === false ? new Batches() : undefined;
  const moments = absorb(call, feed, NO_MOMENTS, bins, sketch, batches);
  const findOrder = (): Order => sketch?.order() ?? new ExactOrder(kept as Float64Array);
  const dependence = isDependent ? dependenceOf(kept as Float64Array, moments) : batches?.dependence(moments);
  const facts = { unbounded: source && infiniteMeansOf(source)[0] };
  const summary = summaryOf(moments, findOrder, bins?.histogram, dependence, facts);
  return dependence ? Object.assign(summary, { warnings: dependenceWarnings(moments, dependence) }) : summary;
}

/**
 * An empty summary, to add batches of values to.
 * @example createSummary().add(batch);
 */
export function createSummary(options: { histogram: HistogramOptions }): RunningSummary & WithHistogram;
export function createSummary(options?: { histogram?: HistogramOptions }): RunningSummary;
export function createSummary(options?: { histogram?: HistogramOptions }): RunningSummary {
  const { histogram } = checkNames("createSummary", ["histogram"], options);
  const bins = histogram === undefined ? undefined : new Bins("createSummary", histogram),
    sketch = new Sketch();
  let moments = NO_MOMENTS,
    order: Order | undefined;
  const figures = (): Figures => figuresOf(moments, bins?.histogram);
  const summary = withHidden(figures(), {
    ...questionsOf(
      () => moments,
      () => (order ??= sketch.order()),
    ),
    toJSON: figures,
    add(values: Numbers): void {
      const doubles = asDoubles("add", "values", values);
      checkEach("add", "values", END, doubles);
      moments = absorb("add", feedOf("add", doubles, undefined), moments, bins, sketch);
      order = undefined;
      Object.assign(summary, figures());
    },
  });
  return summary;
}
