// A draw beside a pole may round onto it, where a ratio of two densities would be ∞ / ∞.

import { machine } from "../../kernel/machine.js";
import type { Source } from "./source.js";

/** A point that lies inwards from every end of the support, with NaN in the columns that must not move. */
function insideOf(source: Source): number[] {
  const ranges = source.ranges();
  return source.measures().map((measure, i) => {
    // Rows with no known range have their poles at the ends of shares.
    const { min, max } = ranges[i] ?? { min: 0, max: 1 };
    return measure === "discrete" ? NaN : min / 2 + max / 2 || 0;
  });
}

/** If any of the source's `densities` at the points is infinite, reserves a copy in which those have moved inwards. */
export function offPoles(source: Source, points: number, densities: number, count: number): number | undefined {
  const m = machine();
  if (m.kernel.firstOutside(densities, count, -Infinity, Number.MAX_VALUE, false) < 0) return undefined;
  const moved = m.duplicate(points, count * source.width);
  m.kernel.stepOffPoles(moved, source.width, count, densities, m.hold(insideOf(source)));
  return moved;
}
