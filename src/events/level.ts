// A value that changes in steps, and its statistics over time.

import { FINITE } from "../core/checks/rules.js";
import type { Clock } from "./clock.js";

export interface Level {
  value: number;
  /** Weighted by time. Until some time has passed, these three are the value itself. They cannot be read during the warm-up. */
  readonly mean: number;
  readonly min: number;
  readonly max: number;
}

export class Track implements Level {
  readonly #clock: Clock<unknown>;
  #value: number;
  /** The warm-up that its sums are for, the time that they cover, and the time that they go up to. */
  #warmUp = 0;
  #duration = 0;
  #last: number;
  #area = 0;
  #min: number;
  #max: number;

  constructor(clock: Clock<unknown>, start: number) {
    this.#clock = clock;
    this.#value = this.#min = this.#max = start;
    this.#last = clock.now;
  }

  #catchUp(): void {
    const { now, warmUp } = this.#clock;
    if (warmUp !== this.#warmUp) {
      this.#warmUp = warmUp;
      this.#duration = this.#area = 0;
      this.#min = this.#max = this.#value;
    }
    const from = Math.max(this.#last, warmUp);
    if (now > from) {
      this.#area += this.#value * (now - from);
      this.#duration += now - from;
    }
    this.#last = now;
  }

  /** Sets the value with no check. */
  moveTo(value: number): void {
    this.#catchUp();
    this.#value = value;
    // A value that is replaced before any time has counted is no part of the statistics.
    if (this.#duration === 0) this.#min = this.#max = value;
    if (value < this.#min) this.#min = value;
    if (value > this.#max) this.#max = value;
  }

  get value(): number {
    return this.#value;
  }

  set value(value: number) {
    this.moveTo(this.#clock.check("level", "value", FINITE, value));
  }

  get mean(): number {
    this.#clock.checkWarm("mean");
    this.#catchUp();
    return this.#duration > 0 ? this.#area / this.#duration : this.#value;
  }

  get min(): number {
    this.#clock.checkWarm("min");
    this.#catchUp();
    return this.#min;
  }

  get max(): number {
    this.#clock.checkWarm("max");
    this.#catchUp();
    return this.#max;
  }
}
