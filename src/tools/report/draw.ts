// Draws a picture with Observable Plot, in any document.

import * as Plot from "@observablehq/plot";
import type { Axis, Bars, Layer, Picture, Plane } from "../../studies/results/content.js";
import { fitted, shortened, widthOf, wrapped } from "./labels.js";
import { type Ticks, ticksAlong, ticksOf } from "./ticks.js";

/** These read on white and on black. */
const TONES = ["#3b82f6", "#ea580c", "#16a34a", "#a855f7", "#db2777", "#0e9aa7"];
const FONT = 12;
/** Heights in pixels. That of a bar includes the gap under it. */
const LINE = 16;
const PLANE_HEIGHT = 170;
const BAR_HEIGHT = 20;
const TICKS_HEIGHT = 26;
/** The least space between two texts on a line. */
const GAP = 12;
/** The letters that a note or a title may have. */
const MOST_IN_NOTE = 200;

export type Drawing = SVGSVGElement & Plot.Plot;

export interface Canvas {
  readonly document: Document;
  readonly width: number;
  /** Of a plane, inside its axes. */
  readonly height?: number;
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
  if ("rows" in layer) {
    const ends = { x: column(0), y1: column(1), y2: column(2) };
    return layer.shape === "band"
      ? Plot.areaY(layer.rows, { ...ends, fill: colour, fillOpacity: 0.18 })
      : Plot.ruleX(layer.rows, { ...ends, stroke: colour, strokeWidth: 1.5 });
  }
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

/** A text above the frame. */
interface Heading {
  readonly text: string;
  readonly x: number;
  readonly line: number;
  readonly style?: Plot.TextOptions;
}

/** The names of the tones, in as many columns as they fit in, up to three. */
function keyOf(names: readonly string[], width: number, firstLine: number): Heading[] {
  const swatch = widthOf("■ ");
  const labels = fitted(names, width - swatch);
  const cell = swatch + Math.max(0, ...labels.map(widthOf)) + GAP;
  const across = Math.max(Math.min(Math.floor(width / cell), 3), 1);
  return labels.map((label, i) => ({
    text: `■ ${label}`,
    x: (i % across) * cell,
    line: firstLine + Math.floor(i / across),
    style: { fill: TONES[i] },
  }));
}

const linesIn = (headings: readonly Heading[]): number => (headings.at(-1)?.line ?? -1) + 1;

/** The notes, the key and the name of the y axis, above a frame that starts at `left`. */
function headOf(picture: Picture, width: number, left: number): { height: number; marks: Plot.Markish[] } {
  const { notes = [], key = [] } = picture;
  const lines = notes.flatMap((note) => wrapped(shortened(note, MOST_IN_NOTE), width));
  const headings: Heading[] = lines.map((text, line) => ({ text, x: 0, line, style: { fillOpacity: 0.7 } }));
  headings.push(...keyOf(key, width, lines.length));
  if ("y" in picture && picture.y.name)
    headings.push({ text: fitted([`↑ ${picture.y.name}`], width)[0], x: 0, line: linesIn(headings) });
  const height = 10 + LINE * linesIn(headings);
  const marks = headings.map(({ text, x, line, style }) =>
    Plot.text([0], { text: () => text, frameAnchor: "top-left", dx: x - left, dy: 2 + LINE * line - height, ...style }),
  );
  return { height, marks };
}

/** The ticks and the name of the x axis, under the frame. */
function footOf({ name }: Axis, width: number): { height: number; marks: Plot.Markish[] } {
  if (!name) return { height: TICKS_HEIGHT, marks: [] };
  const text = (): string => `${fitted([name], width - widthOf(" →"))[0]} →`;
  return {
    height: TICKS_HEIGHT + LINE,
    marks: [Plot.text([0], { text, frameAnchor: "bottom-right", dy: TICKS_HEIGHT + LINE / 2 })],
  };
}

/** What a kind of picture puts inside its margins. */
interface Frame {
  readonly height: number;
  readonly marginLeft: number;
  readonly along: Ticks;
  readonly y: Plot.ScaleOptions;
  readonly marks: Plot.Markish[];
}

/** Room for half of the label of a tick at the end of an axis. */
const marginFor = ({ width }: Ticks): number => width / 2 + 2;

function planeFrame({ x, y, layers }: Plane, { width, height = PLANE_HEIGHT }: Canvas): Frame {
  const up = ticksOf(y, height < PLANE_HEIGHT ? 4 : 5);
  const along = ticksAlong(x, width - up.width);
  return {
    height,
    marginLeft: Math.max(up.width + 10, marginFor(along)),
    along,
    y: { ...scaleOf(y, up), grid: true },
    marks: layers.map((layer) => markOf(layer, y)),
  };
}

/** Each bar has its name and its figure above it, so that neither takes from its length. They share a line if all have room to. */
function barsFrame({ bars, x }: Bars, { width }: Canvas): Frame {
  const along = ticksAlong(x, width);
  const margin = marginFor(along);
  const names = fitted(
    bars.map(({ name }) => name),
    width,
  );
  const texts = bars.map(({ text }) => fitted([text], width)[0]);
  const lines = names.every((name, i) => widthOf(name) + GAP + widthOf(texts[i]) <= width) ? 1 : 2;
  const pitch = lines * LINE + BAR_HEIGHT + (lines > 1 ? GAP / 2 : 0);
  const rows = bars.map((bar, i) => ({ ...bar, name: names[i], text: texts[i], top: i * pitch }));
  const drawn = rows.filter(({ value }) => Number.isFinite(value));
  type Row = (typeof rows)[number];
  const down = (pixels: number) => (row: Row) => row.top + pixels;
  const edges = { y1: down(lines * LINE + 1), y2: down(lines * LINE + 15) };
  return {
    height: pitch * bars.length,
    marginLeft: margin,
    along,
    y: { domain: [pitch * bars.length, 0], axis: null },
    marks: [
      Plot.rect(rows, { x1: x.min, x2: x.max, ...edges, fill: "currentColor", fillOpacity: 0.06 }),
      Plot.rect(drawn, { x1: 0, x2: "value", ...edges, fill: ({ tone }: Row) => TONES[tone], fillOpacity: 0.75 }),
      Plot.ruleY(drawn, {
        y: down(lines * LINE + 8),
        x1: ({ interval }: Row) => column(0)(interval),
        x2: ({ interval }: Row) => column(1)(interval),
        strokeWidth: 1.5,
      }),
      Plot.text(rows, { y: down(LINE / 2), text: "name", frameAnchor: "left", dx: -margin }),
      lines === 1
        ? Plot.text(rows, { y: down(LINE / 2), text: "text", frameAnchor: "right", dx: margin - 1 })
        : Plot.text(rows, { y: down(1.5 * LINE), text: "text", frameAnchor: "left", dx: -margin }),
    ],
  };
}

export function draw(picture: Picture, canvas: Canvas): Drawing {
  const { document, width } = canvas;
  const { height, marginLeft, along, y, marks } =
    "bars" in picture ? barsFrame(picture, canvas) : planeFrame(picture, canvas);
  const head = headOf(picture, width, marginLeft);
  const foot = footOf(picture.x, width - marginFor(along));
  const svg = Plot.plot({
    document,
    width,
    height: head.height + height + foot.height,
    marginTop: head.height,
    marginLeft,
    marginRight: marginFor(along),
    marginBottom: foot.height,
    x: scaleOf(picture.x, along),
    y,
    color: { type: "identity" },
    marks: [...marks, ...head.marks, ...foot.marks],
    ariaLabel: shortened(picture.title, MOST_IN_NOTE),
  }) as Drawing;
  svg.querySelector("style")?.remove();
  svg.removeAttribute("class");
  svg.setAttribute("role", "img");
  svg.setAttribute("font-size", String(FONT));
  return svg;
}
