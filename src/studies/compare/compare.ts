// Scenarios run on the same random numbers, and their differences trial by trial.

import { checkChoice, checkNames, show } from "../../core/checks/arguments.js";
import { type Source, blockRows, checkRepeatable, checkSource, digest } from "../../core/distributions/base/source.js";
import type { ModelJSON, Samplable } from "../../core/distributions/base/types.js";
import { type Plan, Run, type ShardedModel } from "../jobs/run.js";
import { type Draws, Shards, modelAsJson } from "../jobs/sharded.js";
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
import { shortHex } from "../../core/streams/state.js";
import { channelsOf } from "./channels.js";
import { comparisonOf, infiniteMeansBetween } from "./comparison.js";
import { TABLES_FROM, inverted } from "./inverted.js";
import { entriesOf } from "../jobs/named.js";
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

/** The trials of one shard: each scenario's, column after column, and how many are there so far. */
interface Trials {
  readonly values: Float64Array;
  rows: number;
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

class ComparisonRun extends Run<Trials, Comparison> {
  readonly #results: Outputs[];
  readonly #differences: Outputs[];

  constructor(
    override readonly model: ComparisonModel,
    id: StreamId,
    plan: Plan,
  ) {
    super(model, id, plan, 1, plan.n);
    const [first, ...others] = model.sources;
    const outline = outlineOfSource(first);
    const sharers = 1 + 2 * others.length;
    this.#results = model.sources.map((source) => new Outputs(outline, plan.n, 1, sharers, source));
    this.#differences = others.map(
      (later) => new Outputs(outline, plan.n, 1, sharers, "differences", infiniteMeansBetween(first, later)),
    );
  }

  protected add({ values }: Trials): void {
    const size = values.length / this.#results.length,
      parts = this.#results.map((_, i) => values.subarray(i * size, (i + 1) * size));
    this.#results.forEach((outputs, i) => outputs.add(parts[i]));
    this.#differences.forEach((outputs, i) => outputs.add(subtract(parts[i + 1], parts[0])));
  }

  protected current(): Comparison {
    return this.signed(comparisonOf(this.model, this.#results, this.#differences));
  }
}

class ComparisonModel implements ShardedModel<Trials, Comparison> {
  readonly estimator = CALL;
  readonly runOptions = [];
  readonly leastDraws = 1;
  readonly blockRows: number;
  readonly shards: Shards;
  readonly names: readonly string[];
  readonly sources: readonly Source[];
  /** For each scenario, the column of the first's fields that each of its own is. */
  readonly #columns: readonly (readonly number[])[];
  readonly #width: number;
  #generators: Generate[] | undefined;

  constructor(scenarios: unknown, baseline: unknown) {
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
    this.blockRows = blockRows(fields[0].length);
    const blocks = Math.max(1, Math.floor(VALUES_PER_RANGE / this.#width / this.blockRows));
    this.shards = new Shards(this.blockRows, (blocks >= 16 ? 4 : 1) * this.blockRows, 2 * blocks * this.blockRows);
  }

  /** The order says which scenario is the baseline. */
  get args(): readonly unknown[] {
    return [this.names.map((name, i) => [name, this.sources[i]])];
  }

  toJSON(): ModelJSON<never> {
    return modelAsJson(this);
  }

  fingerprint(): string {
    return shortHex(digest({ estimator: CALL, args: this.args }));
  }

  allowsGroup(group: number): boolean {
    return group === 1;
  }

  emptyPart(rows: number): Trials {
    return { values: new Float64Array(rows * this.#width), rows: 0 };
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

  addRange(part: Trials, { id }: Draws, from: number, to: number): Trials {
    const total = part.values.length / this.#width;
    for (let start = from; start < to; start += this.blockRows) {
      this.sources.forEach((source, i) =>
        scoped(() => {
          const rows = source.reserve(Math.min(this.blockRows, to - start)),
            own = part.values.subarray(i * source.width * total);
          this.#generate(i, rows, id, start);
          putByColumn(own, total, part.rows + start - from, rows, this.#columns[i]);
        }),
      );
    }
    part.rows += to - from;
    return part;
  }

  pack({ values }: Trials): Float64Array {
    return values;
  }

  unpack(values: Float64Array, rows: number): Trials | undefined {
    return values.length === rows * this.#width ? { values, rows } : undefined;
  }

  start(id: StreamId, plan: Plan): ComparisonRun {
    return new ComparisonRun(this, id, plan);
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
export const compare = /* @__PURE__ */ Object.assign(
  (scenarios: unknown, options: RunOptions & Baseline<Scenarios>) => {
    const named = checkNames(CALL, ["n", "rng", "baseline"], options);
    return Run.now(CALL, new ComparisonModel(scenarios, named.baseline), named);
  },
  {
    model: (scenarios: unknown, options?: Baseline<Scenarios>) =>
      new ComparisonModel(scenarios, checkNames(CALL, ["baseline"], options).baseline),
  },
) as unknown as Compare;
