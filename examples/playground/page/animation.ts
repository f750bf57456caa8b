// A canvas that shows a job's frames, with a button to pause it and a measure of its speed.

import type { Frame } from "../jobs/frames.js";
import { button, element } from "./elements.js";
import type { Form } from "./form.js";

/** Means over a period. */
export interface Speed extends Omit<Frame, "image"> {
  perSecond: number;
}

const PERIOD_MS = 500;

export class Animation {
  readonly canvas: HTMLCanvasElement;
  readonly button: HTMLButtonElement;
  isPaused = matchMedia("(prefers-reduced-motion: reduce)").matches;
  #period: { start: number; byHand: boolean; frames: number; partMs: number; frameMs: number } | undefined;

  constructor(
    form: Form,
    description: string,
    readonly onSpeed: (speed: Speed) => void,
  ) {
    this.canvas = element("canvas", {
      className: "picture",
      width: 16,
      height: 9,
      role: "img",
      ariaLabel: description,
    });
    const label = (): string => (this.isPaused ? "Play" : "Pause");
    this.button = button(label(), () => {
      this.isPaused = !this.isPaused;
      this.button.textContent = label();
      this.remeasure();
      form.refresh();
    });
  }

  /** Starts a new period with the next frame. */
  remeasure(): void {
    this.#period = undefined;
  }

  show(frame: Frame): void {
    const { width, height } = frame.image;
    if (this.canvas.width !== width) Object.assign(this.canvas, { width, height });
    this.canvas.getContext("2d")?.putImageData(frame.image, 0, 0);
    this.#measure(frame);
  }

  #measure({ byHand, partMs, frameMs }: Frame): void {
    const now = performance.now();
    const period = this.#period;
    if (!this.isPaused && period?.byHand === byHand) {
      period.frames++;
      period.partMs += partMs;
      period.frameMs += frameMs;
      if (now - period.start < PERIOD_MS) return;
      const { frames, start } = period;
      const perSecond = (1000 * frames) / (now - start);
      this.onSpeed({ byHand, perSecond, partMs: period.partMs / frames, frameMs: period.frameMs / frames });
    }
    this.#period = { start: now, byHand, frames: 0, partMs: 0, frameMs: 0 };
  }
}
