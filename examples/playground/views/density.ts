import { counted } from "../../../src/core/checks/format.js";
import type { DensitySettings } from "../jobs/density.js";
import { Chart, histogramChart } from "../page/chart.js";
import { button, element, perSecond, rounded, section, showFigures } from "../page/elements.js";
import { Form } from "../page/form.js";
import { lead } from "../page/lead.js";
import { Runner } from "../page/runner.js";

const SAMPLES = {
  Ripples: ["exp(-x^2/8) * (1.2 + sin(3*x))", "-7", "7"],
  "Two wells": ["exp(-(x^2 - 2)^2 + x/3)", "-inf", "inf"],
  "Half a sine": ["sin(x)", "0", "pi"],
  Steps: ["1 + 2*(x > 1) - 2.5*(x > 2)", "0", "4"],
  "A pole": ["exp(-x) / sqrt(x)", "0", "inf", "inversion"],
};

const EXPLANATIONS: Record<string, string> = {
  rejection:
    "Points fall evenly under the dashed envelope, and those under your formula are kept. The envelope is an easy density times the bound, which is the least factor that lifts it over your formula everywhere. The share that is kept is your formula's integral over the bound.",
  inversion:
    "The formula is integrated once, into a table of the curve above. Each uniform number then becomes one draw.",
};

export function density(signal: AbortSignal): HTMLElement[] {
  const form = new Form(
    "Your own density",
    "Type any non-negative formula in x, such as 2x(3 − x) or sin² x. It need not integrate to 1.",
    signal,
  );
  const runner = new Runner(form);
  const fields = [
    form.text("formula", "Formula", SAMPLES.Ripples[0]),
    form.text("min", "From", SAMPLES.Ripples[1]),
    form.text("max", "To", SAMPLES.Ripples[2]),
  ];
  const method = form.choice("method", "Method", ["rejection", "inversion"]);
  const seed = form.text("seed", "Seed", 42);
  const samples = Object.entries(SAMPLES).map(([name, values]) =>
    button(name, () => {
      fields.forEach(({ input }, i) => (input.value = values[i]));
      method.input.value = values[3] ?? method.text;
      form.refresh();
    }),
  );
  form.node.append(element("div", { className: "choices", role: "group", ariaLabel: "Examples" }, ...samples));

  const figures = element("dl");
  const explanation = element("p", { className: "explanation" });
  const histogram = histogramChart(230, signal);
  const envelope = new Chart(
    [
      { label: "accepted", tone: "ours", shape: "dots" },
      { label: "rejected", tone: "other", shape: "dots" },
      { label: "your formula", tone: "exact", shape: "line" },
      { label: "envelope", tone: "text", shape: "dashes" },
    ],
    { title: "Points under the envelope, accepted where they are under the formula", height: 260 },
    signal,
  );
  const inverse = new Chart(
    [{ label: "the draw that each uniform becomes", tone: "ours", shape: "line" }],
    { title: "The inverse of the cdf", height: 260, yRange: (min, max) => [min, max] },
    signal,
  );

  function read(): DensitySettings {
    const [formula, min, max] = fields;
    return { formula: formula.text, min: min.number, max: max.number, method: method.text, seed: seed.seed };
  }

  form.watch(() => {
    const inverting = method.text === "inversion";
    explanation.textContent = EXPLANATIONS[method.text];
    inverse.node.hidden = !inverting;
    envelope.node.hidden = inverting;
    runner.run("density", read, ({ columns, working, n, rate, trials, figures: found }) => {
      if (working) (inverting ? inverse : envelope).show(working);
      histogram.show(columns);
      showFigures(figures, {
        draws: counted(n),
        speed: perSecond(rate),
        ...Object.fromEntries(Object.entries(found).map(([name, value]) => [name, rounded(value)])),
        ...(!inverting && { "accepted, %": rounded((100 * trials.accepted) / trials.proposed) }),
      });
    });
  });
  return [section(form.node, figures, lead(envelope.node), lead(inverse.node), explanation, histogram.node)];
}
