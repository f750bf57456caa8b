// Every operation on spans: the kernel's own, and those that take more than one plain call.

import { affineWithin, ceilEach, fillSteps, firstOutside, keepUnder, multiplyEach, plainSum } from "./calls.js";
import { instance } from "./instance.js";
import { type Span, reserve, scoped } from "./span.js";
import { composition, statistics } from "./modules.js";

export * from "./calls.js";

/** How `replaceWhere` compares, as the kernel numbers them. */
export const Relation = { Equal: 0, Below: 1, AtMost: 2 } as const;
export type Relation = (typeof Relation)[keyof typeof Relation];

export function affine(values: Span, scale: number, shift: number): void {
  affineWithin(values, scale, shift, -Infinity, Infinity);
}

export function roundEach(values: Span, upward: boolean): void {
  affine(values, upward ? 1 : -1, 0);
  ceilEach(values);
  affine(values, upward ? 1 : -1, 0);
}

export function allWithin(values: Span, min: number, max: number): boolean {
  return firstOutside(values, min, max, false) < 0;
}

/** The least and the greatest value, passing over NaN. */
export function extremesOf(values: Span): [number, number] {
  return scoped(() => {
    const extremes = reserve(2);
    statistics().findExtremes(extremes.address, values.address, values.length);
    return [extremes.at(0), extremes.at(1)];
  });
}

/** Fills `out` with as many columns of `rows` as it is wide, from column `first` on. */
export function getColumns(out: Span, rows: Span, first: number): Span {
  instance().exports.copyRows(out.address, out.width, rows.address + 8 * first, rows.width, out.width, out.count);
  return out;
}

/** Writes `values` over the columns of `rows` from column `first` on. */
export function putColumns(rows: Span, first: number, values: Span): void {
  const { address, width, count } = values;
  instance().exports.copyRows(rows.address + 8 * first, rows.width, address, width, width, count);
}

/** Fills each point of `out` from the source that `picks` names. `draw` reserves all the points of one source at once. */
export function deal(out: Span, picks: Span, sources: number, draw: (source: number, count: number) => Span): void {
  const exports = composition(),
    { i32 } = instance();
  // Each slot holds a source's count of picks, and then the address of its points.
  const slots = reserve(sources).address;
  exports.rankPicks(picks.address, picks.length, slots, sources);
  for (let i = 0, slot = slots >> 2; i < sources; i++, slot++)
    if (i32[slot] > 0) i32[slot] = draw(i, i32[slot]).address;
  exports.dealPicks(out.address, picks.address, out.count, slots, out.width);
}

/** Appends the points whose level is under their height to `out`, until it is full. */
export function acceptUnder(out: Span, points: Span, levels: Span, heights: Span): { kept: number; tried: number } {
  const kept = keepUnder(out, out.count, points, levels, heights);
  return { kept, tried: composition().rowsTried.value };
}

/** Reserves `count` evenly spaced values. */
export function steps(count: number, first: number, step = 1): Span {
  const values = reserve(count);
  fillSteps(values, first, step);
  return values;
}

/** The sum from left to right of the products of several spans, each multiplied in from the left. */
export function sumOfProducts(first: Span, ...others: Span[]): number {
  return scoped(() => {
    const products = first.clone();
    for (const other of others) multiplyEach(products, other);
    return plainSum(products);
  });
}

/** Reserves room for `guideEdges`. */
export function reserveGuide(): Span {
  return reserve(statistics().GUIDE_LENGTH.value);
}
