// A draw beside a pole may round onto it, where a ratio of two densities would be ∞ / ∞.

import { LARGEST } from "../../checks/rules.js";
import { type Span, copyIn, kernel } from "../../kernel/index.js";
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
export function offPoles(source: Source, points: Span, densities: Span): Span | undefined {
  if (kernel.allWithin(densities, -Infinity, LARGEST)) return undefined;
  const moved = points.clone();
  kernel.stepOffPoles(moved, densities, copyIn(insideOf(source)));
  return moved;
}
