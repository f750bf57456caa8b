// A model's report and its trials, as files.

import { counted } from "../../../src/core/checks/format.js";
import type { Content } from "../../../src/studies/results/content.js";
import { pageOf } from "../../../src/tools/report/page.js";
import type { CsvStep } from "../jobs/csv.js";
import type { Run } from "../jobs/setting.js";
import { button, element } from "../page/elements.js";
import type { Form } from "../page/form.js";
import { Runner } from "../page/runner.js";
import { Progress } from "./progress.js";

/** The browser has begun to save a file by then. */
const SAVING_MS = 60000;

function download(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
}

export class Downloads {
  readonly report = button("Download report", () => this.#saveReport());
  readonly csv: HTMLButtonElement;
  readonly progress = new Progress("writing", ["Cancel", () => this.#end("The CSV was cancelled.")]);
  readonly #writer: Runner;
  #isWriting = false;
  #content: Content | undefined;

  /** `read` gives the run that the form now asks for. */
  constructor(form: Form, read: () => Run) {
    this.#writer = new Runner(form);
    this.#writer.onError = (): void => this.#end("No CSV: the trial has an error.");
    this.#writer.onBreakdown = (message): void => this.#end(`No CSV. ${message}`);
    this.csv = button("Download CSV", () =>
      form.attempt(() => {
        this.#writer.run("csv", read, (step) => this.#show(step));
        this.#isWriting = true;
        this.progress.show("Writing the CSV…");
      }),
    );
  }

  offer(content: Content): void {
    this.#content = content;
    this.report.disabled = false;
  }

  /** No file arrives that is of an earlier setting than the form's. */
  outdate(): void {
    this.report.disabled = true;
    if (this.#isWriting) this.#end("The CSV was cancelled, as the model has changed.");
    else this.progress.end("");
  }

  #saveReport(): void {
    if (this.#content) download(new Blob([pageOf(document, this.#content)], { type: "text/html" }), "report.html");
  }

  #show({ done, total, file }: CsvStep): void {
    if (!file) return this.progress.show(`Writing the CSV: ${counted(done)} of ${counted(total)} trials`, done / total);
    download(file, `first-${total}-trials.csv`);
    this.#end(`The CSV holds ${counted(total)} trials at the sliders' values, with no pin or curve.`);
  }

  #end(text: string): void {
    this.#writer.halt();
    this.#isWriting = false;
    this.progress.end(text);
  }
}
