// A job that runs several scenarios on the same random numbers. A part holds the length of each scenario's own part, and then those.

import { type Source, blockRows, checkRepeatable } from "../../core/distributions/base/source.js";
import { type StreamId, scoped, seedBlock } from "../../core/kernel/index.js";
import { type Draws, Job, type Pieces, type Steps } from "../jobs/job.js";
import { Shards } from "../jobs/shards.js";
import { checkReturns } from "../simulate/fields.js";
import { type Outline, widthOf } from "../simulate/outline.js";
import type { Outputs } from "../simulate/outputs.js";
import { PlainTrials } from "../simulate/plain-trials.js";
import { outlineOfSource, trialsOf } from "../simulate/simulation.js";
import { SparePart, TableWriter, isPart, joinParts } from "../simulate/table/index.js";
import { CompiledTrials } from "../simulate/trials.js";
import { channelsOf } from "./channels.js";
import { TABLES_FROM, inverted } from "./inverted.js";
import { PairedDraws, settingsOf } from "./pairing.js";

/** A message holds about this many values, which is 8 MB. */
const VALUES_PER_RANGE = 1 << 20;

/** Adds a block of a scenario's trials to a table, from the engine as it stands. */
type AddBlock = (table: TableWriter, count: number, start: number) => void;

/** A compiled trial has a generator of its own, and so pairs in another way than a plain one. */
function pairedBlocksOf(sources: readonly Source[]): AddBlock[] {
  const plain = sources.map(trialsOf).filter((trials) => trials instanceof PlainTrials);
  const channels = channelsOf(plain);
  const met: Source[] = [];
  const compiled = sources.map(trialsOf).filter((trials) => trials instanceof CompiledTrials);
  const paired = compiled[0]?.trial.paired(
    compiled.map(({ trial }) => trial),
    (source: Source) => inverted(source, met),
  );
  return sources.map((source): AddBlock => {
    const trials = trialsOf(source);
    if (trials instanceof CompiledTrials) {
      const own = new CompiledTrials(paired[compiled.indexOf(trials)]);
      return (table, count, depth) => own.record(table, count, { depth });
    }
    if (trials instanceof PlainTrials) {
      const own = channels[plain.indexOf(trials)];
      const settings = settingsOf(own);
      return (table, count, start) => trials.recordPaired(table, count, start, () => new PairedDraws(own, settings));
    }
    const quantiles = inverted(source, met);
    return (table, count, start) =>
      scoped(() => {
        const rows = source.reserve(count);
        quantiles.generate(rows, TABLES_FROM + start);
        table.addFixed(rows);
      });
  });
}

/** An empty part for own parts of these lengths. */
function roomFor(lengths: readonly number[], spare?: SparePart): Float64Array {
  const length = lengths.reduce((sum, own) => sum + own, lengths.length);
  const part = spare?.take(length) ?? new Float64Array(length);
  part.set(lengths);
  return part;
}

export abstract class ScenariosJob<Result> extends Job<Result> {
  readonly shards: Shards;
  readonly outlines: readonly (Outline | undefined)[];
  readonly #blockRows: number;
  readonly #spare = new SparePart();
  #addBlocks: AddBlock[] | undefined;

  constructor(
    readonly estimator: string,
    readonly sources: readonly Source[],
  ) {
    super();
    checkRepeatable(estimator, sources);
    this.outlines = sources.map(outlineOfSource);
    const width = Math.max(...sources.map((source) => source.width));
    this.#blockRows = blockRows(width);
    const blocks = Math.max(1, Math.floor(VALUES_PER_RANGE / (width * sources.length) / this.#blockRows));
    this.shards = new Shards(this.#blockRows, (blocks >= 16 ? 4 : 1) * this.#blockRows, 2 * blocks * this.#blockRows);
  }

  /** Where a scenario is, for a message: `in "frugal"`. */
  abstract placeOf(scenario: number): string;

  /** Each scenario's own part. */
  #split(part: Float64Array): Float64Array[] {
    let end = this.sources.length;
    return this.sources.map((_, i) => {
      end += part[i];
      return part.subarray(end - part[i], end);
    });
  }

  /** Adds a part to each scenario's outputs, and returns their own parts, which last until the next is made. */
  protected addTo(outputs: readonly Outputs[], part: Float64Array): Float64Array[] {
    const own = this.#split(part);
    outputs.forEach((each, i) => this.within(i, () => each.add(own[i])));
    this.#spare.give(part);
    return own;
  }

  protected checkReturns(outputs: readonly Outputs[]): void {
    outputs.forEach((each, i) => this.within(i, () => checkReturns(each)));
  }

  /** Runs a step for one scenario, and names that in any error. */
  protected within(scenario: number, step: () => void): void {
    try {
      step();
    } catch (cause) {
      const Kind = cause instanceof RangeError ? RangeError : cause instanceof TypeError ? TypeError : Error;
      throw new Kind(`${this.estimator}: ${this.placeOf(scenario)}, ${(cause as Error).message}`, { cause });
    }
  }

  #addBlock(tables: readonly TableWriter[], id: StreamId, start: number, count: number): void {
    this.#addBlocks ??= pairedBlocksOf(this.sources);
    this.#addBlocks.forEach((addBlock, i) => {
      seedBlock(id, start);
      this.within(i, () => addBlock(tables[i], count, start));
    });
  }

  *reduce({ id }: Draws, from: number, to: number): Steps<Float64Array> {
    // Results that fit their outlines are written straight into the part.
    const expected = roomFor(
      this.outlines.map((outline) => (outline ? (to - from) * widthOf(outline) : 0)),
      this.#spare,
    );
    const rooms = this.#split(expected);
    const tables = this.outlines.map((outline, i) => new TableWriter(outline, to - from, rooms[i]));
    for (let start = from; start < to; start += this.#blockRows) {
      this.#addBlock(tables, id, start, Math.min(this.#blockRows, to - start));
      yield;
    }
    const own = tables.map((table) => table.part());
    return own.every((each, i) => each === rooms[i]) ? expected : this.#partOf(own);
  }

  /** The inverse of `split`. */
  #partOf(own: readonly Float64Array[]): Float64Array {
    const part = roomFor(own.map(({ length }) => length));
    this.#split(part).forEach((room, i) => room.set(own[i]));
    return part;
  }

  override get pieces(): Pieces {
    const join = (parts: readonly Float64Array[]): Float64Array => {
      const split = parts.map((part) => this.#split(part));
      return this.#partOf(
        this.outlines.map((outline, i) =>
          joinParts(
            split.map((own) => own[i]),
            outline,
          ),
        ),
      );
    };
    return { rows: this.#blockRows, join };
  }

  isPart(values: Float64Array, rows: number): boolean {
    const own = this.#split(values);
    const length = own.reduce((sum, each) => sum + each.length, own.length);
    return length === values.length && own.every((each, i) => isPart(each, rows, this.outlines[i]));
  }
}
