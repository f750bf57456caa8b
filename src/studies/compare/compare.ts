// Scenarios run on the same random numbers, and their differences trial by trial.

import { checkChoice, show } from "../../core/checks/arguments.js";
import { type Source, blockRows, checkRepeatable, checkSource } from "../../core/distributions/base/source.js";
import type { Samplable } from "../../core/distributions/base/types.js";
import { type Accumulator, type Draws, Job, type RunState, type Steps } from "../jobs/job.js";
import { Shards } from "../jobs/shards.js";
import { defineStudy } from "../jobs/study.js";
import type { Model, RunOptions } from "../jobs/types.js";
import {
  BLOCK,
  Relation,
  type Span,
  type StreamId,
  copyIn,
  eachPiece,
  kernel,
  scoped,
  seedBlock,
} from "../../core/kernel/index.js";
import { fieldsOf } from "../simulate/outline.js";
import { Outputs, putByColumn } from "../simulate/outputs.js";
import type { SimulationResult } from "../simulate/result.js";
import type { ResultOf } from "../simulate/simulate.js";
import { outlineOfSource, trialsOf } from "../simulate/simulation.js";
import { CompiledTrials, PlainTrials } from "../simulate/trials.js";
import { channelsOf } from "./channels.js";
import { comparisonOf, infiniteMeansBetween } from "./comparison.js";
import { TABLES_FROM, inverted } from "./inverted.js";
import { entriesOf, objectOf } from "../jobs/named.js";
import { PairedDraws, settingsOf } from "./pairing.js";

const CALL = "compare";
const MOST_SCENARIOS = 100;
const WHOLE_NUMBER = /^(0|[1-9]\d*)$/;
/** A message holds about this many values, which is 8 MB. */
const VALUES_PER_RANGE = 1 << 20;

type Scenarios = Record<string, Samplable>;

interface Baseline<S> {
  /** The name of the scenario that the others are compared with. It is the first by default, and must be given if any name is a whole number. */
  baseline?: (keyof S & string) | number | `${keyof S & number}`;
}

export interface Comparison<S = Record<string, Samplable>> {
  readonly n: number;
  /** What `simulate` gives, for each scenario. */
  readonly results: { readonly [Name in keyof S]: SimulationResult<ResultOf<S[Name]>> };
  /** The same for each other scenario less the baseline, trial by trial. The baseline has no entry. */
  readonly differences: { readonly [Name in keyof S]: SimulationResult<ResultOf<S[Name]>> };
  /** Reasons not to trust a mean or its error. It is empty when all is well. */
  readonly warnings: string[];
}

type Generate = (out: Span, start: number) => void;

/** The scenarios with the baseline first. An object lists whole numbers before its other names, whatever order they were written in. */
function withBaselineFirst(entries: [string, unknown][], baseline: unknown): [string, unknown][] {
  const names = entries.map(([name]) => name);
  if (baseline === undefined) {
    if (!WHOLE_NUMBER.test(names[0])) return entries;
    throw new TypeError(
      `${CALL}: JavaScript moves a name that is a whole number, such as ${names[0]}, to the front of an object, so it is not known which scenario was written first; name that in the option baseline, as in { baseline: ${show(names.at(-1))} }`,
    );
  }
  const chosen = checkChoice(CALL, "baseline", names, typeof baseline === "number" ? String(baseline) : baseline);
  return [entries[names.indexOf(chosen)], ...entries.filter(([name]) => name !== chosen)];
}

/** How each scenario fills a block from the engine as it stands. A compiled trial has a generator of its own. */
function generatorsOf(sources: readonly Source[]): Generate[] {
  const plain = sources.flatMap((source) => {
    const trials = trialsOf(source);
    return trials instanceof PlainTrials ? [[trials, source] as const] : [];
  });
  const channels = channelsOf(plain);
  const met: Source[] = [];
  const compiled = sources.map(trialsOf).filter((trials) => trials instanceof CompiledTrials);
  const paired = compiled[0]?.trial.paired(
    compiled.map(({ trial }) => trial),
    (source: Source) => inverted(source, met),
  );
  return sources.map((source): Generate => {
    const trials = trialsOf(source);
    if (!trials) {
      const quantiles = inverted(source, met);
      return (out, start) => quantiles.generate(out, TABLES_FROM + start);
    }
    if (!(trials instanceof PlainTrials)) {
      const own = new CompiledTrials(paired[compiled.indexOf(trials as CompiledTrials)]);
      return (out, start) => own.run(out, start, false);
    }
    const own = channels[plain.findIndex(([each]) => each === trials)];
    const settings = settingsOf(own);
    return (out, start) => trials.runPaired(out, start, new PairedDraws(own, settings));
  });
}

/** Equal values differ by 0, infinite ones too. */
function subtract(later: Float64Array, first: Float64Array): Float64Array {
  const differences = new Float64Array(later.length);
  eachPiece(later, BLOCK, (piece, start) => {
    const [own, other] = [piece.clone(), copyIn(first.subarray(start, start + piece.count))];
    kernel.addEach(piece, other, -1);
    if (!kernel.allWithin(piece, -Infinity, Infinity))
      kernel.replaceWhere(piece, piece.perPoint(0), own, Relation.Equal, other);
    differences.set(piece.view(), start);
  });
  return differences;
}

