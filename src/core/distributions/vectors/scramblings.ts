// The scramblings of Sobol's sequence that a stream chooses.

import QuickLRU from "quick-lru";
import {
  type Span,
  type StreamId,
  Table,
  bitsFor,
  copyIn,
  drawKey,
  keepingEngine,
  kernel,
  reserve,
  reserveRows,
  scoped,
  seedBlock,
} from "../../kernel/index.js";
import type { Points, StandIn } from "../base/source.js";
import { DIRECTION_NUMBERS } from "./direction-numbers.js";

export const SOBOL_DIMENSIONS = 1024;
/** The sizes of a dimension's definition and random words, and the rows of a table, as assembly/points/sobol.ts has them. */
const [DEFINITION, RANDOM_WORDS, TABLE_ROWS] = [16, 65, 55];
/** The values in a batch of points, at least. */
const SHORTEST_BATCH = 32;
/** No block starts here, so its words are free to be a key. */
const KEY_BLOCK = -1;

let definitions: Float64Array | undefined;

function readDefinitions(): Float64Array {
  const numbers = new Float64Array(SOBOL_DIMENSIONS * DEFINITION);
  let at = 0;
  const next = (digits: number): number => parseInt(DIRECTION_NUMBERS.slice(at, (at += digits)), 16);
  for (let start = 0; start < numbers.length; start += DEFINITION) {
    const degree = 31 - Math.clz32((numbers[start] = next(4)));
    for (let k = 0; k < degree; k++) numbers[start + 1 + k] = next((k >> 2) + 1);
  }
  return numbers;
}

/** One scrambling of some neighbouring dimensions. */
export class Scrambling {
  readonly #bits: number;
  readonly #table: Table;

  /** `scramble` fills its random words. */
  constructor(column: number, width: number, scramble: (words: Span) => void) {
    const own = (definitions ??= readDefinitions()).subarray(column * DEFINITION, (column + width) * DEFINITION),
      bits = (this.#bits = Math.max(bitsFor(Math.ceil(SHORTEST_BATCH / width)), 1));
    this.#table = Table.build(8 * TABLE_ROWS * ((width << bits) + 7), width * (DEFINITION + RANDOM_WORDS), (table) => {
      const words = reserve(width * RANDOM_WORDS);
      scramble(words);
      kernel.scrambleSobol(table, width, bits, copyIn(own), words);
    });
  }

  /** Writes the points from number `first` on. */
  fill(rows: Span, first: number): void {
    const points = 1 << this.#bits,
      skipped = first % points,
      batches = Math.ceil((skipped + rows.count) / points),
      size = points * rows.width;
    scoped(() => {
      const whole = batches * points === rows.count ? rows : reserveRows(batches * points, rows.width);
      this.#table.run(whole, (table) =>
        kernel.fillSobol(table, size, (first - skipped) / points, batches, whole, reserve(size)),
      );
      if (whole !== rows) rows.set(whole.slice(skipped, skipped + rows.count));
    });
  }
}

/** The key of a stream's scramblings, and those that have been made. */
interface Chosen {
  readonly key: Int32Array;
  readonly made: Map<string, { scrambling: Scrambling; factors: Int32Array }>;
}

export class Scramblings {
  readonly #byStream: QuickLRU<string, Chosen>;

  /** Points for an estimate are `nested` too, which takes longer. The tables of the last so many `streams` are kept. */
  constructor(
    readonly nested: boolean,
    streams = 1,
  ) {
    this.#byStream = new QuickLRU({ maxSize: streams });
  }

  #of(id: StreamId): Chosen {
    const name = `${id.index} ${id.key.join()}`;
    const known = this.#byStream.get(name);
    if (known) return known;
    const key = keepingEngine(() => {
      seedBlock(id, KEY_BLOCK);
      return drawKey();
    });
    const chosen = { key, made: new Map() };
    this.#byStream.set(name, chosen);
    return chosen;
  }

  #fill(rows: Span, { key, made: all }: Chosen, number: number, first: number, column: number): void {
    const name = `${number} ${column} ${rows.width}`;
    const made =
      all.get(name) ??
      keepingEngine(() => {
        seedBlock({ key, index: number }, column);
        return { factors: drawKey(), scrambling: new Scrambling(column, rows.width, kernel.fillWords) };
      });
    all.set(name, made);
    made.scrambling.fill(rows, first);
    if (this.nested) kernel.nestDigits(rows, made.factors[0], made.factors[1], made.factors[2]);
  }

  /** The block of one scrambling that starts at its point `index`. Coordinates past Sobol's are plain uniforms. */
  pointsAt(id: StreamId, number: number, index: number, start: number, standIn?: StandIn): Points {
    const chosen = this.#of(id);
    const fill = (rows: Span, first: number, column: number): void => {
      const width = Math.min(rows.width, SOBOL_DIMENSIONS - column);
      if (width === rows.width) return this.#fill(rows, chosen, number, index + first, column);
      keepingEngine(() => {
        seedBlock({ key: chosen.key, index: -1 - column }, start + first);
        rows.eachBlock(kernel.fillOpenUniform);
        if (width <= 0) return;
        const leading = reserveRows(rows.count, width);
        this.#fill(leading, chosen, number, index + first, column);
        kernel.putColumns(rows, 0, leading);
      });
    };
    return { fill, standIn, start };
  }
}
