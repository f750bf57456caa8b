import type { Content } from "../../../src/studies/results/content.js";
import { pageOf } from "../../../src/tools/report/page.js";
import type { ModelSettings, ModelStep, Setting } from "../jobs/model.js";
import { Editor } from "../page/editor.js";
import { button, element, section } from "../page/elements.js";
import { type Field, Form } from "../page/form.js";
import { Runner } from "../page/runner.js";
import { MODELS } from "./models.js";
import { Outcomes } from "./outcomes.js";
import { parametersOf } from "./parameters.js";
import { Progress } from "./progress.js";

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
    runner.stop();
    outdate();
    clearTimeout(typing);
    typing = setTimeout(() => signal.aborted || form.refresh(), TYPING_MS);
  }, signal);
  const source = form.behind("model", "One trial", MODELS["Project cost"], editor.node);
  source.onError = (message): void => {
    editor.mark(message);
    if (message) outdate("No result: the trial has an error.");
  };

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

  function setting(): Setting {
    const params = Object.fromEntries(Array.from(parameters.values(), ([name, field]) => [name, field.number]));
    return { text: source.input.value, params };
  }

  let pinned: Setting | undefined;
  const pin = button("Pin", () => {
    form.attempt(() => pinTo(pinned ? undefined : setting()));
    form.refresh();
  });
  const pinNote = element("p", { className: "note" });
  function pinTo(chosen: Setting | undefined): void {
    const values = Object.entries(chosen?.params ?? {}).map(([name, value]) => `${name} ${value}`);
    pinned = chosen;
    pin.textContent = chosen ? "Unpin" : "Pin";
    pinNote.textContent = chosen
      ? `Pinned: ${values.join(", ") || "this trial"}. Any change is compared with it.`
      : "Pin a setting, to compare the next with it.";
  }

  function read(): ModelSettings {
    const now = setting();
    return {
      ...now,
      n: Number(trials.text.replaceAll(",", "")),
      seed: seed.seed,
      output: output.input.value,
      pinned: JSON.stringify(pinned) === JSON.stringify(now) ? undefined : pinned,
    };
  }

  for (const [name, text] of Object.entries(MODELS)) {
    choices.append(
      button(name, () => {
        parameters.clear();
        pinTo(undefined);
        output.input.value = "";
        open(text);
        form.refresh();
      }),
    );
  }
  const [runner, writer] = [new Runner(form, source), new Runner(form, source)];
  let current: Content | undefined;
  const csv = button("Download CSV", () =>
      form.attempt(() => writer.run("csv", read, ({ file, n }) => download(file, `first-${n}-trials.csv`))),
    ),
    report = button(
      "Download report",
      () => current && download(new Blob([pageOf(document, current)], { type: "text/html" }), "report.html"),
    );
  form.node.append(element("div", { className: "choices" }, pin, report, csv), pinNote);

  const progress = new Progress(() => {
      clearTimeout(typing);
      runner.halt();
    }),
    outcomes = new Outcomes(progress.node, signal);

  /** Nothing that is shown may pass for the answer to what the form now says. */
  function outdate(reason?: string): void {
    outcomes.outdate();
    report.disabled = true;
    if (reason) progress.end(reason);
    else progress.start();
  }

  function show(step: ModelStep): void {
    progress.show(step);
    if (!step.answer) return;
    const { fields, main, content } = step.answer;
    if (fields.join() !== Array.from(output.input.children, (option) => option.textContent).join())
      output.input.replaceChildren(...fields.map((value) => element("option", { value }, value)));
    output.input.value = main;
    output.node.hidden = fields.length < 2;
    outcomes.show((current = content));
    report.disabled = false;
  }

  pinTo(undefined);
  open(source.input.value);
  form.watch(() => {
    layOutSliders();
    outdate("No result: a field has an error.");
    runner.run("model", read, show);
    progress.start();
  });
  return [section(form.node, progress.node, outcomes.node)];
}