/** A part holds each scenario's trials in turn, column after column. */
class ComparisonJob extends Job<Comparison> {
  readonly estimator = CALL;
  readonly #blockRows: number;
  readonly shards: Shards;
  readonly names: readonly string[];
  readonly sources: readonly Source[];
  /** For each scenario, the column of the first's fields that each of its own is. */
  readonly #columns: readonly (readonly number[])[];
  readonly #width: number;
  #generators: Generate[] | undefined;

  constructor(scenarios: unknown, baseline: unknown) {
    super();
    const example = "{ now: plan, frugal: plan.with({ spending: 40 }) }";
    const entries = withBaselineFirst(entriesOf(CALL, "scenarios", scenarios, example, 2, MOST_SCENARIOS), baseline);
    this.names = entries.map(([name]) => name);
    this.sources = entries.map(([name, source]) => checkSource(CALL, `the scenario ${show(name)}`, source));
    checkRepeatable(CALL, this.sources);
    const fields = this.sources.map((source) => fieldsOf(outlineOfSource(source))),
      columnOf = new Map(fields[0].map((field, i) => [field, i]));
    this.#columns = fields.map((own, i) => {
      const extra = own.find((field) => !columnOf.has(field)),
        missing = own.length < fields[0].length ? fields[0].find((field) => !own.includes(field)) : undefined;
      if (extra === undefined && missing === undefined)
        return own.map((field, j) => (field === fields[0][j] ? j : (columnOf.get(field) as number)));
      const [has, lacks] = (extra === undefined ? [0, i] : [i, 0]).map((each) => show(this.names[each]));
      throw new TypeError(
        `${CALL}: scenarios must have one shape, but ${has} gives ${extra || missing || "one number"}, and ${lacks} does not`,
      );
    });
    this.#width = fields[0].length * entries.length;
    this.#blockRows = blockRows(fields[0].length);
    const blocks = Math.max(1, Math.floor(VALUES_PER_RANGE / this.#width / this.#blockRows));
    this.shards = new Shards(this.#blockRows, (blocks >= 16 ? 4 : 1) * this.#blockRows, 2 * blocks * this.#blockRows);
  }

  /** The order says which scenario is the baseline. */
  get args(): readonly unknown[] {
    return [this.names.map((name, i) => [name, this.sources[i]])];
  }

  #generate(scenario: number, out: Span, id: StreamId, start: number): void {
    const generators = (this.#generators ??= generatorsOf(this.sources));
    seedBlock(id, start);
    try {
      generators[scenario](out, start);
    } catch (cause) {
      const Kind = cause instanceof RangeError ? RangeError : cause instanceof TypeError ? TypeError : Error;
      throw new Kind(`${CALL}: in ${show(this.names[scenario])}, ${(cause as Error).message}`, { cause });
    }
  }

  *reduce({ id }: Draws, from: number, to: number): Steps<Float64Array> {
    const total = to - from;
    const part = new Float64Array(total * this.#width);
    for (let start = from; start < to; start += this.#blockRows) {
      this.sources.forEach((source, i) =>
        scoped(() => {
          const rows = source.reserve(Math.min(this.#blockRows, to - start)),
            own = part.subarray(i * source.width * total);
          this.#generate(i, rows, id, start);
          putByColumn(own, total, start - from, rows, this.#columns[i]);
        }),
      );
      yield;
    }
    return part;
  }

  isPart(values: Float64Array, rows: number): boolean {
    return values.length === rows * this.#width;
  }

  accumulator({ totalRows }: RunState): Accumulator<Comparison> {
    const [first, ...others] = this.sources;
    const outline = outlineOfSource(first);
    const sharers = 1 + 2 * others.length;
    const results = this.sources.map((source) => new Outputs(outline, totalRows, 1, sharers, source));
    const differences = others.map(
      (later) => new Outputs(outline, totalRows, 1, sharers, "differences", infiniteMeansBetween(first, later)),
    );
    function add(part: Float64Array): void {
      const size = part.length / results.length;
      const trials = results.map((_, i) => part.subarray(i * size, (i + 1) * size));
      results.forEach((outputs, i) => outputs.add(trials[i]));
      differences.forEach((outputs, i) => outputs.add(subtract(trials[i + 1], trials[0])));
    }
    return { add, current: () => comparisonOf(this, results, differences) };
  }
}

interface Compare {
  <S extends Scenarios>(scenarios: S, options: Pick<RunOptions, "n" | "rng"> & Baseline<S>): Comparison<S>;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<S extends Scenarios>(scenarios: S, options?: Baseline<S>): Model<Comparison<S>>;
}

/**
 * Runs `n` trials of each scenario on the same random numbers, and summarises how each differs from the baseline, which is the first by default.
 * @example compare({ now: plan, frugal: plan.with({ spending: 40 }) }, { n: 1e5, rng }).differences.frugal.summary.ruined.interval();
 */
export const compare = /* @__PURE__ */ defineStudy<Compare, Baseline<Scenarios>>({
  name: CALL,
  arity: 1,
  options: ["baseline"],
  job: ([scenarios], { baseline }) => new ComparisonJob(scenarios, baseline),
  // The baseline is the first entry.
  argumentsOf: (entries: [string, unknown][]) => [objectOf("scenarios", entries), { baseline: entries[0]?.[0] }],
});
