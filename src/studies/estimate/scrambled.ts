// An estimate over scramblings of Sobol's points. Each scrambling has a tally of its own, and its means are one observation.
//
// A run goes in rounds. In each, every scrambling in turn doubles its points, and only a whole round can meet a target.

import { type StreamId, scoped } from "../../core/kernel/index.js";
import { NO_SHAPE, shapeFrom } from "../statistics/shape.js";
import { damageError } from "../../core/streams/state.js";
import { MOST_POINTS, SCRAMBLINGS, pointsEach } from "./designs.js";
import { EstimateRun } from "./estimate-run.js";
import { type Evidence, evidenceOf } from "./evidence.js";
import { squaresOf } from "./fit.js";
import { EstimatorModel } from "./model.js";
import type { Plan } from "../jobs/run.js";
import type { Draws } from "../jobs/sharded.js";
import {
  type Layout,
  type Tally,
  emptyTally,
  mergeTallies,
  packTally,
  packedLengths,
  unpackTally,
  weightIndex,
} from "./tally.js";

/** The tallies of the scramblings that have any points, by their numbers. */
type Tallies = Map<number, Tally>;

/** The first round fills the first shard. */
const FIRST_ROUND = MOST_POINTS / SCRAMBLINGS;
/** The function is searched for jumps in the first scrambling, up to this point. */
const JUMP_POINTS = 512;

/** The points that each scrambling gains in the round of a row, and those that it had before. */
function roundAt(row: number, group: number): { gained: number; before: number } {
  const first = Math.min(FIRST_ROUND, group);
  if (row < SCRAMBLINGS * first) return { gained: first, before: 0 };
  const before = pointsEach(row);
  return { gained: before, before };
}

function addTo(layout: Layout, tallies: Tallies, scrambling: number, tally: Tally): void {
  tallies.set(scrambling, mergeTallies(layout, tallies.get(scrambling) ?? emptyTally(layout), tally));
}

/** A tally of draws, as one observation. */
function asObservation(layout: Layout, tally: Tally): Tally {
  const { sums, ranges } = tally,
    column = weightIndex(layout),
    weight = sums[1 + column];
  return {
    ...tally,
    sums: sums.map((sum, i) => (i === 0 ? 1 : i <= ranges.length ? sum : 0)),
    hypercubes: shapeFrom([1, sums[1]]),
    weights: layout.weighted ? shapeFrom([sums[0], weight, squaresOf(tally, column)]) : NO_SHAPE,
    ratios: layout.selfNormalized && weight > 0 ? shapeFrom([weight * weight, sums[1] / weight]) : NO_SHAPE,
  };
}

class SobolRun extends EstimateRun<Tallies> {
  readonly #tallies: Tallies = new Map();

  get #draws(): number {
    return Array.from(this.#tallies.values()).reduce((total, { sums }) => total + sums[0], 0);
  }

  protected add(part: Tallies): void {
    for (const [scrambling, tally] of part) addTo(this.model.layout, this.#tallies, scrambling, tally);
    const draws = this.#draws;
    this.converged = draws === SCRAMBLINGS * pointsEach(draws) && this.meetsTarget();
  }

  protected override save(): Float64Array {
    return this.model.pack(this.#tallies);
  }

  protected override restore(call: string, rows: number, saved: Float64Array): void {
    const tallies = this.model.unpack(saved);
    if (!tallies) throw damageError(call);
    this.add(tallies);
    this.rows = rows;
  }

  protected evidence(): Evidence {
    const { layout } = this.model;
    const merged = (tallies: Tally[]): Tally =>
      tallies.reduce((all, own) => mergeTallies(layout, all, own), emptyTally(layout));
    const tallies = [...this.#tallies.values()];
    const observations = merged(tallies.map((own) => asObservation(layout, own)));
    return evidenceOf(layout, "sobol", observations, this.#draws / SCRAMBLINGS, merged(tallies));
  }
}

export class SobolModel extends EstimatorModel<Tallies> {
  emptyPart(): Tallies {
    return new Map();
  }

  addRange(tallies: Tallies, { id, group }: Draws, from: number, to: number): Tallies {
    const shortest = Math.min(this.blockRows, FIRST_ROUND, group);
    for (let start = from, count; start < to; start += count) {
      const { gained, before } = roundAt(start, group),
        within = start - SCRAMBLINGS * before;
      const scrambling = Math.floor(within / gained),
        index = before + (within % gained),
        rows = (count = Math.min(gained, this.blockRows, MOST_POINTS));
      const tally = scoped(() =>
        this.reduce(
          [this.sampler.scrambled(id, start, rows, scrambling, index)],
          shortest,
          scrambling === 0 && index < JUMP_POINTS,
        ),
      );
      addTo(this.layout, tallies, scrambling, tally);
    }
    return tallies;
  }

  pack(tallies: Tallies): Float64Array {
    return Float64Array.from(Array.from(tallies).flatMap(([scrambling, tally]) => [scrambling, ...packTally(tally)]));
  }

  unpack(values: Float64Array): Tallies | undefined {
    const length = 1 + packedLengths(this.layout)[1],
      tallies: Tallies = new Map();
    for (let at = 0; at + length <= values.length; at += length)
      tallies.set(values[at], unpackTally(this.layout, values.subarray(at + 1, at + length)));
    return tallies.size * length === values.length ? tallies : undefined;
  }

  start(id: StreamId, plan: Plan): SobolRun {
    return new SobolRun(this, id, plan);
  }
}
