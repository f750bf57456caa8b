import { at, bytes, put } from "../layout";

/** Sorts both arrays by the first, keeping the order of equal keys, by merging runs. `spare` has room for both. */
export function sortByKeys(keys: usize, values: usize, count: i32, spare: usize): void {
  const oldValues = spare + bytes(count);
  for (let run = 1; run < count; run *= 2) {
    memory.copy(spare, keys, bytes(count));
    memory.copy(oldValues, values, bytes(count));
    for (let next = 0; next < count;) {
      const middle = min(next + run, count),
        end = min(middle + run, count);
      for (let left = next, right = middle; next < end; next++) {
        const fromRight = (i32(left >= middle) | (i32(right < end) & i32(at(spare, right) < at(spare, left)))) != 0;
        const from = select(right, left, fromRight);
        put(keys, next, at(spare, from));
        put(values, next, at(oldValues, from));
        right += i32(fromRight);
        left += 1 - i32(fromRight);
      }
    }
  }
}
