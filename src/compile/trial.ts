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
import { ONLY_ROWS } from "../studies/simulate/block.js";
import type { Coordinates } from "../studies/simulate/draw/coordinates.js";
import type { Outline } from "../studies/simulate/outline.js";
import type { Block, Trials } from "./backends/machine/machine.js";
import type { Bound } from "./bind/bind.js";
import type { Params } from "./bind/params.js";
import { entryOf, keptFor } from "./kept.js";
import { familiesThatDiffer, streamsThatDiffer } from "./pairing.js";
import type { Use } from "./program.js";
import { OtherShape, PILOT_TRIALS, Runner, pilotOf } from "./runner.js";

/** The most numbers in the rows that are in scratch memory at once. */
const MOST_TABULATED = 1 << 17;

/** The uses of a trial: for rows and for columns, each without a design and under one. */
type Uses = Record<"rows" | "columns", readonly [plain: Use, designed: Use]>;

function usesThatInvert(inverted: readonly string[]): Uses {
  const both = (result?: "columns"): [Use, Use] => [
    { shapes: ["draw"], result, inverted },
    { shapes: ["draw"], result, inverted, hasDesign: true },
  ];
  return { rows: both(), columns: both("columns") };
}

const USES = /* @__PURE__ */ usesThatInvert([]);
const usesOnEach = /* @__PURE__ */ new WeakMap<Elementwise, Use>();

/** A trial's part in a comparison. */
interface Pairing {
  readonly unpaired: Trial;
  readonly uses: Uses;
  readonly redraw: Trials["redraw"];
}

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
  readonly #runners = new Map<Use, Runner>();
  /** The runner whose pilot gave the outline. */
  readonly #piloted: Runner | undefined;
  #isRow: boolean;

  constructor(
    readonly bound: Bound,
    readonly params: Params,
    readonly pairing?: Pairing,
  ) {
    if (pairing) {
      const { unpaired } = pairing;
      this.#piloted = unpaired.#piloted;
      this.#isRow = unpaired.#isRow;
      this.outline = unpaired.outline;
      this.width = unpaired.width;
      return;
    }
    // A row's pilot would lower the function again for each setting, only to find what another has shown to be likely.
    const early = keptFor({ bound, params, use: USES.columns[0] }).length > 0 ? this.#pilotColumns() : undefined;
    const row = early?.varies ? undefined : this.#runnerFor(USES.rows[0]);
    this.#isRow = row?.settleShape() ?? false;
    this.#piloted = this.#isRow ? row : undefined;
    this.outline = this.#piloted?.lowered.outline;
    this.width = Math.max(this.#piloted?.lowered.result.width ?? (early ?? this.#pilotColumns()).places, 1);
  }

  #runnerFor(use: Use): Runner {
    return entryOf(this.#runners, use, () => {
      const runner = new Runner({ bound: this.bound, params: this.params, use });
      if (!use.result && this.#piloted) runner.adoptShapeOf(this.#piloted);
      return runner;
    });
  }

  #runnerOf(form: keyof Uses, { coordinates }: Trials): Runner {
    return this.#runnerFor((this.pairing?.uses ?? USES)[form][coordinates ? 1 : 0]);
  }

  /** The one that its pilot leads to. */
  get runner(): Runner {
    return this.#piloted ?? this.#runnerFor(USES.columns[0]);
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
      const runner = this.#runnerFor(USES.columns[0]);
      keepingEngine(() => tabulateAll(runner, PILOT_TRIALS, pilotOf(PILOT_TRIALS), note));
    } catch (failure) {
      if (failure instanceof TrialFailure) return { places: 1, varies: false };
      throw failure;
    }
    const varies = hasOthers || [...counts.values()].some((count) => count < PILOT_TRIALS);
    return { places: Math.min(counts.size, BLOCK_VALUES), varies };
  }

  #runRows(out: Span, trials: Trials): void {
    this.#runnerOf("rows", trials).withProgram((run) => run({ out, trials }));
  }

  run(out: Span, depth: number, coordinates?: Coordinates): void {
    if (!this.outline)
      throw new TypeError(`simulation: the trial returns text, a missing value or a shape that varies; ${ONLY_ROWS}`);
    this.#runRows(out, { key: drawKey(), depth, coordinates, redraw: this.pairing?.redraw });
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
    const trials = { key: drawKey(), depth, coordinates, redraw: this.pairing?.redraw };
    this.#isRow &&= scoped(() => this.#tabulateRows(count, trials, visit));
    if (this.#isRow) return;
    tabulateAll(this.#runnerOf("columns", trials), count, trials, visit);
  }

  runOnEach(elementwise: Elementwise, blocks: Iterator<ElementBlock, void>): void {
    function next(): Block | undefined {
      const { value } = blocks.next();
      return value
        ? { out: value.out, inputs: value.inputs, trials: { key: drawKey(), depth: value.depth } }
        : undefined;
    }
    const runner = this.#runnerFor(
      entryOf(usesOnEach, elementwise, (): Use => ({ shapes: ["draw"], result: elementwise })),
    );
    let block = next();
    runner.withProgram((run) => {
      for (; block; block = next()) run(block);
    });
  }

  paired<Any>(all: readonly CompiledTrial[], invert: (source: Any) => Any): CompiledTrial[] {
    const scenarios = all as readonly Trial[];
    const runners = scenarios.map(({ runner }) => runner);
    const uses = usesThatInvert(familiesThatDiffer(runners));
    const streams = streamsThatDiffer(runners);
    const standIns = new Map<Source, Source>();
    function redraw(source: Source, number: number): Source {
      if (streams.has(number) && !standIns.has(source)) standIns.set(source, invert(source as Any) as Source);
      return streams.has(number) ? (standIns.get(source) as Source) : source;
    }
    return scenarios.map((unpaired) => new Trial(unpaired.bound, unpaired.params, { unpaired, uses, redraw }));
  }
}
