// Reads the kernel's tables back out of its memory.

import { m } from "../support/raw-kernel.js";
import { bitsFor } from "../../src/core/kernel/tables/alias.ts";

const LAYERS = 1024;
export const SLOTS = 2048;
const PIECE_BITS = 12;

/** The right edge of each layer, from the base up, then 0. */
export function zigguratEdges(name) {
  return Array.from(m.view(m.kernel[`${name.toUpperCase()}_EDGES`].value, LAYERS + 1));
}

/** The chance of each index, from the whole-number masses in the columns. */
function aliasShares(address, bits) {
  const entries = new BigUint64Array(m.u8.buffer, address, 1 << bits);
  const masses = new Array(entries.length).fill(0n);
  const capacity = 1n << BigInt(62 - bits);
  entries.forEach((entry, column) => {
    const own = entry >> BigInt(bits);
    masses[column] += own;
    masses[Number(entry % BigInt(entries.length))] += capacity - own;
  });
  return masses.map((mass) => Number(mass) / 2 ** 62);
}

/** The strip table of a distribution whose location is 0 and whose scale is 1. */
export function stripsOf(d) {
  return m.scoped(() => {
    const table = m.reserve(m.kernel.STRIP_ROOM.value / 8);
    d.select();
    const size = m.kernel.buildStrips(table, -Infinity, Infinity);
    const alias = table + 16 * SLOTS,
      first = alias + (8 << PIECE_BITS);
    const shares = aliasShares(alias, PIECE_BITS);
    const pieces = Array.from({ length: (table + size - first) / 64 }, (_, i) => {
      const [start, width, floor, top] = m.view(first + 64 * i, 4);
      return { start, width, floor, top, share: shares[i] };
    });
    const slots = Array.from({ length: SLOTS }, (_, i) => Array.from(m.view(table + 16 * i, 2)));
    return {
      rectangles: slots.filter(([, width]) => !Number.isNaN(width)),
      tails: pieces.slice(0, 2),
      boxes: pieces.slice(2),
    };
  });
}

/** The window of a discrete distribution, and the chances below it, of each value in it, and above it. */
export function windowOf(d) {
  return m.scoped(() => {
    const table = m.reserve(1 << 17);
    d.select();
    const entries = m.kernel.planWindow(table, -Infinity, Infinity),
      bits = bitsFor(entries);
    m.kernel.buildWindow(table, bits, m.reserve(entries), entries);
    return {
      first: m.at(table, 2),
      last: m.at(table, 3),
      shares: aliasShares(table + m.kernel.WINDOW_HEADER.value, bits),
    };
  });
}
