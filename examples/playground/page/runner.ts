// Runs jobs in a worker, so that the page never waits for one. It asks for at most one step to a frame.

import type { Jobs, Reply, Request } from "../jobs/worker.js";
import type { Field, Form } from "./form.js";

type Step<Name extends keyof Jobs> =
  ReturnType<Jobs[Name]> extends Iterable<infer T> | AsyncIterable<infer T> ? T : never;

/** A worker that is still busy with an old job after this long is replaced. */
const PATIENCE_MS = 400;

export class Runner {
  #worker: Worker | undefined;
  /** The current job's number, and the number of the job whose step the worker is busy with. */
  #job = 0;
  #busyWith = 0;
  #start: Request | undefined;
  #show: (step: never) => void = () => {};
  #frame: Promise<unknown> = Promise.resolve();
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** A job's errors go to `culprit`, or else to the field that they name. */
  constructor(
    readonly form: Form,
    readonly culprit?: Field,
  ) {
    form.signal.addEventListener("abort", () => this.halt());
  }

  /** Stops the job, and the worker too, which may be deep in a step. */
  halt(): void {
    this.stop();
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#busyWith = 0;
  }

  stop(): void {
    this.#job++;
    this.#start = undefined;
    clearTimeout(this.#timer);
    this.form.node.dataset.state = "idle";
  }

  /** `read` gives the job's settings. If it throws, no job is left running. */
  run<Name extends keyof Jobs>(
    name: Name,
    read: () => Parameters<Jobs[Name]>[0],
    show: (step: Step<Name>) => void,
  ): void {
    this.stop();
    this.#start = { name, settings: read() };
    this.#show = show;
    this.form.node.dataset.state = "running";
    if (!this.#busyWith) return this.#ask();
    this.#timer = setTimeout(() => {
      this.#worker?.terminate();
      this.#worker = undefined;
      this.#ask();
    }, PATIENCE_MS);
  }

  #ask(): void {
    clearTimeout(this.#timer);
    if (!this.#worker) {
      this.#worker = new Worker(new URL("../jobs/worker.ts", import.meta.url), { type: "module" });
      this.#worker.onmessage = ({ data }: MessageEvent<Reply>): void => this.#hear(data);
      this.#worker.onerror = ({ message }): void => this.#hear({ error: message || "The worker did not load." });
    }
    this.#busyWith = this.#job;
    this.#frame = new Promise(requestAnimationFrame);
    this.#worker.postMessage(this.#start);
    this.#start = undefined;
  }

  #hear({ step, error }: Reply): void {
    const job = this.#busyWith;
    this.#busyWith = 0;
    if (job !== this.#job) return this.#start && this.#ask();
    if (error) this.form.blame(error, this.culprit);
    if (step === undefined) return this.stop();
    this.#show(step as never);
    void this.#frame.then(() => job === this.#job && this.#ask());
  }
}
