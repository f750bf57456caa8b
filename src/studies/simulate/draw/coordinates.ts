// The coordinates that drive a group of trials. Each draw that has a quantile takes the next ones of its trial's point.

import type { Points, Source } from "../../../core/distributions/base/source.js";
import { type Span, kernel, reserve } from "../../../core/kernel/index.js";

/** The trials in a group. */
export const GROUP_TRIALS = 256;
/** A trial's draws are quantiles until they have taken this many coordinates, and plain ones follow. */
export const MOST_COORDINATES = 256;
const WIDEST_ROW = 1024;

export function takesCoordinates(source: Source): boolean {
  return source.invertible && source.width <= WIDEST_ROW;
}

export class Coordinates {
  /** A row for each coordinate, and in it a value for each trial. Rows are filled when they are first needed. */
  readonly #matrix = reserve((MOST_COORDINATES + WIDEST_ROW) * GROUP_TRIALS).reshape(GROUP_TRIALS);
  #filled = 0;

  /** It reserves its memory in the caller's scope. The group starts at point `first`. */
  constructor(
    readonly points: Points,
    readonly first: number,
    readonly trials: number,
  ) {}

  /** The matrix, with at least so many coordinates. */
  upTo(end: number): Span {
    for (; this.#filled < end; this.#filled++)
      this.points.fill(this.#matrix.row(this.#filled, this.trials), this.first, this.#filled);
    return this.#matrix;
  }

  /** Reserves the uniforms that some trials have from a coordinate on, in the shape of a source's draws. */
  uniformsOf(source: Source, coordinate: number, firstTrial: number, count: number): Span {
    const matrix = this.upTo(coordinate + source.width),
      rows = source.reserve(count);
    for (let i = 0; i < source.width; i++)
      kernel.putColumns(rows, i, matrix.row(coordinate + i).slice(firstTrial, firstTrial + count));
    return rows;
  }
}
