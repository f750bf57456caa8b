// What mixtures of numbers and of rows have in common.

import { Alias, BLOCK_VALUES, type Span, applyToCopy, kernel, log, scoped } from "../../kernel/index.js";
import { type Proposals, type Source, generateRows } from "./source.js";

export function sharesOf(weights: Float64Array): Float64Array {
  return applyToCopy(weights, kernel.normaliseWeights);
}

/** A component's own table saves time only if it is used often enough to stay in the cache. */
const LEAST_SHARE_FOR_TABLE = 1 / 16;

export const MOST_COMPONENTS = BLOCK_VALUES;

export class Blend<S extends Source> {
  /** The components of positive weight. */
  readonly parts: { source: S; share: number }[];
  readonly #alias: Alias;

  constructor(components: readonly S[], weights: Float64Array) {
    const shares = sharesOf(weights);
    this.parts = components.map((source, i) => ({ source, share: shares[i] })).filter(({ share }) => share > 0);
    this.#alias = new Alias(Float64Array.from(this.parts, ({ share }) => share));
  }

  every(test: (source: S) => boolean): boolean {
    return this.parts.every(({ source }) => test(source));
  }

  /** The weighted mean of something about each component. */
  average(of: (source: S) => number): number {
    return this.parts.reduce((sum, { source, share }) => sum + share * of(source), 0);
  }

  /** Picks a component for each draw, lets each component make all of its draws at once, and deals them out. */
  generate(out: Span, depth: number): Proposals {
    scoped(() => {
      const picks = out.perPoint();
      this.#alias.fill(picks);
      kernel.deal(out, picks, this.parts.length, (i, count) => {
        const { source, share } = this.parts[i];
        return generateRows(source, count, share < LEAST_SHARE_FOR_TABLE ? 0 : share * depth);
      });
    });
  }

  logDensity(out: Span, rows: Span): void {
    scoped(() => {
      const sums = out.perPoint(-Infinity),
        terms = out.perPoint();
      for (const { source, share } of this.parts) {
        source.logDensity(terms, rows);
        kernel.logAddEach(sums, terms, log(share));
      }
      out.set(sums);
    });
  }
}
