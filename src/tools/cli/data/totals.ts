// Rows of totals, which spreadsheets put among the data. A row is one if its label and its value both say so.

import { type Column, listed, quoted } from "./table.js";

const SUMS =
  "(grand ?|sub-?)?total(s|es?)?|totaal|totalt|sum|summe|suma|somme|(ins)?gesamt(summe)?|zwischensumme|summa|razem|celkem|yhteensä|toplam|итого|всего|[合小総總总][計计]|합계";
const MEANS = /mean|average|avg|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|średnia|среднее|平均/i;
/** The other figures that a spreadsheet's foot has. Each counts only as a whole label. */
const STATISTICS = /median|min(imum)?|max(imum)?|count|variance|std|sd|(std?|standard)[. ]*(dev(iation)?|err(or)?)/;
const LABEL = new RegExp(
  `(^|\\P{L})(${SUMS}|${MEANS.source}|all|overall|combined|world)($|\\P{L})|^(${STATISTICS.source})[.:]?$`,
  "iu",
);

export const totalLabelIn = (cell: unknown): string | undefined =>
  typeof cell === "string" && LABEL.test(cell) ? cell : undefined;

const SUM_NAME = new RegExp(`^(${SUMS}):?$`, "iu");

/** The columns whose numbers make one list. A column of the others' sums would count each value twice. */
export function withoutTotals(columns: readonly Column[], skips?: boolean): readonly Column[] {
  const totals = columns.filter(({ names }) => names.some((name) => SUM_NAME.test(name)));
  if (skips === false || totals.length === 0 || totals.length === columns.length) return columns;
  if (skips) return columns.filter((column) => !totals.includes(column));
  throw new Error(
    `column ${listed(totals)} is named like a total; give --totals to skip it, or --no-totals to read it`,
  );
}

/** A total that is shown rounded may differ from the sum of the rounded values by this share. With no label, it must be exact. */
const ROUNDING = 0.005;
const EXACT = 1e-9;

/** A row that may hold totals: one with such a label, one with no label among those that have, or the last. */
export interface Suspect {
  readonly place: number;
  readonly label?: string;
}

/** Whether a value sums up some values, of which `count` are not 0 and `n` are not gaps. */
function sumsUp(
  value: number,
  { n, count, sum }: { n: number; count: number; sum: number },
  { label }: Suspect,
): boolean {
  // The last of 1, 2, 3 or of 0.25, 0.25, 0.5 is a sum by chance.
  if (!label && count === 2 && Math.abs(value) < 100 && !value.toExponential().includes(".")) return false;
  if (!Number.isFinite(sum)) return false;
  const expected = label && MEANS.test(label) ? sum / n : sum;
  return (
    (label ? n : count) >= 2 &&
    Math.abs(value - expected) <= (label ? ROUNDING : EXACT) * Math.abs(expected) + (label ? EXACT : 0)
  );
}

/** The suspects that sum up a column: all of it up to them, or its part since the last total. A `step` of -1 looks for totals on top. */
function agreeing(column: Float64Array, suspects: ReadonlyMap<number, Suspect>, step: number): Set<number> {
  const found = new Set<number>();
  const runs = [0, 1].map(() => ({ n: 0, count: 0, sum: 0 }));
  for (let row = step > 0 ? 0 : column.length - 1; row >= 0 && row < column.length; row += step) {
    const value = column[row];
    const suspect = suspects.get(row);
    if (suspect && (step > 0 || suspect.label) && runs.some((run) => sumsUp(value, run, suspect))) found.add(row);
    if (suspect && (suspect.label || found.has(row))) runs[0] = { n: 0, count: 0, sum: 0 };
    else if (!Number.isNaN(value))
      for (const run of runs) {
        run.n++;
        run.count += Number(value !== 0);
        run.sum += value;
      }
  }
  return found;
}

/** The rows to skip. A label needs one column to agree, and a row with no label needs all. `skipsAll` is --totals. */
export function findTotals(
  columns: readonly Float64Array[],
  suspects: ReadonlyMap<number, Suspect>,
  placeName: string,
  skipsAll?: boolean,
): number[] {
  const steps = [...suspects.values()].some(({ label }) => label) ? [1, -1] : suspects.size > 0 ? [1] : [];
  const sums = columns.map((column) => new Set(steps.flatMap((step) => [...agreeing(column, suspects, step)])));
  return [...suspects].flatMap(([row, { place, label }]) => {
    const agrees = label ? sums.some((found) => found.has(row)) : sums.every((found) => found.has(row));
    if ((!label && !agrees) || columns.every((column) => Number.isNaN(column[row]))) return [];
    if (skipsAll || (label && agrees)) return [row];
    const doubt = label
      ? `, ${quoted(label)}, is named like a total, but is no sum of other rows`
      : " is the sum of the values above it, but is not named a total";
    throw new Error(`${placeName} ${place}${doubt}; give --totals to skip it, or --no-totals to read it`);
  });
}
