// The draws of a plain trial under a design. They are quantiles at its coordinates, found for the whole group at once where
// trials keep asking for the same distribution at the same coordinate.

import { LawDistribution } from "../../../core/distributions/base/law.js";
import { type Source, blockRows } from "../../../core/distributions/base/source.js";
import { NO_PARAMETER, scoped } from "../../../core/kernel/index.js";
import type { DrawBuffer } from "./buffer.js";
import { type Coordinates, MOST_COORDINATES, takesCoordinates } from "./coordinates.js";
import type { FamilyDraws, Slot } from "./family-draws.js";
import type { Scheme } from "./scheme.js";

/** The asks within a group after which that is done. */
const REPEATS = 3;
/** The distributions that one coordinate keeps count of. */
const MOST_SEEN = 4;

interface Seen {
  readonly source: Source;
  readonly member: LawDistribution["member"];
  asks: number;
  draws?: Float64Array;
}

export class DesignedScheme implements Scheme {
  readonly #seen: Seen[][] = [];
  #trial = -1;
  #next = 0;

  /** `plain` makes the draws that have no quantile, and those that come after the last coordinate. */
  constructor(
    readonly coordinates: Coordinates,
    readonly plain: Scheme,
  ) {}

  beginTrial(): boolean {
    this.#trial++;
    this.#next = 0;
    return true;
  }

  refill(buffer: DrawBuffer): void {
    this.plain.refill(buffer);
  }

  #invertAll(source: Source): Float64Array {
    const { coordinates } = this,
      { width } = source,
      draws = new Float64Array(coordinates.trials * width);
    for (let done = 0, most = blockRows(width); done < coordinates.trials; done += most) {
      scoped(() => {
        const rows = coordinates.uniformsOf(source, this.#next, done, Math.min(most, coordinates.trials - done));
        source.invert(rows, coordinates.points.standIn);
        draws.set(rows.view(), done * width);
      });
    }
    return draws;
  }

  #note(source: Source): Seen {
    const seen = (this.#seen[this.#next] ??= []);
    if (seen.length === MOST_SEEN) seen.pop();
    const added = { source, member: source instanceof LawDistribution ? source.member : undefined, asks: 0 };
    seen.push(added);
    return added;
  }

  #take(seen: Seen, isRow: boolean): number | Float64Array {
    const { source } = seen,
      { width } = source,
      trial = this.#trial;
    if (++seen.asks === REPEATS) seen.draws = this.#invertAll(source);
    const coordinate = this.#next;
    this.#next += width;
    if (seen.draws) return isRow ? seen.draws.slice(trial * width, (trial + 1) * width) : seen.draws[trial];
    return scoped(() => {
      const row = this.coordinates.uniformsOf(source, coordinate, trial, 1);
      source.invert(row);
      return row.point(0);
    });
  }

  drawMember(family: FamilyDraws, slot: Slot, a: number, b: number, c: number): number {
    if (this.#next >= MOST_COORDINATES) return this.plain.drawMember(family, slot, a, b, c);
    const { handle } = family;
    const isSame = ({ member }: Seen): boolean =>
      member?.handle === handle && member.values[0] === a && member.values[1] === b && member.values[2] === c;
    const seen = this.#seen[this.#next]?.find(isSame);
    if (seen) return this.#take(seen, false) as number;
    // A loop asks for the same one at the next coordinate, and one object finds its table sooner than many do.
    const source =
      this.#seen[this.#next - 1]?.find(isSame)?.source ?? new LawDistribution(handle, [a, b, c, NO_PARAMETER], 0);
    return this.#take(this.#note(source), false) as number;
  }

  drawOther(buffer: DrawBuffer): number | Float64Array {
    const { source } = buffer;
    if (this.#next >= MOST_COORDINATES) return this.plain.drawOther(buffer);
    const seen = this.#seen[this.#next]?.find((each) => each.source === source);
    if (!seen && !takesCoordinates(source)) return this.plain.drawOther(buffer);
    return this.#take(seen ?? this.#note(source), buffer.holdsRows);
  }
}
