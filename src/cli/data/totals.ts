// Rows of totals, which spreadsheets put among the data. A row is one if its label and its value both say so.

import type { Remarks } from "./remarks.js";
import { quoted } from "./request.js";

const SUMS =
  "(grand ?|sub-?)?total[es]?|totaal|totalt|sum|summe|suma|somme|(ins)?gesamt(summe)?|zwischensumme|итого|всего|合計|合计|总计";
const MEANS = "mean|average|avg|mittelwert|durchschnitt|moyenne";
/** A label that can mean nothing else. */
const PLAIN_TOTAL = new RegExp(`^(${SUMS}):?$`, "iu");
const HINT = new RegExp(`(^|\\P{L})(${SUMS}|${MEANS}|all|overall|combined|world)($|\\P{L})`, "iu");

/** A total that is shown rounded may differ from the sum of the rounded values by this share. */
const ROUNDING = 0.005;
/** A sum with so many digits is no accident. */
const TELLING_DIGITS = 4;

/** A row that may hold totals. */
export interface Suspect {
  /** Its place among the rows that were read. */
  readonly row: number;
  readonly line: number;
  readonly label: string;
}

export const hintsAtTotal = (label: string): boolean => HINT.test(label);

/** The count and the sum of some values. */
type Run = [count: number, sum: number];

function isTotalOf(value: number, [count, sum]: Run, tolerance: number): boolean {
  return count >= 2 && sum !== 0 && Math.abs(value - sum) <= tolerance * Math.abs(sum);
}

/** The rows among the suspects that total the rows before them, after them, or all rows. `valueAt` reads one column. */
function confirmed(suspects: readonly Suspect[], rows: number, valueAt: (row: number) => number): Suspect[] {
  const runs = [...suspects, { row: rows }].map(({ row: end }, i): Run => {
    const start = (suspects[i - 1]?.row ?? -1) + 1;
    let sum = 0;
    for (let row = start; row < end; row++) sum += valueAt(row);
    return [end - start, sum];
  });
  const whole = runs.reduce(([count, sum], run): Run => [count + run[0], sum + run[1]]),
    means = new RegExp(MEANS, "i");
  return suspects.filter(({ row, label }, i) => {
    if (PLAIN_TOTAL.test(label)) return true;
    const isMean = means.test(label);
    return [runs[i], runs[i + 1], whole].some((run) =>
      isTotalOf(valueAt(row) * (isMean ? run[0] : 1), run, label === "" ? 1e-9 : ROUNDING),
    );
  });
}

/** Whether a last row with no telling label is the sum of the rest. Where that may be chance, it only warns. */
function isUnlabelledTotal(rows: number, valueAt: (row: number) => number, line: number, remarks: Remarks): boolean {
  let sum = 0;
  for (let row = 0; row < rows - 1; row++) sum += valueAt(row);
  const last = valueAt(rows - 1),
    digits = last.toExponential().replace(/e.*|\D/g, "").length;
  if (!isTotalOf(last, [rows - 1, sum], 1e-12) || (digits < 2 && Math.abs(last) < 100)) return false;
  if (digits >= TELLING_DIGITS && rows > 3) return true;
  remarks.warnings.push(`line ${line} is the sum of the values above it, and was read; if it is a total, remove it`);
  return false;
}

/** The values without their rows of totals. `lastLine` is the line of the last row. */
export function withoutTotals(
  values: Float64Array,
  width: number,
  suspects: readonly Suspect[],
  lastLine: number,
  remarks: Remarks,
): Float64Array {
  const rows = values.length / width,
    // The last column is the least likely to hold years or row numbers.
    valueAt = (row: number): number => values[(row + 1) * width - 1],
    totals = new Set(confirmed(suspects, rows, valueAt).map(({ row }) => row));
  const doubted = suspects.find(({ row, label }) => !totals.has(row) && label !== "");
  if (totals.size === 0 && rows > 2 && isUnlabelledTotal(rows, valueAt, lastLine, remarks)) totals.add(rows - 1);
  else if (doubted)
    remarks.warnings.push(
      `line ${doubted.line}, ${quoted(doubted.label)}, was read; if it sums up other rows, remove it`,
    );
  remarks.skip("total", totals.size);
  return totals.size === 0 ? values : values.filter((_, i) => !totals.has(Math.floor(i / width)));
}
