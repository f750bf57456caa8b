import { catalogue } from "variates";
import { counted, scientific } from "../../../src/core/checks/format.js";
import { argumentsOf, callAsCode } from "../../../src/core/distributions/base/code.js";
import { DRAWS } from "../jobs/histogram.js";
import { histogramChart } from "../page/chart.js";
import { button, element, perSecond, rounded, section, showFigures } from "../page/elements.js";
import { type Field, Form } from "../page/form.js";
import { lead } from "../page/lead.js";
import { Runner } from "../page/runner.js";
import { STARTS } from "./starts.js";

const FASTEST = "fastest exact";

function codeFor(name: string, params: Record<string, unknown>, seed: unknown): string {
  return [
    `import { createRng, ${name} } from "variates";`,
    "",
    `const distribution = ${callAsCode(name, argumentsOf(params))};`,
    `const draws = ${callAsCode("createRng", [seed])}.sample(distribution, ${scientific(DRAWS)});`,
  ].join("\n");
}

export function explore(signal: AbortSignal): HTMLElement[] {
  const form = new Form("Explore", "Twenty million draws fill the histogram each time that you move a slider.", signal);
  const runner = new Runner(form);
  const distribution = form.choice("distribution", "Distribution", Object.keys(STARTS), "gamma");
  const own = form.node.appendChild(element("div", { className: "results" }));
  let parameters: [string, Field][] = [];
  let method: Field;

  function layOut(): void {
    const entry = catalogue().find(({ name }) => name === distribution.text);
    own.replaceChildren(element("p", {}, `${entry?.summary}.`));
    parameters = Object.entries(STARTS[distribution.text]).map(([name, start]) => {
      const [usual, range] = typeof start === "string" ? [start] : start;
      return [name, form.text(name, name, usual, range, own)];
    });
    method = form.choice("method", "Method", [FASTEST, ...(entry?.methods ?? [])], FASTEST, own);
  }

  layOut();
  distribution.input.addEventListener("input", layOut);
  const seed = form.text("seed", "Seed", 42);
  form.node.append(
    button("New seed", () => {
      seed.input.value = String(crypto.getRandomValues(new Uint32Array(1))[0]);
      form.refresh();
    }),
  );

  const chart = histogramChart(380, signal);
  const figures = element("dl");
  const code = element("pre", { role: "note", ariaLabel: "The code that gives these draws" });

  function read(): { name: string; params: Record<string, unknown>; seed: number | string } {
    const name = distribution.text;
    const values = parameters.map(([key, field]) => [
      key,
      typeof STARTS[name][key] === "string" ? field.numbers : field.number,
    ]);
    const params = Object.fromEntries(method.text === FASTEST ? values : [...values, ["method", method.text]]);
    code.textContent = codeFor(name, params, seed.seed);
    return { name, params, seed: seed.seed };
  }

  form.watch(() =>
    runner.run("explore", read, ({ columns, isWhole, n, mean, sd, rate, trials }) => {
      chart.show(columns, { isWhole });
      showFigures(figures, {
        draws: counted(n),
        speed: perSecond(rate),
        [`mean (exact: ${rounded(mean[1])})`]: rounded(mean[0]),
        [`sd (exact: ${rounded(sd[1])})`]: rounded(sd[0]),
        ...(trials.proposed > 0 && { "trials per draw": rounded(trials.proposed / trials.accepted) }),
      });
    }),
  );
  return [section(form.node, figures, lead(chart.node), code)];
}
