// Runs jobs in a worker, so that the page never waits for one. It asks for at most one step to a frame.

import type { Jobs, Reply, Request } from "../jobs/worker.js";
import { button, element } from "./elements.js";
import type { Form } from "./form.js";

type Step<Name extends keyof Jobs> =
  ReturnType<Jobs[Name]> extends Iterable<infer T> | AsyncIterable<infer T> ? T : never;

/** A worker that is still busy with an old job after this long is replaced. */
const PATIENCE_MS = 400;

const NOT_LOADED = "The page could not load the script that does its work. Check the connection.";

export class Runner {
  /** It holds the runner's state, and is seen only after a failure that is no field's fault. */
  readonly #node = element("p", { className: "breakdown", role: "alert", hidden: true });
  #worker: Worker | undefined;
  /** The current job's number, and the number of the job whose step the worker is busy with. */
  #job = 0;
  #busyWith = 0;
  #start: Request | undefined;
  #show: (step: never) => void = () => {};
  #frame: Promise<unknown> = Promise.resolve();
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Hears of a job's error, which by default goes to the field that it names. */
  onError = (message: string): void => this.form.blame(message);
  /** Hears that the worker has failed, and by default offers to try again. */
  onBreakdown = (message: string): void => {
    this.#node.replaceChildren(
      `${message} `,
      button("Try again", () => this.form.refresh()),
    );
    this.#node.hidden = false;
  };

  constructor(readonly form: Form) {
    form.node.append(this.#node);
    form.signal.addEventListener("abort", () => this.halt());
  }

  /** Stops the job, and the worker too, which may be deep in a step. */
  halt(): void {
    this.stop();
    this.#dropWorker();
  }

  stop(): void {
    this.#job++;
    this.#start = undefined;
    clearTimeout(this.#timer);
    this.#node.dataset.state = "idle";
    this.#node.hidden = true;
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
    this.#node.dataset.state = "running";
    if (!this.#busyWith) return this.#ask();
    this.#timer = setTimeout(() => {
      this.#dropWorker();
      this.#ask();
    }, PATIENCE_MS);
  }

  /** As `run`, for a job that takes new settings as it goes, so that no step of it is lost while a slider moves. */
  steer<Name extends keyof Jobs>(
    name: Name,
    read: () => Parameters<Jobs[Name]>[0],
    show: (step: Step<Name>) => void,
  ): void {
    if (this.#node.dataset.state !== "running") return this.run(name, read, show);
    this.#start = { ...this.#start, settings: read() };
  }

  #dropWorker(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#busyWith = 0;
  }

  #newWorker(): Worker {
    const worker = new Worker(new URL("../jobs/worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => this.#hear(data);
    // A worker reports its jobs' errors in replies. This one will never answer, so the next job gets another.
    worker.onerror = ({ message }): void => {
      this.halt();
      this.onBreakdown(message ? `${NOT_LOADED} The browser says: ${message}` : NOT_LOADED);
    };
    return worker;
  }

  #ask(): void {
    clearTimeout(this.#timer);
    this.#worker ??= this.#newWorker();
    this.#busyWith = this.#job;
    this.#frame = new Promise(requestAnimationFrame);
    this.#worker.postMessage(this.#start);
    this.#start = undefined;
  }

  #hear({ step, error }: Reply): void {
    const job = this.#busyWith;
    this.#busyWith = 0;
    if (job !== this.#job) return this.#start && this.#ask();
    if (step === undefined) this.stop();
    if (error) this.onError(error);
    if (step === undefined) return;
    this.#show(step as never);
    void this.#frame.then(() => job === this.#job && this.#ask());
  }
}
