// The outputs of a run of trials, place by place: kept whole while they are few enough, and otherwise sketched.

import type { Source } from "../../core/distributions/base/source.js";
import { type Unbounded, infiniteMeansOf } from "../statistics/infinite-mean.js";
import { SPILL } from "../statistics/sketch.js";
import { type Outline, ResultError } from "./outline.js";
import { BatchedSketch, FewValues, Output, type Sampling, type Statistic } from "./output.js";
import { Shares } from "./shares.js";
import { outlineOfSource } from "./simulation.js";
import {
  type Column,
  type GrowingColumn,
  type Heading,
  NO_COLUMN,
  type Place,
  Places,
  type Table,
  countBefore,
  fixedTable,
  headingsOf,
  isContainer,
  isFixedPart,
  isNumeric,
  joinField,
  sliceColumn,
  sliceTable,
  tableOfPart,
} from "./table/index.js";

/** The most values, over all columns, that are kept. They take 400 MB. */
export const MOST_KEPT = 5e7;
/** Past that limit, the first trials are still kept, up to this many values, for their correlations. */
const KEPT_OF_MORE = 4e6;
/** The values that wait for one column's sketch, and for those of all columns. */
const SKETCH_BATCH = 16384;
const MOST_WAITING = 2e7;
/**
 * A column takes about as long to start on some values as to read a hundred. With more than `MANY_FIELDS`, a shard has fewer than
 * `FEW_ROWS`, so its trials wait until there are `GATHERED_ROWS`.
 */
const MANY_FIELDS = 1024;
const FEW_ROWS = 128;
const GATHERED_ROWS = 256;
const GATHERED_ROOM = GATHERED_ROWS + FEW_ROWS;

/** Trials of many fields, which wait column after column until they are worth reading. */
class Gathered {
  readonly values: Float64Array;
  rows = 0;

  constructor(readonly width: number) {
    this.values = new Float64Array(GATHERED_ROOM * width);
  }

  add(values: Float64Array, rows: number): void {
    const gathered = this.values;
    for (let column = 0; column < this.width; column++) {
      const start = column * GATHERED_ROOM + this.rows;
      for (let row = 0; row < rows; row++) gathered[start + row] = values[column * rows + row];
    }
    this.rows += rows;
  }
}

/** What outputs are told before their first trial. */
export interface Forecast extends Sampling {
  /** The pilot's. */
  readonly outline: Outline | undefined;
  readonly width: number;
  /** The most trials that will come. */
  readonly total: number;
  /** How many such outputs share the limits on memory. */
  readonly sharers: number;
  /** Whether the values are those of one scenario less another's. */
  readonly areDifferences: boolean;
  /** For each number of the outline, the tails that make its mean infinite, if that is known. */
  readonly infiniteMeans: readonly (Unbounded | undefined)[];
  /** For some of a design's trials: how many of them come before the end of each group. */
  readonly groupEnds?: readonly number[];
}

/** That of `total` plain draws of a source. */
export function forecastOf(source: Source, total: number): Forecast {
  return {
    outline: outlineOfSource(source),
    width: source.width,
    total,
    group: 1,
    isDependent: !source.repeatable,
    sharers: 1,
    areDifferences: false,
    infiniteMeans: infiniteMeansOf(source),
  };
}

/** Some statistics, each with its name. */
export interface Fields<S = Statistic> {
  readonly fields: readonly string[];
  readonly columns: readonly S[];
}

export class Outputs {
  /** The trials that have been read. Until all have come, a few more may be waiting. */
  n = 0;
  /** Whether all of them fit the outline. */
  isFixed = true;
  /** Their columns hold the first `keptRows` trials. */
  readonly places: Places;
  #keptValues = 0;
  readonly #outputs = new Map<GrowingColumn, Output | Shares>();
  #endedGroups = 0;
  #gathered: Gathered | undefined;

  constructor(readonly forecast: Forecast) {
    const { total, width, sharers } = forecast;
    this.places = new Places(total * width * sharers <= MOST_KEPT ? total : Math.floor(KEPT_OF_MORE / width / sharers));
  }

  /** A run that stops early may have kept all its trials, though its budget would not fit. */
  get keptRows(): number {
    return this.places.total;
  }

  /** Takes a job's part. */
  add(part: Float64Array): void {
    const { outline, width } = this.forecast;
    if (!isFixedPart(part)) return this.addTable(tableOfPart(part, outline));
    const rows = part.length / width;
    if (this.n === 0) this.#prepareFor(outline as Outline);
    if (width > MANY_FIELDS && rows < FEW_ROWS) return this.#gather(part, rows);
    this.#readGathered();
    this.#read(tableOfPart(part, outline));
  }

  /** Takes trials of any shapes. */
  addTable(table: Table): void {
    this.#readGathered();
    this.isFixed = false;
    this.#read(table);
  }

