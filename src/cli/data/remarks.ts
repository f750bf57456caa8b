// What the report says of a file besides its numbers: what was passed over, and what deserves a second look.

/** Each kind of thing that may be skipped, as one and as several. */
const KINDS = {
  missing: ["missing value", "missing values"],
  total: ["row of totals", "rows of totals"],
  comment: ["comment", "comments"],
  blank: ["blank row", "blank rows"],
  title: ["line above the table", "lines above the table"],
  note: ["line below the table", "lines below the table"],
};

export const counted = (count: number, one: string, several = `${one}s`): string =>
  `${count.toLocaleString("en-US")} ${count === 1 ? one : several}`;

/** Numbers that instruments and surveys write in place of a missing value. */
const STAND_INS = [-99, -99.9, -99.99, -999, -999.9, -999.99, -9999];

export class Remarks {
  readonly warnings: string[] = [];
  readonly #skipped = new Map<keyof typeof KINDS, number>();

  skip(kind: keyof typeof KINDS, count = 1): void {
    if (count > 0) this.#skipped.set(kind, (this.#skipped.get(kind) ?? 0) + count);
  }

  /** Such as "2 missing values, 1 comment", or "" if nothing was skipped. */
  get skipped(): string {
    return Array.from(this.#skipped, ([kind, count]) => counted(count, KINDS[kind][0], KINDS[kind][1])).join(", ");
  }

  /** Warns if the least value is a usual stand-in, and lies well apart from the rest. */
  checkForStandIn(values: Float64Array): void {
    const least = values.reduce((x, y) => Math.min(x, y), Infinity);
    if (!STAND_INS.includes(least) || values.some((x) => x > least && x < least / 2)) return;
    const count = values.reduce((sum, x) => sum + Number(x === least), 0);
    this.warnings.push(
      `${least} was read as a number ${counted(count, "time")}; if it marks a missing value, write NA`,
    );
  }
}
