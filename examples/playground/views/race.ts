import { fixed } from "../../../src/core/checks/format.js";
import { button, element, rounded, section } from "../page/elements.js";
import { Form } from "../page/form.js";
import { Runner } from "../page/runner.js";

function heat([title, rates]: [string, Record<string, number>]): HTMLElement {
  const isOurs = (name: string): boolean => name.startsWith("variates");
  const lead = rates.variates / Math.max(...Object.entries(rates).map(([name, rate]) => (isOurs(name) ? 0 : rate)));
  const fastest = Math.max(...Object.values(rates));
  const lanes = Object.entries(rates).flatMap(([name, rate]) => {
    const bar = element("div", { className: isOurs(name) ? "bar ours" : "bar" });
    bar.style.width = `${(100 * rate) / fastest}%`;
    return [element("span", {}, name), bar, element("span", { className: "speed" }, `${rounded(rate / 1e6, 3)} M/s`)];
  });
  const heading = element("h3", {}, `${title} `, element("small", {}, `${fixed(lead, 1)} times the fastest other`));
  return element("div", { className: "heat" }, heading, ...lanes);
}

export function race(signal: AbortSignal): HTMLElement[] {
  const form = new Form(
    "Race",
    "Millions of trials or draws a second, measured now, on one thread of this browser. Each fills the same array, and keeps its best of three laps.",
    signal,
  );
  const runner = new Runner(form);
  const size = form.choice("size", "Values per call", ["16", "1024", "65536"], "65536");
  form.node.append(button("Race again", () => form.refresh()));
  const heats = element("div", { className: "results" });
  form.watch(() =>
    runner.run(
      "race",
      () => ({ size: size.number }),
      (standings) => heats.replaceChildren(...Object.entries(standings).map(heat)),
    ),
  );
  return [section(form.node, heats)];
}
