// Runs a typed trial. Its text is compiled, and never evaluated.

import { type Seed, type Summary, type Variate, createRng, simulate, simulation } from "variates";
import { compile } from "variates/compile";
import { csvHeader } from "../../../src/cli/csv.js";

export interface ModelSettings {
  text: string;
  params: Record<string, number>;
  n: number;
  seed: Seed;
  /** The field whose sensitivities are wanted. */
  output: string;
}

export interface Output {
  field: string;
  mean: number;
  standardError: number;
  /** At 5%, 50% and 95%. */
  percentiles: number[];
  /** The bins' centres, and the percentage of the trials in each. */
  columns: Float64Array[];
  isWhole: boolean;
}

export interface Fan {
  field: string;
  /** For each step, the percentiles at `FAN_SHARES`. */
  rows: number[][];
}

export interface ModelStep {
  n: number;
  ms: number;
  /** The chosen one is first. */
  outputs: Output[];
  fans: Fan[];
  /** The names of all outputs that are single numbers, in their order. */
  fields: string[];
  sensitivities: { field: string; correlation: number }[];
  warnings: string[];
}

/** So many trials give the first picture, and the sensitivities. */
const PREVIEW = 30000;
const FAN_SHARES = [0.05, 0.25, 0.5, 0.75, 0.95];
const BINS = 60;
const MOST_CHARTS = 12;
const MOST_IN_CSV = 5e6;

type Part = [field: string, part: Summary | Summary[]];

const isSummary = (part: unknown): part is Summary => typeof (part as Summary).quantile === "function";

/** Each number of a result, and each array of numbers, which counts as a path. */
function partsOf(part: unknown, field: string): Part[] {
  if (isSummary(part) || (Array.isArray(part) && part.length > 1 && part.every(isSummary))) return [[field, part]];
  return Object.entries(part as object).flatMap(([key, inner]) =>
    partsOf(inner, Array.isArray(part) ? `${field}[${key}]` : field ? `${field}.${key}` : key),
  );
}

function outputOf(field: string, { mean, standardError, quantile, cdf }: Summary): Output {
  const probes = quantile(Array.from({ length: 400 }, (_, i) => (i + 0.5) / 400)).filter(Number.isFinite);
  const [low = 0, high = 0] = [probes[0], probes.at(-2) ?? probes[0]],
    // A quantile may fall between two whole values.
    isWhole = probes.filter(Number.isInteger).length >= 0.98 * probes.length;
  const width = isWhole ? Math.ceil((high - low + 1) / BINS) : (high - low) / (BINS - 1) || 1,
    start = isWhole ? Math.round(low) - 0.5 : low - width / 2,
    bins = Math.max(Math.floor((high - start) / width) + 1, 2);
  const below = cdf(Array.from({ length: bins + 1 }, (_, i) => start + i * width)),
    shares = below.slice(1).map((share, i) => 100 * (share - below[i]));
  const columns = [shares.map((_, i) => start + (i + 0.5) * width), shares];
  return { field, mean, standardError, percentiles: Array.from(quantile([0.05, 0.5, 0.95])), columns, isWhole };
}

const trialsOf = ({ text, params }: ModelSettings): Variate & { fields?: string[] } =>
  simulation(compile(text) as () => number, params);

export function* model(settings: ModelSettings): Generator<ModelStep> {
  const trials = trialsOf(settings);
  let sensitivities: ModelStep["sensitivities"] | undefined;
  for (const n of new Set([Math.min(PREVIEW, settings.n), settings.n])) {
    const start = performance.now(),
      result = simulate(trials, { n, rng: createRng(settings.seed) }),
      ms = performance.now() - start;
    const parts = partsOf(result.summary, ""),
      numbers = parts.filter((each): each is [string, Summary] => isSummary(each[1])),
      paths = parts.filter((each): each is [string, Summary[]] => !isSummary(each[1])),
      fields = numbers.map(([field]) => field);
    const chosen = numbers.find(([field]) => field === settings.output) ?? numbers.at(-1);
    sensitivities ??= chosen ? result.sensitivity(chosen[0] as "").filter(({ field }) => fields.includes(field)) : [];
    yield {
      n,
      ms,
      fields,
      outputs: (chosen ? [...new Set([chosen, ...numbers])] : [])
        .slice(0, MOST_CHARTS)
        .map((each) => outputOf(...each)),
      fans: paths
        .slice(0, MOST_CHARTS)
        .map(([field, steps]) => ({ field, rows: steps.map((step) => Array.from(step.quantile(FAN_SHARES))) })),
      sensitivities: sensitivities.slice(0, MOST_CHARTS),
      warnings: result.warnings,
    };
  }
}

/** The first trials of the same run. */
export function* csv(settings: ModelSettings): Generator<{ file: Blob; n: number }> {
  const trials = trialsOf(settings),
    fields = trials.fields ?? ["result"],
    n = Math.min(settings.n, Math.floor(MOST_IN_CSV / fields.length));
  const values = createRng(settings.seed).sample(trials, n),
    lines = Array.from({ length: n }, (_, i) => values.subarray(i * fields.length, (i + 1) * fields.length).join());
  yield { file: new Blob([csvHeader(fields), lines.join("\n"), "\n"], { type: "text/csv" }), n };
}
