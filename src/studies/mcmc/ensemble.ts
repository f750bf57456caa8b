// Walkers that share their proposals. They move in coordinates in which their earlier positions have no correlation and unit
// variance, and differences come from an archive of those. While these are fixed, each walker is a Markov chain of its own.

import type { Scalar } from "../../core/distributions/base/scalar.js";
import { generateRows } from "../../core/distributions/base/source.js";
import { gamma } from "../../core/distributions/families/gamma.js";
import { Factor } from "../../core/distributions/vectors/factor.js";
import {
  type Span,
  Table,
  applyToCopy,
  copyIn,
  kernel,
  productTable,
  reserveRows,
  scoped,
} from "../../core/kernel/index.js";
import { covariance } from "../statistics/covariance.js";
import { CALL } from "./parameters.js";
import { type Walkers, decideOn, normalsLike, uniforms } from "./starts.js";
import type { Target } from "./target.js";
import { TUNING } from "./tuning.js";

type Move = { df: number; reach: number } | { inOne: boolean };

/**
 * Independent proposals from three t's, two shorter steps that keep a t, and differences in all coordinates or in one. Only the
 * heaviest t reaches far enough into a tail like a Cauchy's.
 */
const MOVES: readonly Move[] = [
  { df: 40, reach: 1 },
  { df: 4, reach: 1 },
  { df: 1, reach: 1 },
  { df: 10, reach: 0.7 },
  { df: 5, reach: 0.25 },
  { inOne: false },
  { inOne: true },
];
const GOLDEN = 0.6180339887498949;

export class Ensemble {
  /** The whitened coordinates of each walker. Its position is centre + lower·those. */
  readonly whitened: Float64Array;
  #centre: Float64Array;
  #lower: Float64Array;
  #product!: Table;
  #archive!: Table;
  #archived = 0;
  /** For each move: its recent squared jumps and tries, and its share of the steps. */
  readonly #records = MOVES.map(() => ({ jumps: 1e-9, tries: 1e-9, share: 1 / MOVES.length }));
  #turn = 0;

  constructor(
    readonly target: Target,
    readonly walkers: Walkers,
  ) {
    const { width } = target.layout;
    this.whitened = walkers.positions.slice();
    this.#centre = new Float64Array(width);
    this.#lower = new Float64Array(width * width).map((_, cell) => Number(cell % (width + 1) === 0));
  }

  /** Fits the proposals to some whitened rows. It builds on the last fit, so it loses no digits however thin a ridge is. */
  refit(rows: Float64Array): void {
    const { width } = this.target.layout;
    const { mean, covariance: matrix } = covariance(rows, { dimension: width });
    const shrunk = matrix.map((value, cell) =>
      cell % (width + 1) > 0 ? value * (1 - TUNING.shrinkage) : value > 1e-200 ? value : 1,
    );
    const factor = new Factor(CALL, "the walkers' covariance", shrunk);
    const lower = this.#lower;
    const whiten = (values: Float64Array): Float64Array =>
      applyToCopy(values, (copy) => {
        kernel.shiftRows(copy.reshape(width), 1, copyIn(mean.map((x) => -x)));
        factor.solve(copy.reshape(width));
      });
    const timesLower = (row: number, entry: (k: number) => number): number =>
      mean.reduce((sum, _, k) => sum + lower[row * width + k] * entry(k), 0);
    this.#centre = this.#centre.map((x, i) => x + timesLower(i, (k) => mean[k]));
    this.#lower = lower.map((_, cell) =>
      timesLower(Math.floor(cell / width), (k) => factor.lower[k * width + (cell % width)]),
    );
    this.#product = productTable(this.#lower, this.#centre);
    this.#archive = new Table(whiten(rows));
    this.#archived = rows.length / width;
    this.whitened.set(whiten(this.whitened));
    this.#reshare();
  }

  /** Gives more steps to the moves that have carried walkers further. */
  #reshare(): void {
    const merits = this.#records.map(({ jumps, tries }) => (jumps / tries) * (jumps / tries) + 1e-100);
    const total = merits.reduce((sum, merit) => sum + merit);
    this.#records.forEach((record, i) => {
      record.share = TUNING.leastMoveShare + ((1 - TUNING.leastMoveShare * MOVES.length) * merits[i]) / total;
      record.jumps /= 4;
      record.tries /= 4;
    });
  }

  #propose(move: Move, proposals: Span, corrections: Span, rows: Span): void {
    if ("inOne" in move) {
      const choices = uniforms(4 * rows.count);
      return kernel.proposeDifference(proposals, rows, this.#archive.inCache(), this.#archived, choices, move.inOne);
    }
    const shape = (move.df + (move.reach === 1 ? 0 : rows.width)) / 2;
    kernel.proposeFromT(
      proposals,
      corrections,
      rows,
      generateRows(gamma({ shape }) as Scalar, rows.count, 0),
      move.df,
      move.reach,
    );
  }

  /** One move of every walker, from the engine as it stands. Moves take turns in proportion to their shares. */
  step({ isInMass }: { isInMass: boolean }): void {
    const { width } = this.target.layout;
    const { positions, logPosteriors } = this.walkers;
    let left = (this.#turn = (this.#turn + GOLDEN) % 1);
    const index = Math.max(
      this.#records.findIndex(({ share }) => (left -= share) < 0),
      0,
    );
    scoped(() => {
      const [rows, places] = [this.whitened, positions].map((values) =>
        reserveRows(logPosteriors.length, width).set(values),
      );
      const current = copyIn(logPosteriors);
      const [proposals, targets] = [normalsLike(rows), rows.blank()];
      const [corrections, proposed] = [rows.perPoint(0), rows.perPoint()];
      this.#propose(MOVES[index], proposals, corrections, rows);
      this.#product.run(targets, kernel.multiplyRows, proposals);
      const failed = this.target.logPosteriorsAt(proposed, targets);
      for (const i of isInMass ? failed : [])
        this.target.checkIsFar(targets.slice(i, i + 1), places.slice(i, i + 1), logPosteriors[i]);
      const accepted = decideOn(current, proposed, corrections);
      this.#records[index].jumps += kernel.takeAccepted(rows, proposals, accepted, 4 * width);
      this.#records[index].tries++;
      kernel.takeAccepted(places, targets, accepted, 0);
      this.whitened.set(rows.view());
      positions.set(places.view());
      logPosteriors.set(current.view());
    });
  }

  /** Puts one walker where another is. */
  replace(walker: number, by: number): void {
    const { width } = this.target.layout;
    const { positions, logPosteriors } = this.walkers;
    for (const rows of [positions, this.whitened]) rows.copyWithin(walker * width, by * width, (by + 1) * width);
    logPosteriors[walker] = logPosteriors[by];
  }
}
