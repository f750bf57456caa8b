import { beta, betaPosterior, createRng, credibleInterval, lcg, uniform } from "variates";
import { counted, fixed } from "../../../src/core/checks/format.js";
import type { AreaStep } from "../jobs/area.js";
import { Chart } from "../page/chart.js";
import { colour, element, onThemeChange, rounded, section, showFigures } from "../page/elements.js";
import { Form } from "../page/form.js";
import { lead } from "../page/lead.js";
import { Runner } from "../page/runner.js";

function area(signal: AbortSignal): HTMLElement {
  const form = new Form(
    "An area",
    "Random points in a square measure the unit disc. A hundred times the points give one more digit.",
    signal,
  );
  const runner = new Runner(form);
  const seed = form.text("seed", "Seed", 42, [1, 100, 1]);
  const figures = element("dl");
  const chart = new Chart(
    [
      { tone: "ours", shape: "edge" },
      { tone: "ours", shape: "edge" },
      { label: "estimate and 95% band, by points", tone: "ours", shape: "line" },
      { label: "π", tone: "exact", shape: "dashes" },
    ],
    {
      title: "The estimate converging on π inside its error band",
      height: 260,
      logX: true,
      bands: [[1, 2]],
      yRange: () => [2.6, 3.6],
    },
    signal,
  );
  form.watch(() => {
    const steps: AreaStep[] = [];
    runner.run(
      "area",
      () => ({ seed: seed.seed }),
      (step) => {
        steps.push(step);
        const rows = steps.map(({ n, value, interval }) => [n, interval[1], interval[0], value, Math.PI]);
        chart.show(rows[0].map((_, column) => rows.map((row) => row[column])));
        showFigures(figures, {
          points: counted(step.n),
          area: fixed(step.value, 5),
          "standard error": rounded(step.standardError, 2),
        });
      },
    );
  });
  return section(form.node, figures, lead(chart.node));
}

function coin(signal: AbortSignal): HTMLElement {
  const form = new Form("A coin", "Tosses turn a beta prior for the chance of heads into a posterior.", signal);
  const successes = form.text("successes", "Heads", 3, [0, 100, 1]);
  const trials = form.text("trials", "Tosses", 10, [0, 100, 1]);
  const shapes = ["alpha", "beta"].map((name) => form.text(name, `Prior ${name}`, 2, [0.5, 20, 0.5]));
  const figures = element("dl");
  const chart = new Chart(
    [
      { label: "prior", tone: "other", shape: "dashes" },
      { label: "posterior", tone: "ours", shape: "line" },
      { label: "95% credible interval", tone: "exact", shape: "area" },
    ],
    { title: "The prior and the posterior density of the chance of heads", height: 260 },
    signal,
  );
  form.watch(() => {
    const prior = { alpha: shapes[0].number, beta: shapes[1].number };
    const belief = betaPosterior({ successes: successes.number, trials: trials.number, ...prior });
    const [low, high] = credibleInterval(belief, 0.95);
    const across = (from: number, to: number): number[] =>
      Array.from({ length: 201 }, (_, i) => from + ((to - from) * i) / 200);
    const xs = Float64Array.from([...across(0, 1), ...across(low, high)]).sort();
    const heights = belief.pdf(xs);
    chart.show([xs, beta(prior).pdf(xs), heights, heights.map((y, i) => (xs[i] >= low && xs[i] <= high ? y : NaN))]);
    showFigures(figures, {
      "posterior mean": rounded(belief.mean),
      "95% interval": `${rounded(low, 3)} to ${rounded(high, 3)}`,
      "chance that it favours heads": rounded(belief.sf(0.5), 3),
    });
  });
  return section(form.node, figures, lead(chart.node));
}

const PAIRS = 4000;
const SIDE = 720;

function plotPairs(canvas: HTMLCanvasElement, values: Float64Array, tone: string): void {
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.clearRect(0, 0, SIDE, SIDE);
  context.fillStyle = colour(tone);
  for (let i = 1; i < values.length; i++) context.fillRect(SIDE * values[i - 1] - 2, SIDE * (1 - values[i]) - 2, 4, 4);
}

function lattice(signal: AbortSignal): HTMLElement {
  const form = new Form(
    "A bad generator",
    "Each dot is two values in a row. Those of x ← (a·x + b) mod m fall on a few lines.",
    signal,
  );
  const [a, b, m] = [form.text("a", "a", 3449, [1, 9999, 1]), form.text("b", "b", 1), form.text("m", "m", 65536)];
  const captions = ["the congruential generator", "the default engine"];
  const canvases = captions.map((ariaLabel) =>
    element("canvas", { className: "picture", width: SIDE, height: SIDE, role: "img", ariaLabel }),
  );
  form.watch(() => {
    plotPairs(canvases[1], createRng(1).sample(uniform(), PAIRS + 1), "ours");
    plotPairs(canvases[0], lcg({ a: a.number, b: b.number, m: m.number, seed: 1 }).uniforms(PAIRS + 1), "exact");
  });
  onThemeChange(() => form.refresh(), signal);
  const figures = canvases.map((canvas, i) => element("figure", {}, canvas, element("figcaption", {}, captions[i])));
  return section(form.node, lead(element("div", { className: "pair" }, ...figures)));
}

export function estimate(signal: AbortSignal): HTMLElement[] {
  return [area(signal), coin(signal), lattice(signal)];
}
