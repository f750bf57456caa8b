// Pointing at a picture, or moving over it with the arrow keys, reads off the chance of exceeding that value.

import type { Scale } from "@observablehq/plot";
import { percent, toPlace } from "../../../src/core/checks/format.js";
import { type Axis, FAN_SHARES, type Plane, type Point } from "../../../src/studies/results/content.js";
import type { Drawing } from "../../../src/tools/report/draw.js";
import { element } from "./elements.js";

/** The place of the last digit that a pointer can tell. */
function placeAt(x: number, { min, max, isLog, unit }: Axis): number {
  const place = Math.floor(Math.log10(isLog ? x / 10 : (max - min) / 50));
  return unit === "whole" ? Math.max(place, 0) : place;
}

function nearest(x: number, axis: Axis): [value: number, text: string] {
  const text = toPlace(x, placeAt(x, axis));
  return [Number(text.replaceAll(",", "")), text];
}

function chanceAt(points: readonly Point[], x: number): number {
  const next = points.findIndex(([at]) => at > x);
  if (next <= 0) return points.at(next)?.[1] ?? 0;
  const [[x0, y0], [x1, y1]] = [points[next - 1], points[next]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

/** A fan knows only its own percentiles, so it gives the two that a value lies between. */
function bracketAt(percentiles: readonly number[], y: number): string {
  const passed = percentiles.filter((value) => value <= y).length;
  const [most, least] = [passed - 1, passed].map((i) => FAN_SHARES[i] && `${Math.round(100 * (1 - FAN_SHARES[i]))}%`);
  return most && least ? `${least} to ${most}` : most ? `under ${most}` : `over ${least}`;
}

function readingAt({ x: along, y: up, key, exceeding, percentiles = [] }: Plane, x: number, y: number): string {
  const named = (texts: string[]): string => texts.map((text, i) => (key ? `${key[i]} ${text}` : text)).join(", ");
  if (exceeding) {
    const [value, text] = nearest(x, along);
    return `Chance above ${text}: ${named(exceeding.map((points) => percent(chanceAt(points, value))))}`;
  }
  const [value, text] = nearest(y, up);
  const rows = percentiles.map((fan) =>
    fan.reduce((best, row) => (Math.abs(row[0] - x) < Math.abs(best[0] - x) ? row : best)),
  );
  return `Chance above ${text} at step ${rows[0][0]}: ${named(rows.map(([, ...values]) => bracketAt(values, value)))}`;
}

/** How far each key moves along the two axes, as a share of their lengths. */
const MOVES: Record<string, Point | undefined> = {
  ArrowLeft: [-0.02, 0],
  ArrowRight: [0.02, 0],
  ArrowDown: [0, -0.04],
  ArrowUp: [0, 0.04],
  Home: [-1, 0],
  End: [1, 0],
};

export function withPointer(svg: Drawing, plane: Plane): HTMLElement | Drawing {
  if (!plane.exceeding && !plane.percentiles) return svg;
  const reading = element("output", { hidden: true });
  const ariaLabel = "The arrow keys read off the chance above a value";
  const holder = element("div", { className: "pointed", tabIndex: 0, role: "group", ariaLabel }, svg, reading);
  const scales = (["x", "y"] as const).map((name) => svg.scale(name) as Scale);
  const ranges = scales.map(({ range }) => Array.from(range as Iterable<number>));
  /** Shares of the two axes. */
  let place = [0.5, 0.5];
  function moveTo(shares: number[]): void {
    place = shares.map((share) => Math.min(Math.max(share, 0), 1));
    const pixels = ranges.map(([from, to], i) => from + place[i] * (to - from));
    const [x, y] = scales.map((scale, i) => scale.invert?.(pixels[i]));
    reading.textContent = readingAt(plane, x, y);
    reading.hidden = false;
    holder.style.setProperty("--at", `${pixels[0]}px`);
  }
  function point({ clientX, clientY }: PointerEvent): void {
    const { left, top } = svg.getBoundingClientRect();
    const pixels = [clientX - left, clientY - top];
    moveTo(ranges.map(([from, to], i) => (pixels[i] - from) / (to - from)));
  }
  function press(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    if (!move || event.altKey || event.metaKey) return;
    event.preventDefault();
    // Among few whole values, each press goes on to the next.
    const least = plane.x.unit === "whole" && !plane.x.isLog ? 1 / (plane.x.max - plane.x.min) : 0;
    moveTo([place[0] + Math.sign(move[0]) * Math.max(Math.abs(move[0]), least), place[1] + move[1]]);
  }
  holder.addEventListener("pointerdown", point);
  holder.addEventListener("pointermove", point);
  holder.addEventListener("pointerleave", ({ pointerType }) => {
    reading.hidden = pointerType !== "touch";
  });
  holder.addEventListener("keydown", press);
  holder.addEventListener("focus", () => moveTo(place));
  holder.addEventListener("blur", () => {
    reading.hidden = true;
  });
  return holder;
}
