// A compiled function as the trial of a simulation.
//
// Its first program writes each result as one row of numbers. If a trial returns anything else, such as text or a longer array,
// a second program takes over, which has a column for all that any trial may return. Both give the same values.

import {
  type CompiledTrial,
  type ElementBlock,
  type Elementwise,
  type ResultColumn,
  TrialFailure,
} from "../core/distributions/base/compiled.js";
import type { Source } from "../core/distributions/base/source.js";
import { BLOCK_VALUES, type Span, drawKey, keepingEngine, reserve, reserveRows, scoped } from "../core/kernel/index.js";
import type { Coordinates } from "../studies/simulate/draw/coordinates.js";
import type { Outline } from "../studies/simulate/outline.js";
import type { Block, Trials } from "./backends/machine/machine.js";
import { familiesThatDiffer, streamsThatDiffer } from "./pairing.js";
import type { Job, Use } from "./program.js";
import { OtherShape, PILOT_TRIALS, Runner, hasBeenLowered, pilotOf } from "./runner.js";

/** The most numbers in the rows that are in scratch memory at once. */
const MOST_TABULATED = 1 << 17;

type Visit = (rows: Span, columns?: readonly ResultColumn[]) => void;

/** Visits the results of some trials, as many at a time as there is room for. */
function tabulateAll(runner: Runner, count: number, trials: Trials, visit: Visit): void {
  for (let skipped = 0; skipped < count;)
    scoped(() => {
      const room = reserve(MOST_TABULATED);
      const rows = runner.withProgram((run) => {
        const width = Math.max(runner.lowered.result.width, 1);
        const fitting = 1 << (31 - Math.clz32(MOST_TABULATED / width));
        const out = room.slice(0, width * Math.min(fitting, count - skipped)).reshape(width);
        run({ out: out.fill(NaN), trials, skipped });
        return out;
      });
      skipped += rows.count;
      visit(rows, runner.lowered.columns);
    });
}

export class Trial implements CompiledTrial {
  readonly outline: Outline | undefined;
  readonly width: number;
  readonly #runners = new Map<string, Runner>();
  /** The runner whose pilot gave the outline. */
  readonly #piloted: Runner | undefined;
  #isRow: boolean;

  /** `unpaired` is the same trial outside a comparison, in which `redraw` gives the distribution that stands in for one of its own. */
  constructor(
    readonly job: Job,
    unpaired?: Trial,
    readonly redraw?: Trials["redraw"],
  ) {
    if (unpaired) {
      this.#piloted = unpaired.#piloted;
      this.#isRow = unpaired.#isRow;
      this.outline = unpaired.outline;
      this.width = unpaired.width;
      return;
    }
    // A row's pilot would lower the function again for each setting, only to find what another has shown to be likely.
    const early = hasBeenLowered(this.#jobFor({ result: "columns" })) ? this.#pilotColumns() : undefined;
    const row = early?.varies ? undefined : this.#runnerFor({});
    this.#isRow = row?.settleShape() ?? false;
    this.#piloted = this.#isRow ? row : undefined;
    this.outline = this.#piloted?.lowered.outline;
    this.width = Math.max(this.#piloted?.lowered.result.width ?? (early ?? this.#pilotColumns()).places, 1);
  }

  #jobFor(changes: Partial<Use>): Job {
    return { ...this.job, use: { ...this.job.use, ...changes } };
  }

  #runnerFor(changes: Partial<Use>): Runner {
    const key = JSON.stringify(changes);
    const known = this.#runners.get(key);
    if (known) return known;
    const runner = new Runner(this.#jobFor(changes));
    if (!changes.result && this.#piloted) runner.adoptShapeOf(this.#piloted);
    this.#runners.set(key, runner);
    return runner;
  }

  /** The one that its pilot leads to. */
  get runner(): Runner {
    return this.#piloted ?? this.#runnerFor({ result: "columns" });
  }

  /** The places that the pilot trials fill, and whether they are surely no row of numbers. */
  #pilotColumns(): { places: number; varies: boolean } {
    const counts = new Map<string, number>();
    let hasOthers = false;
    function note(rows: Span, columns: readonly ResultColumn[] = []): void {
      columns.forEach(({ path, kind }, column) => {
        let count = 0;
        for (let row = 0; row < rows.count; row++) count += Number(!Number.isNaN(rows.at(row * rows.width + column)));
        if (count === 0 || kind === "array" || kind === "object") return;
        const place = JSON.stringify(path);
        hasOthers ||= kind !== "number" && kind !== "boolean";
        counts.set(place, (counts.get(place) ?? 0) + count);
      });
    }
    try {
      const runner = this.#runnerFor({ result: "columns" });
      keepingEngine(() => tabulateAll(runner, PILOT_TRIALS, pilotOf(PILOT_TRIALS), note));
    } catch (failure) {
      if (failure instanceof TrialFailure) return { places: 1, varies: false };
      throw failure;
    }
    const varies = hasOthers || [...counts.values()].some((count) => count < PILOT_TRIALS);
    return { places: Math.min(counts.size, BLOCK_VALUES), varies };
  }

  #runRows(out: Span, trials: Trials): void {
    this.#runnerFor(trials.coordinates ? { hasDesign: true } : {}).withProgram((run) => run({ out, trials }));
  }

  run(out: Span, depth: number, coordinates?: Coordinates): void {
    this.#runRows(out, { key: drawKey(), depth, coordinates, redraw: this.redraw });
  }

  /** Visits a block as rows, and returns true; or finds that a trial has another shape. */
  #tabulateRows(count: number, trials: Trials, visit: Visit): boolean {
    const rows = this.outline?.kind === "number" ? reserve(count) : reserveRows(count, this.width);
    try {
      this.#runRows(rows, trials);
    } catch (failure) {
      if (failure instanceof OtherShape) return false;
      throw failure;
    }
    visit(rows);
    return true;
  }

  tabulate(count: number, depth: number, coordinates: Coordinates | undefined, visit: Visit): void {
    const trials = { key: drawKey(), depth, coordinates, redraw: this.redraw };
    this.#isRow &&= scoped(() => this.#tabulateRows(count, trials, visit));
    if (this.#isRow) return;
    const runner = this.#runnerFor(coordinates ? { result: "columns", hasDesign: true } : { result: "columns" });
    tabulateAll(runner, count, trials, visit);
  }

  runOnEach(elementwise: Elementwise, blocks: Iterator<ElementBlock, void>): void {
    function next(): Block | undefined {
      const { value } = blocks.next();
      return value
        ? { out: value.out, inputs: value.inputs, trials: { key: drawKey(), depth: value.depth } }
        : undefined;
    }
    const runner = this.#runnerFor({ result: elementwise });
    let block = next();
    runner.withProgram((run) => {
      for (; block; block = next()) run(block);
    });
  }

  paired<Any>(all: readonly CompiledTrial[], invert: (source: Any) => Any): CompiledTrial[] {
    const scenarios = all as readonly Trial[];
    const runners = scenarios.map(({ runner }) => runner);
    const inverted = familiesThatDiffer(runners);
    const streams = streamsThatDiffer(runners);
    const standIns = new Map<Source, Source>();
    function redraw(source: Source, number: number): Source {
      if (streams.has(number) && !standIns.has(source)) standIns.set(source, invert(source as Any) as Source);
      return streams.has(number) ? (standIns.get(source) as Source) : source;
    }
    return scenarios.map((own) => new Trial(inverted.length > 0 ? own.#jobFor({ inverted }) : own.job, own, redraw));
  }
}
