// Draws a picture with Observable Plot, in any document.

import * as Plot from "@observablehq/plot";
import type { Axis, Bars, Layer, Picture, Plane } from "../../studies/results/content.js";
import { powerLabel, roundStep, tickLabels } from "./ticks.js";

/** These read on white and on black. */
const TONES = ["#3b82f6", "#ea580c", "#16a34a", "#a855f7", "#db2777", "#0e9aa7"];
const FONT = 12;
/** The width of a letter, with room to spare, and the height of a line. */
const [LETTER, LINE] = [7.2, 16];
const [PLANE_HEIGHT, BAR_HEIGHT, AXIS_HEIGHT] = [170, 36, 26];

export type Drawing = SVGSVGElement & Plot.Plot;

export interface Canvas {
  readonly document: Document;
  readonly width: number;
  /** Of a plane, inside its axes. */
  readonly height?: number;
}

/** Text on one line, without the characters that XML forbids, in at most so many letters. */
export function shortened(text: string, most: number): string {
  const letters = Array.from(
    text
      .slice(0, 2 * most + 2)
      .replace(/\s+/g, " ")
      .replace(/\p{C}/gu, "\ufffd"),
  );
  return letters.length > most ? `${letters.slice(0, Math.max(most - 1, 1)).join("")}…` : letters.join("");
}

/** The width of a figure, in the widest of the usual fonts. */
const widthOf = (figure: string): number =>
  Array.from(figure).reduce((sum, letter) => sum + (/[%M]/.test(letter) ? 12 : /[ ,.()-]/.test(letter) ? 4.6 : 7.8), 0);

interface Ticks {
  readonly values: number[];
  readonly labels: string[];
  /** That of the longest label. */
  readonly width: number;
}

function logTicks(min: number, max: number, most: number): number[] {
  const [first, last] = [Math.floor(Math.log10(min)), Math.ceil(Math.log10(max))],
    every = Math.ceil((Math.log10(max) - Math.log10(min)) / most),
    digits = 3 * (last - first) <= most ? [1, 2, 5] : [1];
  return Array.from({ length: last - first + 1 }, (_, i) => first + i)
    .filter((power) => power % every === 0)
    .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
    .filter((x) => x >= min && x <= max);
}

function ticksOf({ min, max, unit, isLog }: Axis, most: number): Ticks {
  const factor = unit === "share" ? 100 : 1,
    [low, high] = [factor * min, factor * max],
    step = Math.max(roundStep((high - low) / most), unit === "whole" ? 1 : 0),
    first = Math.ceil(low / step),
    powers = isLog ? logTicks(low, high, most) : [];
  const values =
      powers.length > 1
        ? powers
        : Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step),
    labels = (powers.length > 1 ? values.map(powerLabel) : tickLabels(values, step)).map((label) =>
      unit === "share" ? `${label}%` : label,
    );
  return { values: values.map((x) => x / factor), labels, width: Math.max(LETTER, ...labels.map(widthOf)) };
}

/** As many ticks as have room for their labels, side by side. */
function ticksAlong(axis: Axis, length: number): Ticks {
  const scale = axis.isLog ? Math.log : Number;
  for (let most = 8; ; most--) {
    const ticks = ticksOf(axis, most),
      [first, second = Infinity] = ticks.values.map((x) => scale(x)),
      gap = ((length - ticks.width) * (second - first)) / (scale(axis.max) - scale(axis.min));
    if (most === 1 || gap >= ticks.width + 8) return ticks;
  }
}

function scaleOf({ min, max, isLog }: Axis, { values, labels }: Ticks): Plot.ScaleOptions & object {
  const tickFormat = (x: number): string => labels[values.indexOf(x)];
  return {
    type: isLog ? "log" : "linear",
    domain: [min, max],
    clamp: true,
    label: null,
    ticks: values,
    tickFormat,
    tickSize: 3,
    tickPadding: 4,
  };
}

const column = (i: number) => (row: readonly number[]) => Math.min(Math.max(row[i], -1e300), 1e300);

function markOf(layer: Layer, { min: floor }: Axis): Plot.Markish {
  const colour = TONES[layer.tone % TONES.length];
  if (layer.shape === "bars") {
    const bars = layer.bars.filter(([, , height]) => height > 0);
    return Plot.rect(bars, {
      x1: column(0),
      x2: column(1),
      y1: floor,
      y2: column(2),
      fill: colour,
      fillOpacity: 0.7,
      insetLeft: 0.3,
      insetRight: 0.3,
    });
  }
  if (layer.shape === "band")
    return Plot.areaY(layer.rows, { x: column(0), y1: column(1), y2: column(2), fill: colour, fillOpacity: 0.18 });
  const place = { x: column(0), y: column(1) };
  if (layer.shape === "dots") return Plot.dot(layer.points, { ...place, r: 2.2, fill: colour });
  return Plot.line(layer.points, {
    ...place,
    stroke: colour,
    strokeWidth: layer.shape === "thread" ? 0.7 : 1.8,
    strokeDasharray: layer.shape === "dashes" ? "5 4" : undefined,
    curve: layer.shape === "steps" ? "step-after" : "linear",
  });
}

