// Choices and shuffles of JavaScript values. The kernel cannot hold those, so it gives indices, and these loops follow them.
//
// They work on addresses, since a span and a scope would cost as much again as a few picks do.

import { type StreamId, useKey } from "./engine.js";
import { instance } from "./instance.js";
import { BLOCK, type Span, copyRange } from "./span.js";

/** An alias table of 2^`bits` columns in the instance that calls go to. Its address lasts until another table is used. */
export interface AliasInMemory {
  readonly bits: number;
  readonly address: number;
}

/** An array of any kind. */
type List = { [index: number]: unknown; readonly length: number };

/** Writes the items that `count` picks in the kernel's memory name, from index `start` of `chosen` on. */
function follow(chosen: List, start: number, items: List | number, picks: number, count: number): void {
  const { f64 } = instance();
  const first = picks >> 3;
  if (typeof items === "number") copyRange(chosen as Float64Array, start, f64, first, count);
  else for (let i = 0; i < count; i++) chosen[start + i] = items[f64[first + i]];
}

/** Fills `chosen` with the items that the picks name. A count stands for the numbers below it. */
export function takeItems(chosen: List, items: List | number, picks: Span): void {
  follow(chosen, 0, items, picks.address, picks.length);
}

/** Fills `chosen` with items, or with numbers below a count. They are equally likely unless there is a table. */
export function chooseItems(chosen: List, items: List | number, alias: AliasInMemory | undefined, id: StreamId): void {
  const home = instance();
  const { exports, top } = home;
  const { length } = chosen;
  const picks = home.push(BLOCK);
  try {
    for (let start = 0; start < length; start += BLOCK) {
      const count = Math.min(BLOCK, length - start);
      useKey(id.key);
      exports.seedPicks(id.index, start);
      if (alias) exports.fillAlias(alias.address, alias.bits, 0, picks, count);
      else exports.fillIndices(picks, count, typeof items === "number" ? items : items.length);
      follow(chosen, start, items, picks, count);
    }
  } finally {
    home.top = top;
  }
}

/** Fisher and Yates's shuffle, from the engine as it stands. It needs a double of scratch memory for each item. */
export function shuffleArray(items: unknown[]): void {
  const home = instance();
  const { exports, i32 } = home;
  // The last step swaps an item with itself, which fills a hole there as at any other place.
  const steps = items.length;
  const offsets = home.push(steps);
  exports.drawOffsets(offsets, steps, steps);
  // Each offset is the low half of a word.
  for (let i = 0, half = offsets >> 2; i < steps; i++, half += 2) {
    const partner = i + i32[half];
    const item = items[i];
    items[i] = items[partner];
    items[partner] = item;
  }
}
