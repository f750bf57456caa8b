// What mixtures of numbers and of rows have in common.

import { BLOCK_VALUES, machine, withRoom } from "../../kernel/machine.js";
import { Alias } from "./alias.js";
import { type Source, generateRows } from "./source.js";

export function sharesOf(weights: Float64Array): Float64Array {
  return withRoom(weights.byteLength, (m) => {
    const shares = m.hold(weights);
    m.kernel.normaliseWeights(shares, weights.length);
    return m.view(shares, weights.length).slice();
  });
}

/** A component's own table pays only if it is used often enough to stay in the cache. */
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
  generate(out: number, count: number, depth: number): number {
    const m = machine();
    const { parts } = this;
    m.scoped(() => {
      const picks = m.reserve(count),
        counts = m.reserve(parts.length);
      this.#alias.fill(picks, count);
      m.kernel.rankPicks(picks, count, counts, parts.length);
      for (let i = 0, slot = counts / 4; i < parts.length; i++, slot++) {
        const { source, share } = parts[i];
        if (m.i32[slot] > 0)
          m.i32[slot] = generateRows(source, m.i32[slot], share < LEAST_SHARE_FOR_TABLE ? 0 : share * depth);
      }
      m.kernel.dealPicks(out, picks, count, counts, parts[0].source.width);
    });
    return 0;
  }

  logDensity(out: number, rows: number, count: number): void {
    const m = machine();
    m.scoped(() => {
      const sums = m.repeat(-Infinity, count),
        terms = m.reserve(count);
      for (const { source, share } of this.parts) {
        source.logDensity(terms, rows, count);
        m.kernel.logAddEach(sums, terms, count, m.kernel.log(share));
      }
      m.copy(out, sums, count);
    });
  }
}
