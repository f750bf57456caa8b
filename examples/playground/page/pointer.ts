// Pointing at a picture reads off the chance of exceeding that value.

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
  const passed = percentiles.filter((value) => value <= y).length,
    [most, least] = [passed - 1, passed].map((i) => FAN_SHARES[i] && `${Math.round(100 * (1 - FAN_SHARES[i]))}%`);
  return most && least ? `${least} to ${most}` : most ? `under ${most}` : `over ${least}`;
}

function readingAt({ x: along, y: up, key, exceeding, percentiles = [] }: Plane, x: number, y: number): string {
  const named = (texts: string[]): string => texts.map((text, i) => (key ? `${key[i]} ${text}` : text)).join(", ");
  if (exceeding) {
    const [value, text] = nearest(x, along);
    return `Chance above ${text}: ${named(exceeding.map((points) => percent(chanceAt(points, value))))}`;
  }
  const [value, text] = nearest(y, up),
    rows = percentiles.map((fan) =>
      fan.reduce((best, row) => (Math.abs(row[0] - x) < Math.abs(best[0] - x) ? row : best)),
    );
  return `Chance above ${text} at step ${rows[0][0]}: ${named(rows.map(([, ...values]) => bracketAt(values, value)))}`;
}

export function withPointer(svg: Drawing, plane: Plane): HTMLElement | Drawing {
  if (!plane.exceeding && !plane.percentiles) return svg;
  const reading = element("output", { hidden: true }),
    holder = element("div", { className: "pointed" }, svg, reading);
  function point({ clientX, clientY }: PointerEvent): void {
    const { left, top } = svg.getBoundingClientRect(),
      [x, y] = [svg.scale("x")?.invert?.(clientX - left), svg.scale("y")?.invert?.(clientY - top)];
    reading.textContent = readingAt(plane, x, y);
    reading.hidden = false;
    holder.style.setProperty("--at", `${svg.scale("x")?.apply(x)}px`);
  }
  holder.addEventListener("pointerdown", point);
  holder.addEventListener("pointermove", point);
  holder.addEventListener("pointerleave", ({ pointerType }) => (reading.hidden = pointerType !== "touch"));
  return holder;
}
