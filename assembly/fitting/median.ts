// The median, by Hoare's (1961) selection with no branch on the data.

import { at, put } from "../layout";

/** It overwrites the values. `spare` has room for as many. */
export function medianOf(values: usize, count: i32, spare: usize): f64 {
  const isEven = (count & 1) == 0;
  let rank = (count - 1) >> 1,
    leastDropped = Infinity;
  // Pivots come from scattered places, so that no usual order of the values makes them poor.
  let scatter: u32 = 0;
  while (true) {
    scatter += 0x9e3779b9;
    const pivot = at(values, <i32>((<u64>scatter * count) >> 32));
    let below = 0,
      above = 0;
    for (let i = 0; i < count; i++) {
      const x = at(values, i);
      put(values, below, x);
      put(spare, above, x);
      below += i32(x < pivot);
      above += i32(x > pivot);
    }
    const upToPivot = count - above;
    if (rank < below) {
      count = below;
      leastDropped = pivot;
    } else if (rank >= upToPivot) {
      const emptied = values;
      values = spare;
      spare = emptied;
      count = above;
      rank -= upToPivot;
    } else {
      if (!isEven || rank + 1 < upToPivot) return pivot;
      let next = leastDropped;
      for (let i = 0; i < above; i++) next = min(next, at(spare, i));
      return 0.5 * pivot + 0.5 * next;
    }
  }
}
