import { type Span, kernel, reserve, scoped } from "../../core/kernel/index.js";

/** Replaces values by their ranks from 0, where ties share one. `folded` gets the ranks of their distances from the median. */
export function rankInPlace(values: Span, folded?: Span): void {
  scoped(() => {
    const sorted = values.clone(),
      places = kernel.steps(values.count, 0);
    kernel.sortByKeys(sorted, places, reserve(2 * values.count));
    kernel.placeRanks(values, sorted, places);
    if (folded) kernel.placeFoldedRanks(folded, sorted, places);
  });
}
