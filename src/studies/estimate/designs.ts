// Designs that drive a distribution with evenly spread points: Latin hypercubes, and scramblings of Sobol's sequence.

import { checkFlag } from "../../core/checks/arguments.js";
import { type Points, type Source, type StandIn, checkRepeatable } from "../../core/distributions/base/source.js";
import { withQuickQuantile } from "../../core/distributions/inversion/tabulated.js";
import { Scramblings } from "../../core/distributions/vectors/scramblings.js";
import {
  type Span,
  type StreamId,
  drawKey,
  keepingEngine,
  kernel,
  reserveRows,
  seedBlock,
} from "../../core/kernel/index.js";

export type Design = "plain" | "antithetic" | "latinHypercube" | "sobol";

/** The spread of so many scramblings, or of at least so many hypercubes, gives the standard error. */
export const SCRAMBLINGS = 16;
const LEAST_HYPERCUBES = 32;
/** The most points in a hypercube, and in a block of any design. */
export const MOST_POINTS = 1024;
/** A scrambling has spent about as much on exact quantiles by this point as its share of their tables costs. */
const TABLES_FROM = 128;

export function designOf(call: string, options: Partial<Record<Design, unknown>>, source: Source): Design {
  const asked = (["antithetic", "latinHypercube", "sobol"] as const).filter((name) =>
    checkFlag(call, name, options[name], false),
  );
  if (asked.length > 1) throw new TypeError(`${call}: give ${asked[0]} or ${asked[1]}, not both`);
  // Points that are quasi-random already would make a plain error wrong.
  const [design = source.ownPoints ? "sobol" : "plain"] = asked;
  if (design !== "plain") checkRepeatable(`${call} with ${design}`, source);
  if (design === "plain" || (design === "antithetic" ? source.invertible || source.centre() : source.takesPoints))
    return design;
  throw new TypeError(
    `${call}: ${design} needs a distribution with a quantile for each coordinate, and this ${source.name} has none`,
  );
}

function powerOfTwoUpTo(x: number): number {
  let power = 1;
  while (2 * power <= x) power *= 2;
  return power;
}

/** The points of each scrambling, in a run of up to `n`. */
export function pointsEach(n: number): number {
  return powerOfTwoUpTo(n / SCRAMBLINGS);
}

/** The draws behind each independent observation, in a run of up to `n` whose blocks hold up to `blockRows`. */
export function groupOf(design: Design, n: number, blockRows: number): number {
  if (design === "sobol") return pointsEach(n);
  if (design === "latinHypercube") return powerOfTwoUpTo(Math.min(n / LEAST_HYPERCUBES, blockRows, MOST_POINTS));
  return design === "plain" ? 1 : 2;
}

/** The draws that a run of up to `n` makes. */
export function drawsOf(design: Design, n: number, group: number): number {
  return design === "sobol" ? SCRAMBLINGS * group : n - (n % group);
}

export function leastDrawsOf(design: Design, otherwise: number): number {
  return design === "sobol" ? SCRAMBLINGS : otherwise;
}

/** What is doubtful in how a run of `n` was set up, whatever its draws were. */
export function setUpWarnings(source: Source, design: Design, n: number, group: number): string[] {
  if (design === "plain" || group > 1) return [];
  const [name, least] = design === "sobol" ? ["scrambling", 2 * SCRAMBLINGS] : ["hypercube", 2 * LEAST_HYPERCUBES];
  const advice = n < least ? `Raise n to ${least} or more` : `Rows of ${source.width} values are too wide for it`;
  return [`Each ${name} had only 1 point, so ${design} did nothing, and these are plain draws. ${advice}.`];
}

/** One hypercube, whose columns come from a key that it takes from the engine. */
function hypercube(count: number, start: number): Points {
  const key = drawKey();
  function fill(rows: Span, first: number, column: number): void {
    keepingEngine(() => {
      const whole = reserveRows(count, rows.width);
      seedBlock({ key, index: column }, 0);
      whole.eachBlock(kernel.fillOpenUniform);
      kernel.stratifyRows(whole, whole.perPoint());
      rows.set(whole.slice(first, first + rows.count));
    });
  }
  return { fill, start, standIn: standInAt(start / SCRAMBLINGS) };
}

export function standInAt(index: number): StandIn | undefined {
  return index < TABLES_FROM ? undefined : withQuickQuantile;
}

/** Makes the blocks of a source under a design. Each reserves its draws. */
export class DesignSampler {
  readonly #scramblings = new Scramblings(true);

  constructor(readonly source: Source) {}

  #generateAt(count: number, points: Points): Span {
    const draws = this.source.reserve(count);
    this.source.generateAt(draws, points, 0);
    return draws;
  }

  /** The block at row `start` of a run, which holds the points of a scrambling from `index` on. */
  scrambled(id: StreamId, start: number, count: number, scrambling: number, index: number): Span {
    seedBlock(id, start);
    return this.#generateAt(count, this.#scramblings.pointsAt(id, scrambling, index, start, standInAt(index)));
  }

  stratified(id: StreamId, start: number, count: number): Span {
    seedBlock(id, start);
    return this.#generateAt(count, hypercube(count, start));
  }
}
