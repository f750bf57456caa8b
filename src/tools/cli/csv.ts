// Trials as CSV: a column for each place in their results, and an empty cell for a missing value. It needs nothing of Node, as the
// playground writes it too.

import { outputsOf } from "../../studies/simulate/result.js";
import { checkKept } from "../../studies/simulate/questions.js";
import {
  type Place,
  Places,
  type Table,
  isContainer,
  isNumeric,
  rowAt,
  sliceColumn,
} from "../../studies/simulate/table/index.js";

/** The cells in one string. */
const CELLS_AT_ONCE = 65536;
const QUOTED_NOTHING = '""';

/** Text that a spreadsheet would run as a formula gets an apostrophe, which keeps it text. */
function textCell(text: string): string {
  const inert = /^(\s*[=+\-@]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvHeader(names: readonly string[]): string {
  return `${names.map(textCell).join(",")}\n`;
}

function hasCells({ content, children }: Place): boolean {
  return children.length === 0 && !isContainer(content);
}

export class CsvColumns {
  readonly #places = new Places(0);
  /** The index of each place that has a column. */
  readonly #indices = new Map<Place, number>();

  get count(): number {
    return this.#indices.size;
  }

  /** Takes note of the places in some trials. */
  meet({ columns }: Table): void {
    for (const column of columns) this.#places.columnFor(column);
  }

  /** The places that have been met, and have no column. */
  newPlaces(): Place[] {
    return this.#places.root.all().filter((place) => hasCells(place) && !this.#indices.has(place));
  }

  /** Gives those places columns after any others, and returns the header. */
  settle(): string {
    for (const place of this.newPlaces()) this.#indices.set(place, this.#indices.size);
    return this.header();
  }

  header(): string {
    return csvHeader(Array.from(this.#indices.keys(), ({ field }) => field || "result"));
  }

  /** The lines of trials whose places all have columns. Numbers have the shortest digits that read back exactly. */
  *lines(table: Table): Generator<string> {
    const filled = table.columns.filter(({ kind }) => isNumeric(kind) || kind === "text");
    const indices = filled.map(({ path }) => this.#indices.get(this.#places.at(path)) as number);
    const names = filled.map((column) => column.names?.map(textCell));
    const step = Math.ceil(CELLS_AT_ONCE / (this.count || 1));
    // A line with nothing on it would be skipped.
    const blank = this.count <= 1 ? QUOTED_NOTHING : "";
    for (let start = 0; start < table.count; start += step) {
      const end = Math.min(start + step, table.count);
      const rows = Array.from({ length: end - start }, () => new Array<string>(this.count || 1).fill(blank));
      filled.forEach((whole, i) => {
        const column = sliceColumn(whole, start, end);
        column.values.forEach((value, j) => {
          rows[rowAt(column, j)][indices[i]] = names[i]?.[value] ?? (Object.is(value, -0) ? "-0" : String(value));
        });
      });
      yield `${rows.map((cells) => cells.join(",")).join("\n")}\n`;
    }
  }
}

/** All the trials of what `simulate` or `given` returned, a piece at a time. */
export function* csvOf(result: { readonly n: number }): Generator<string> {
  const outputs = outputsOf(result);
  const table = outputs.keptTable(checkKept("CSV", outputs, result.n));
  const columns = new CsvColumns();
  columns.meet(table);
  yield columns.settle();
  yield* columns.lines(table);
}
