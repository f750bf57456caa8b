import type { ModelSettings } from "../jobs/model.js";
import { Editor } from "../page/editor.js";
import { button, counted, element, section } from "../page/elements.js";
import { type Field, Form } from "../page/form.js";
import { Runner } from "../page/runner.js";
import { MODELS } from "./models.js";
import { Outcomes } from "./outcomes.js";
import { parametersOf } from "./parameters.js";

/** A model runs once its text has rested this long. */
const TYPING_MS = 300;

function download(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function model(signal: AbortSignal): HTMLElement[] {
  const about = "Write one trial, and return what you want to see. A parameter with a default gets a slider.";
  const form = new Form("Model", about, signal);
  form.node.classList.add("model");
  const choices = form.node.appendChild(element("div", { className: "choices", role: "group", ariaLabel: "Examples" }));
  const sliders = form.node.appendChild(element("div", { className: "pair" }));

  let typing: ReturnType<typeof setTimeout> | undefined;
  const editor = new Editor((text) => {
    source.input.value = text;
    clearTimeout(typing);
    typing = setTimeout(() => signal.aborted || form.refresh(), TYPING_MS);
  }, signal);
  const source = form.behind("model", "One trial", MODELS["Project cost"], editor.node);
  source.onError = (message): void => editor.mark(message);

  const more = form.node.appendChild(element("div", { className: "pair" }));
  const output = form.choice("output", "Main output", [form.saved("output") ?? ""], undefined, more),
    trials = form.choice("trials", "Trials", ["10,000", "100,000", "1,000,000"], "1,000,000", more),
    seed = form.text("seed", "Seed", 42, undefined, more);

  /** Keyed by the whole declaration, so that a slider keeps its place until that is edited. */
  let parameters = new Map<string, [name: string, field: Field]>();
  function layOutSliders(): void {
    const declared = parametersOf(source.input.value)?.map((each) => [JSON.stringify(each), each] as const);
    if (!declared || declared.map(([key]) => key).join() === [...parameters.keys()].join()) return;
    parameters = new Map(
      declared.map(([key, { name, usual, range }]) => [
        key,
        parameters.get(key) ?? [name, form.text(`set-${name}`, name, usual, range, sliders)],
      ]),
    );
    sliders.replaceChildren(...Array.from(parameters.values(), ([, field]) => field.node));
  }

  function open(text: string): void {
    editor.text = text;
    clearTimeout(typing);
    layOutSliders();
  }

  function read(): ModelSettings {
    const params = Object.fromEntries(Array.from(parameters.values(), ([name, field]) => [name, field.number]));
    return {
      text: source.input.value,
      params,
      n: Number(trials.text.replaceAll(",", "")),
      seed: seed.seed,
      output: output.input.value,
    };
  }

  for (const [name, text] of Object.entries(MODELS)) {
    choices.append(
      button(name, () => {
        parameters.clear();
        output.input.value = "";
        open(text);
        form.refresh();
      }),
    );
  }
  const [runner, writer] = [new Runner(form, source), new Runner(form, source)];
  more.append(
    button("Download CSV", () =>
      form.attempt(() => writer.run("csv", read, ({ file, n }) => download(file, `first-${n}-trials.csv`))),
    ),
  );

  const outcomes = new Outcomes(signal),
    status = element("p", { className: "status" }),
    warnings = element("p", { className: "error", role: "status" });
  open(source.input.value);
  form.watch(() => {
    layOutSliders();
    runner.run("model", read, (step) => {
      if (step.fields.join() !== Array.from(output.input.children, (option) => option.textContent).join())
        output.input.replaceChildren(...step.fields.map((value) => element("option", { value }, value)));
      output.input.value = step.outputs[0]?.field ?? "";
      output.node.hidden = step.fields.length < 2;
      status.textContent = `${counted(step.n)} trials in ${step.ms.toFixed(0)} ms`;
      warnings.textContent = step.warnings.join(" ");
      outcomes.show(step);
    });
  });
  return [section(form.node, status, warnings, outcomes.node)];
}
