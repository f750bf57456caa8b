// The Model view: a trial's text and its sliders, beside what a run of it shows.

import { counted } from "../../../src/core/checks/format.js";
import type { Fault } from "../jobs/faults.js";
import type { Answer, ModelStep } from "../jobs/model.js";
import type { Setting } from "../jobs/setting.js";
import type { Question } from "../jobs/studies.js";
import { readAddress, writeAddress } from "../page/address.js";
import { Editor } from "../page/editor.js";
import { element, section } from "../page/elements.js";
import { Form } from "../page/form.js";
import { Runner } from "../page/runner.js";
import { Downloads } from "./downloads.js";
import { examples } from "./examples.js";
import { MODELS } from "./models.js";
import { Outcomes } from "./outcomes.js";
import { Pin } from "./pin.js";
import { Progress } from "./progress.js";
import { Sliders } from "./sliders.js";

/** A model runs once its text has rested this long. */
const TYPING_MS = 300;

const ABOUT =
  "Write one trial, or paste a program on Math.random, and return what you want to see. A parameter with a default gets a slider.";

function withLine({ message, word }: Fault, text: string): string {
  return word ? `Line ${text.slice(0, word.from).split("\n").length}: ${message}` : message;
}

export function model(signal: AbortSignal): HTMLElement[] {
  const form = new Form("Model", ABOUT, signal);
  form.node.classList.add("model");
  form.node.append(
    examples((settings) => {
      open(settings);
      form.refresh();
    }),
  );
  const sliders = new Sliders(form);
  const editor = new Editor(edit, signal);
  const source = form.behind("model", "One trial", editor.node);
  const more = form.node.appendChild(element("div", { className: "pair" }));
  const output = form.choice("output", "Main output", [], undefined, more);
  const along = form.choice("along", "Curve along", [], undefined, more);
  const trials = form.choice("trials", "Trials", ["10,000", "100,000", "1,000,000"], "1,000,000", more);
  const seed = form.text("seed", "Seed", 42, undefined, more);
  const pin = new Pin(form, setting);
  const downloads = new Downloads(form, read);
  const buttons = element("div", { className: "choices" }, pin.button, downloads.report, downloads.csv);
  form.node.append(buttons, downloads.progress.node, pin.note);

  const runner = new Runner(form);
  const progress = new Progress("status", ["Stop", stop]);
  const again = ["Run again", (): void => form.refresh()] as const;
  const outcomes = new Outcomes(progress.node, signal);
  let typing: ReturnType<typeof setTimeout> | undefined;
  /** The trials of this run that the pictures show. */
  let shown = 0;

  function open(settings: URLSearchParams): void {
    editor.text = settings.get("model") ?? MODELS["Project cost"];
    sliders.load(settings, source.input.value);
    pin.load(settings);
    output.offer([settings.get("output") ?? ""], "automatic");
    along.offer([settings.get("along") ?? ""]);
  }

  function edit(text: string): void {
    source.input.value = text;
    sliders.outdate();
    writeAddress();
    runner.stop();
    outdate();
    progress.show("Running…");
    typing = setTimeout(() => signal.aborted || form.refresh(), TYPING_MS);
  }

  function setting(): Setting {
    sliders.follow(source.input.value);
    along.offer(["", ...sliders.parameters.map(({ name }) => name)], "no slider");
    return { text: source.input.value, params: sliders.values };
  }

  function read(): Question {
    const now = setting();
    const pinned = JSON.stringify(pin.setting) === JSON.stringify(now) ? undefined : pin.setting;
    const swept = sliders.parameters.find(({ name }) => name === along.input.value);
    const n = Number(trials.text.replaceAll(",", ""));
    return { ...now, pinned, along: swept, n, seed: seed.seed, output: output.input.value };
  }

  /** Nothing that is shown may pass for the answer to what the form now says. */
  function outdate(): void {
    clearTimeout(typing);
    shown = 0;
    outcomes.outdate();
    downloads.outdate();
  }

  function stop(): void {
    clearTimeout(typing);
    runner.halt();
    const text =
      shown > 0 ? `Stopped. The charts show the first ${counted(shown)} trials.` : "Stopped before any result.";
    progress.end(text, again);
  }

  function fail(faults: readonly Fault[]): void {
    outdate();
    editor.mark(faults);
    source.error = faults.map((fault) => withLine(fault, source.input.value)).join("\n");
    progress.end("No result: the trial has an error.");
  }

  /** The main output follows the model, unless one has been chosen. */
  function showAnswer({ n, fields, content }: Answer): void {
    shown = n;
    output.offer(["", ...fields], "automatic");
    output.node.hidden = fields.length < 2;
    outcomes.show(content);
    downloads.offer(content);
  }

  function show(step: ModelStep): void {
    if ("faults" in step) return fail(step.faults);
    if (step.answer) showAnswer(step.answer);
    const count = `${counted(shown)} trials`;
    if ("ms" in step) progress.end(`${count} in ${counted(Math.round(step.ms))} ms`);
    else progress.show(shown > 0 ? `Running, and showing the first ${count}` : "Running…", step.share);
  }

  runner.onBreakdown = (message): void => progress.end(message, again);
  open(readAddress().settings);
  form.watch(() => {
    editor.mark([]);
    pin.follow(source.input.value);
    outdate();
    progress.end("No result: a field has an error.");
    runner.run("model", read, show);
    progress.show("Running…");
  });
  return [section(form.node, progress.node, outcomes.node)];
}
