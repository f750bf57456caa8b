// uPlot, following the page's width and colours.

import uPlot from "uplot";
import { scientific, significant } from "../../../src/core/checks/format.js";
import { colour, element, key, onThemeChange, rounded } from "./elements.js";

export interface Layer {
  /** Left out of the key if missing. */
  label?: string;
  /** A colour of the style sheet. */
  tone: string;
  shape: "bars" | "line" | "dashes" | "area" | "dots" | "points" | "edge";
}

/** The x values, then each layer's y values. */
export type Columns = (ArrayLike<number> | (number | null)[])[];

export interface Look {
  title: string;
  height: number;
  logX?: boolean;
  /** Pairs of layers to shade between, counted from 1, with the upper one first. */
  bands?: [number, number][];
  /** The y range, where it should not run from 0 to the largest value. */
  yRange?: (min: number, max: number) => [number, number];
}

function seriesOf({ tone, shape }: Layer): uPlot.Series {
  const stroke = (): string => colour(tone);
  const wash = (alpha: string) => (): string => colour(tone) + alpha;
  const plain = { stroke, width: 2, pxAlign: 0, spanGaps: true, points: { show: false } };
  if (shape === "bars")
    return { ...plain, width: 0, fill: wash("b0"), paths: uPlot.paths.bars?.({ size: [0.9, Infinity, 2] }) };
  const size = shape === "dots" ? 3.5 : 7;
  if (shape === "dots" || shape === "points")
    return { stroke, paths: () => null, points: { show: true, size, width: 0, fill: stroke } };
  if (shape === "area") return { ...plain, width: 0, fill: wash("40") };
  return { ...plain, width: shape === "edge" ? 0.01 : 2, dash: shape === "dashes" ? [7, 5] : undefined };
}

function axis(size: number, inPowers = false): uPlot.Axis {
  const rule = { stroke: (): string => colour("rule"), width: 1 };
  const values = (_: uPlot, ticks: (number | null)[]): string[] =>
    ticks.map((tick) => (tick === null ? "" : inPowers ? scientific(significant(tick, 1)) : rounded(tick, 7)));
  return { stroke: () => colour("muted"), grid: rule, ticks: rule, size, values };
}

/** What may change from one showing to the next. */
export interface Extras {
  /** Whether the x values are whole numbers, and so must the ticks be. */
  isWhole?: boolean;
}

const TICK_STEPS = Array.from({ length: 64 }, (_, i) => [1, 2, 5].map((digit) => Number(`${digit}e${i - 32}`))).flat();
/** On a phone a chart stays in sight, and takes at most this share of the screen. */
const PHONE_SHARE = 0.26;

export class Chart {
  readonly node: HTMLElement;
  readonly #plot: uPlot;
  readonly #keys: HTMLElement[];
  #extras: Extras = {};

  constructor(layers: Layer[], { title, height, logX, bands, yRange }: Look, signal: AbortSignal) {
    const holder = element("div", { role: "img", ariaLabel: title });
    this.#keys = layers.map(({ label = "", tone }) => key(label, tone));
    this.node = element("figure", {}, holder, element("figcaption", {}, ...this.#keys));
    const hasBars = layers.some(({ shape }) => shape === "bars");
    const xRange = (plot: uPlot, min: number, max: number): [number, number] => {
      const margin = hasBars ? (plot.data[0][1] - plot.data[0][0]) / 2 || 0.5 : 0;
      return [min - margin, max + margin];
    };
    const incrs = (): number[] => TICK_STEPS.filter((step) => step >= 1 || !this.#extras.isWhole);
    const options: uPlot.Options = {
      width: 200,
      height,
      padding: [10, 18, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, distr: logX ? 3 : 1, range: xRange },
        y: { range: (_, min, max) => yRange?.(min, max) ?? [0, 1.05 * max || 1] },
      },
      axes: [
        {
          ...axis(32, logX),
          space: 50,
          ...(logX ? { space: 70, grid: { show: false }, ticks: { show: false } } : { incrs }),
        },
        axis(58),
      ],
      series: [{}, ...layers.map(seriesOf)],
      bands: bands?.map((series) => ({ series, fill: () => `${colour("ours")}30` })),
    };
    const plot = (this.#plot = new uPlot(options, [[]], holder));
    const fitting = (): number =>
      matchMedia("(max-width: 760px)").matches ? Math.min(height, Math.max(PHONE_SHARE * innerHeight, 130)) : height;
    const resizing = new ResizeObserver(
      () => holder.clientWidth > 0 && plot.setSize({ width: holder.clientWidth, height: fitting() }),
    );
    resizing.observe(holder);
    onThemeChange(() => plot.redraw(true, true), signal);
    signal.addEventListener("abort", () => {
      resizing.disconnect();
      plot.destroy();
    });
  }

  /** A layer with no values is left out of the key. */
  show(columns: Columns, extras: Extras = {}): void {
    this.#extras = extras;
    for (const [i, entry] of this.#keys.entries()) entry.hidden = !entry.textContent || columns[i + 1].length === 0;
    const finite = columns.map((column) => Array.from(column, (y) => (Number.isFinite(y) ? y : null)));
    this.#plot.setData(finite as uPlot.AlignedData);
  }
}

export function histogramChart(height: number, signal: AbortSignal): Chart {
  const layers: Layer[] = [
    { label: "draws", tone: "ours", shape: "bars" },
    { label: "exact density", tone: "exact", shape: "line" },
    { label: "exact probability", tone: "exact", shape: "points" },
  ];
  return new Chart(layers, { title: "A histogram of the draws and the exact distribution", height }, signal);
}