  /** Trials that fit an outline will most likely go on doing so, and so their columns get all their room at once. */
  #prepareFor(outline: Outline): void {
    const columns = headingsOf(outline).map((heading) => this.declare(heading));
    for (const column of columns) column.reserve(this.keptRows);
  }

  /** The first trials wait less, so that a run's progress has some to show. */
  #gather(values: Float64Array, rows: number): void {
    const { total, width } = this.forecast;
    this.#gathered ??= new Gathered(width);
    this.#gathered.add(values, rows);
    if (this.#gathered.rows >= Math.min(GATHERED_ROWS, this.n, total - this.n)) this.#readGathered();
    if (this.n === total) this.#gathered = undefined;
  }

  #readGathered(): void {
    const gathered = this.#gathered;
    if (!gathered?.rows) return;
    this.#read(fixedTable(this.forecast.outline as Outline, gathered.values, gathered.rows, GATHERED_ROOM));
    gathered.rows = 0;
  }

  /** The column of kept values that has this heading. If it is new, it gets an output with no values. */
  declare(heading: Heading): GrowingColumn {
    const { forecast } = this;
    if (heading.kind === "baseline text") this.declare({ ...heading, kind: "text" });
    const isOfBooleans = forecast.areDifferences && heading.kind === "boolean";
    const column = this.places.columnFor(isOfBooleans ? { ...heading, kind: "number" } : heading);
    if (this.#outputs.has(column)) return column;
    if (heading.kind === "text")
      this.#outputs.set(column, new Shares(column, forecast, forecast.areDifferences, this.n));
    else if (isNumeric(heading.kind)) {
      const unbounded = forecast.infiniteMeans[this.#outputs.size];
      const output = new Output(column, forecast, { unbounded, areDifferences: forecast.areDifferences });
      this.#outputs.set(column, output);
      if (this.keptRows < forecast.total) this.#startSketch(output, this.#outputs.size);
    }
    return column;
  }

  /** Gives each place that has had no value the kind that it has in other outputs, which have all these places. */
  takeKindsFrom({ places }: Outputs): void {
    const empty = this.places.root.all().filter(({ content }) => content === undefined);
    for (const { path } of empty)
      for (const { columns } of places.at(path).all())
        for (const column of columns) if (column.kind !== "baseline text") this.declare(column.view());
  }

  /** `position` counts the outputs from 1. */
  #startSketch(output: Output, position: number): void {
    const { total, width, sharers } = this.forecast;
    const count = Math.max(width, this.#outputs.size);
    const batch = Math.min(SKETCH_BATCH, Math.ceil(MOST_WAITING / count / sharers));
    output.startSketch(total < SPILL ? new FewValues(total) : new BatchedSketch(total, batch, position / count));
  }

  /** The rows at which groups end, among the next `count` trials. */
  #groupEndsIn(count: number): number[] {
    const { group, groupEnds } = this.forecast;
    const nextEnd = (): number => (groupEnds ? groupEnds[this.#endedGroups] : (this.#endedGroups + 1) * group);
    const ends: number[] = [];
    for (; group > 1 && nextEnd() <= this.n + count; this.#endedGroups++) ends.push(nextEnd() - this.n);
    return ends;
  }

  /** The columns of a table, by those that keep their values, and with the same indices for names. */
  #match({ columns }: Table): Map<GrowingColumn, Column> {
    const matched = new Map<GrowingColumn, Column>();
    try {
      for (const column of columns) {
        const own = this.declare(column);
        matched.set(own, own.recode(column));
      }
    } catch (cause) {
      if (!(cause instanceof ResultError)) throw cause;
      throw cause.of(this.forecast.areDifferences ? "a trial, unlike the baseline's," : "simulation: a trial");
    }
    return matched;
  }

  #read(table: Table): void {
    const matched = this.#match(table);
    const ends = this.#groupEndsIn(table.count);
    for (const [own, output] of this.#outputs) {
      const column = matched.get(own) ?? NO_COLUMN;
      const valueEnds = ends.map((end) => countBefore(column, end));
      if (output instanceof Output || !output.baseline) output.add(column.values, valueEnds);
      else output.addPairs(column, matched.get(output.baseline) ?? NO_COLUMN, table.count);
    }
    this.#keep(matched, table.count);
    this.n += table.count;
  }

  #keep(matched: Map<GrowingColumn, Column>, count: number): void {
    const room = this.keptRows - this.n;
    if (room <= 0) return;
    for (const [own, column] of matched) {
      const kept = room < count ? sliceColumn(column, 0, room) : column;
      own.append(kept, this.n);
      if (!isContainer(kept.kind)) this.#keptValues += kept.values.length;
    }
    // Results may turn out larger than the pilot's.
    if (room <= count || this.#keptValues * this.forecast.sharers <= MOST_KEPT) return;
    const wasKeepingAll = this.keptRows === this.forecast.total;
    this.places.total = this.n + count;
    if (!wasKeepingAll) return;
    [...this.#outputs.values()].forEach((output, i) => {
      if (output instanceof Output) this.#startSketch(output, i + 1);
    });
  }

  /** The first `count` trials, which must have been kept. */
  keptTable(count: number): Table {
    return sliceTable({ count, columns: this.places.columns().map((column) => column.view()) }, 0, count);
  }

  /** There is none for a place that has held no number and no text. */
  at({ values }: Place): Output | Shares | undefined {
    return values && this.#outputs.get(values);
  }

  /** The fields that have had numbers. */
  numbers(): Fields<Output> {
    const places = this.places.root.all().filter((place) => place.content === "number");
    const filled = places.filter((place) => (this.at(place) as Output).n > 0);
    return { fields: filled.map(({ field }) => field), columns: filled.map((place) => this.at(place) as Output) };
  }

  /** The same for the share of each name, as in "champion.Foxes". */
  shares(): Fields {
    const named = this.places.root.all().flatMap((place) => {
      const output = this.at(place);
      if (!(output instanceof Shares)) return [];
      return output.names().map((name) => [joinField(place.field, name), output.shareOf(name)] as const);
    });
    return { fields: named.map(([field]) => field), columns: named.map(([, share]) => share) };
  }

  /** What a field names: a number, or the share of a name, which may be one that no trial has had. */
  find(field: string): Statistic | undefined {
    const places = this.places.root.all();
    const number = places.find((place) => place.content === "number" && place.field === field);
    if (number) return this.at(number) as Output;
    const text = places.find((place) => place.content === "text" && field.startsWith(joinField(place.field, "")));
    return text && (this.at(text) as Shares).shareOf(field.slice(joinField(text.field, "").length));
  }
}
