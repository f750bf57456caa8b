// The charts of a model's results. They are kept from run to run, for as long as its fields stay the same.

import type { Fan, ModelStep, Output } from "../jobs/model.js";
import { Chart, type Layer } from "../page/chart.js";
import { element, lead, rounded, showFigures } from "../page/elements.js";

interface Panel<Data> {
  node: HTMLElement;
  show(data: Data): void;
}

const nameOf = (field: string): string => field || "result";

function histogram({ field }: Output, height: number, signal: AbortSignal): Panel<Output> {
  const title = `A histogram of ${nameOf(field)}, in percent of the trials`,
    chart = new Chart([{ tone: "ours", shape: "bars" }], { title, height }, signal),
    figures = element("dl", { className: "brief" });
  return {
    node: element(
      "article",
      {},
      element("h3", {}, `${nameOf(field)} `, element("small", {}, "% of trials")),
      chart.node,
      figures,
    ),
    show({ columns, isWhole, percentiles, mean, standardError }): void {
      chart.show(columns, { isWhole, marks: isWhole ? [] : percentiles });
      const [low, median, high] = percentiles.map((x) => rounded(x, height > 200 ? 4 : 3));
      showFigures(figures, { [`mean ± ${rounded(standardError, 1)}`]: rounded(mean), "5%": low, median, "95%": high });
    },
  };
}

function fan({ field }: Fan, signal: AbortSignal): Panel<Fan> {
  const edge: Layer = { tone: "ours", shape: "edge" },
    median: Layer = { label: "the median, the middle half and the middle 90%, by step", tone: "ours", shape: "line" };
  const chart = new Chart(
    [edge, edge, median, edge, edge],
    {
      title: `A fan chart of ${nameOf(field)}`,
      height: 240,
      bands: [
        [5, 1],
        [4, 2],
      ],
      yRange: (min, max) => (min < max ? [min, max] : [min - 1, max + 1]),
    },
    signal,
  );
  return {
    node: element("article", { className: "wide" }, element("h3", {}, nameOf(field)), chart.node),
    show: ({ rows }) =>
      chart.show([rows.map((_, i) => i), ...rows[0].map((_, share) => rows.map((row) => row[share]))], {
        isWhole: true,
      }),
  };
}

function tornado({ outputs, sensitivities }: ModelStep): Node[] {
  const lanes = sensitivities.flatMap(({ field, correlation }) => {
    const bar = element("div", { className: correlation < 0 ? "bar against" : "bar ours" });
    Object.assign(bar.style, {
      width: `${50 * Math.abs(correlation)}%`,
      marginLeft: `${50 + 50 * Math.min(correlation, 0)}%`,
    });
    return [
      element("span", {}, field),
      element("div", { className: "track" }, bar),
      element("span", { className: "amount" }, correlation.toFixed(2)),
    ];
  });
  return [element("h3", {}, `What moves ${outputs[0]?.field} `, element("small", {}, "rank correlation")), ...lanes];
}

export class Outcomes {
  readonly node = element("div", { className: "outcomes" });
  readonly #tornado = element("article", { className: "heat tornado wide" });
  #histograms: Panel<Output>[] = [];
  #fans: Panel<Fan>[] = [];
  #fields = "";
  #charts = new AbortController();

  constructor(signal: AbortSignal) {
    signal.addEventListener("abort", () => this.#charts.abort());
  }

  #layOut({ outputs, fans }: ModelStep): void {
    this.#charts.abort();
    const { signal } = (this.#charts = new AbortController());
    this.#histograms = outputs.map((output, i) => histogram(output, i === 0 ? 240 : 140, signal));
    this.#fans = fans.map((each) => fan(each, signal));
    const [first, ...others] = [...this.#histograms.slice(0, 1), ...this.#fans].map(({ node }) => node);
    first.classList.add("wide");
    this.node.replaceChildren(
      lead(first),
      ...others,
      this.#tornado,
      ...this.#histograms.slice(1).map(({ node }) => node),
    );
  }

  show(step: ModelStep): void {
    const fields = JSON.stringify([step.outputs, step.fans].map((parts) => parts.map(({ field }) => field)));
    if (fields !== this.#fields) this.#layOut(step);
    this.#fields = fields;
    step.outputs.forEach((output, i) => this.#histograms[i].show(output));
    step.fans.forEach((each, i) => this.#fans[i].show(each));
    this.#tornado.hidden = step.sensitivities.length === 0;
    this.#tornado.replaceChildren(...tornado(step));
  }
}