/** The notes and the key, above a frame that starts at `left`. */
function headOf(
  { notes = [], key = [] }: Picture,
  width: number,
  left: number,
): { height: number; marks: Plot.Markish[] } {
  const letters = Math.floor(width / (0.85 * LETTER)),
    lines = notes.flatMap((note) => (note.length > letters ? note.split("; ") : note)),
    across = key.length === 4 ? 2 : Math.min(key.length, 3),
    height = 10 + LINE * (lines.length + (key.length > 0 ? Math.ceil(key.length / across) : 0));
  const text = (words: string, x: number, line: number, style: Plot.TextOptions): Plot.Markish =>
    Plot.text([0], {
      text: () => words,
      frameAnchor: "top-left",
      dx: x - left,
      dy: 2 + LINE * line - height,
      ...style,
    });
  const marks = [
    ...lines.map((note, i) => text(shortened(note, letters), 0, i, { fillOpacity: 0.7 })),
    ...key.map((name, i) =>
      text(
        `■ ${shortened(name, Math.floor(width / across / LETTER) - 3)}`,
        (i % across) * Math.min(width / across, 190),
        lines.length + Math.floor(i / across),
        { fill: TONES[i] },
      ),
    ),
  ];
  return { height, marks };
}

function planeOptions(plane: Plane, { width, height = PLANE_HEIGHT }: Canvas): Plot.PlotOptions {
  const up = ticksOf(plane.y, height < PLANE_HEIGHT ? 4 : 5),
    along = ticksAlong(plane.x, width - up.width),
    marginLeft = Math.max(up.width + 10, along.width / 2),
    head = headOf(plane, width, marginLeft);
  return {
    height: head.height + height + AXIS_HEIGHT,
    marginTop: head.height,
    marginLeft,
    marginRight: along.width / 2 + 2,
    x: scaleOf(plane.x, along),
    y: { ...scaleOf(plane.y, up), grid: true },
    marks: [...plane.layers.map((layer) => markOf(layer, plane.y)), ...head.marks],
  };
}

/** Each bar has its name and its figure on a line above it, so that neither takes from its length. */
function barsOptions(picture: Bars, { width }: Canvas): Plot.PlotOptions {
  const { bars, x } = picture,
    along = ticksAlong(x, width),
    margin = along.width / 2 + 2,
    head = headOf(picture, width, margin),
    rows = bars.map((bar, i) => ({ ...bar, i })),
    drawn = rows.filter(({ value }) => Number.isFinite(value));
  type Row = (typeof rows)[number];
  const at =
      (share: number) =>
      ({ i }: Row) =>
        i + share,
    nameOf = ({ name, text }: Row): string => shortened(name, Math.floor((width - widthOf(text)) / LETTER) - 1);
  return {
    height: head.height + BAR_HEIGHT * bars.length + AXIS_HEIGHT,
    marginTop: head.height,
    marginLeft: margin,
    marginRight: margin,
    x: scaleOf(x, along),
    y: { domain: [bars.length, 0], axis: null },
    color: { type: "identity" },
    marks: [
      Plot.rect(rows, { x1: x.min, x2: x.max, y1: at(0.48), y2: at(0.86), fill: "currentColor", fillOpacity: 0.06 }),
      Plot.rect(drawn, {
        x1: 0,
        x2: "value",
        y1: at(0.48),
        y2: at(0.86),
        fill: ({ tone }: Row) => TONES[tone],
        fillOpacity: 0.75,
      }),
      Plot.ruleY(drawn, {
        y: at(0.67),
        x1: ({ interval }: Row) => column(0)(interval),
        x2: ({ interval }: Row) => column(1)(interval),
        strokeWidth: 1.5,
      }),
      Plot.text(rows, { y: at(0.22), text: nameOf, frameAnchor: "left", dx: -margin }),
      Plot.text(rows, { y: at(0.22), text: "text", frameAnchor: "right", dx: margin - 1 }),
      ...head.marks,
    ],
  };
}

export function draw(picture: Picture, canvas: Canvas): Drawing {
  const { document, width } = canvas,
    options = "bars" in picture ? barsOptions(picture, canvas) : planeOptions(picture, canvas),
    svg = Plot.plot({
      ...options,
      document,
      width,
      marginBottom: AXIS_HEIGHT,
      ariaLabel: shortened(picture.title, 200),
    }) as Drawing;
  svg.querySelector("style")?.remove();
  svg.removeAttribute("class");
  svg.setAttribute("role", "img");
  svg.setAttribute("font-size", String(FONT));
  return svg;
}
