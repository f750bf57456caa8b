// A distribution whose quantile function is a table of polynomial pieces.

import {
  Fn,
  type Span,
  type Table,
  bitsFor,
  exp,
  inverseTable,
  keepingEngine,
  kernel,
  log,
} from "../../kernel/index.js";
import { Derived } from "../base/derived.js";
import { onValues } from "../base/finite.js";
import { type FarQuantile, type Moments, momentsFromQuantiles } from "../base/moments.js";
import { settledQuantiles, withinSupport } from "../base/numeric.js";
import type { Scalar } from "../base/scalar.js";
import type { Spec } from "../base/source.js";
import type { Distribution, Support } from "../base/types.js";
import { mendings } from "./cancellation.js";
import type { Density } from "./density.js";
import type { Domain } from "./domain.js";
import { momentsFromDensity } from "./moments.js";
import { integrateDensity } from "./panels.js";
import { PIECE_LENGTH, type Pieces, atomsOf, fitPieces } from "./pieces.js";
import { survey } from "./survey.js";

/** A distribution found numerically, to a tolerance. */
export interface NumericalDistribution extends Distribution {
  /** The estimated largest error in probability, |cdf(quantile(u)) − u|. */
  readonly error: number;
  /** The integral or sum of the user's function, which the density is divided by. */
  readonly normalizer: number;
  /** Its logarithm, which is finite even where `normalizer` overflows. */
  readonly logNormalizer: number;
}

/** With this many guide cells to a piece, few uniforms land in a cell that two pieces share. */
const CELLS_PER_PIECE = 64;
const MOST_CELL_BITS = 13;

/** Replaces points by a user's density, in logarithms, over the normaliser. */
export function normalisedEach(density: Density, logNormalizer: number, fn: Fn, values: Span): void {
  const points = values.view();
  keepingEngine(() => {
    for (let i = 0; i < points.length; i++) {
      const level = Number.isNaN(points[i]) ? NaN : density.logAt(points[i]);
      points[i] = level - logNormalizer;
    }
  });
  if (fn === Fn.Pdf) kernel.expEach(values, 1);
}

export abstract class Numerical extends Derived implements NumericalDistribution {
  abstract readonly error: number;
  abstract readonly logNormalizer: number;

  get normalizer(): number {
    return exp(this.logNormalizer);
  }
}

/** What a table was made from, which knows more than the table does. */
interface Origin {
  readonly density?: Density;
  moments(median: number): Moments | undefined;
  /** Quantiles that are sound in tails that the table does not resolve. */
  readonly farQuantile?: FarQuantile;
}

export class Inverse extends Numerical {
  readonly #table: Table;
  readonly #pieces: number;
  readonly #cells: number;
  readonly #reach: Support;
  readonly #origin: Origin | undefined;
  readonly #atoms: Scalar | undefined;
  readonly error: number;

  constructor(
    spec: Spec,
    support: Support,
    { values, error }: Pieces,
    readonly logNormalizer: number,
    origin?: Origin,
  ) {
    const atoms = atomsOf(values),
      isRough = error > 0;
    const kind = atoms.length > 0 ? "mixed" : "continuous";
    super(spec, support, { values: kind, hasRoughTails: isRough, hasRoughDensity: isRough && !origin?.density });
    this.error = error;
    this.#atoms = atoms.length > 0 ? onValues(atoms) : undefined;
    const pieces = (this.#pieces = values.length / PIECE_LENGTH - 1);
    const cells = (this.#cells =
      1 << Math.max(bitsFor(pieces), Math.min(MOST_CELL_BITS, bitsFor(CELLS_PER_PIECE * pieces))));
    this.#table = inverseTable(values, pieces, cells);
    this.#reach = { min: values[2], max: values[pieces * PIECE_LENGTH + 2] };
    this.#origin = origin;
  }

  generate(out: Span): void {
    this.#table.run(out, (table, draws) => {
      kernel.fillInverse(table, this.#pieces, this.#cells, draws);
      kernel.clampEach(draws, this.#reach.min, this.#reach.max);
    });
  }

  override snapEach(values: Span, upward: boolean): void {
    if (this.#atoms) this.#atoms.snapEach(values, upward);
    else super.snapEach(values, upward);
  }

  override evaluateEach(fn: Fn, values: Span): void {
    withinSupport(fn, values, this.support, () => {
      if (fn <= Fn.LogPdf && this.#origin?.density)
        return normalisedEach(this.#origin.density, this.logNormalizer, fn, values);
      const lookUp = (): void =>
        this.#table.run(values, (table, points) =>
          kernel.evaluateInverse(table, this.#pieces, this.#cells, fn, points),
        );
      if (fn >= Fn.Quantile) settledQuantiles(this, fn, values, lookUp);
      else lookUp();
    });
  }

  protected override findMoments(): Moments {
    const deepest = Math.min(Math.max(200 * this.error, 1e-12), 1e-3);
    return this.#origin?.moments(this.quantile(0.5)) ?? momentsFromQuantiles(this, deepest, this.#origin?.farQuantile);
  }
}

function invertAsGiven(spec: Spec, density: Density, domain: Domain): Inverse | undefined {
  const seen = survey(density, domain);
  if (!seen) return undefined;
  const integral = integrateDensity(domain, seen);
  const logNormalizer = seen.logUnit + log(integral.total);
  const support = { min: domain.min, max: domain.max };
  const forgiving = seen.density;
  return new Inverse(spec, support, fitPieces(domain, integral), logNormalizer, {
    density: forgiving,
    moments: (median) => momentsFromDensity(forgiving, domain, logNormalizer, median),
  });
}

/** Gives undefined if the density is 0 wherever it was looked at. */
export function invertDensity(spec: Spec, density: Density, domain: Domain): Inverse | undefined {
  return keepingEngine(() => {
    try {
      return invertAsGiven(spec, density, domain);
    } catch (failure) {
      let refusal = failure;
      for (const mended of mendings(density, domain)) {
        try {
          const inverse = invertAsGiven(spec, mended.density, domain);
          if (inverse && mended.logError < inverse.logNormalizer + log(10 * domain.tolerance)) return inverse;
        } catch (another) {
          refusal = another;
        }
      }
      throw refusal;
    }
  });
}
