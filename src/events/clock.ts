// The time, the processes that are due, and the errors that give the time.

import { type Rule, obeys, ruleError } from "../core/checks/arguments.js";
import { Heap } from "./heap.js";

/** Whether a call has the three arguments of an array's callback, as in `items.forEach(store.put)`. */
export function isCallback(item: unknown, index: unknown, list: unknown): boolean {
  return (
    typeof index === "number" && typeof list === "object" && list !== null && Object.is(Reflect.get(list, index), item)
  );
}

export class Clock<Process> {
  now = 0;
  /** Statistics count from this time on. */
  warmUp = 0;
  readonly due = new Heap<Process>();
  /** The process whose code is running. */
  active: Process | undefined;

  /** What an error's message starts with. */
  at(call: string): string {
    return `${call} at time ${this.now}`;
  }

  check(call: string, name: string, rule: Rule, value: unknown): number {
    if (obeys(rule, value)) return value;
    throw ruleError(this.at(call), name, rule, value);
  }

  /** Refuses an argument that a call has no use for. `rule` says what it takes, and the way out. */
  checkNoMore(call: string, extra: unknown, rule: string): void {
    if (extra !== undefined) throw new TypeError(`${this.at(call)}: ${rule}`);
  }

  /** A statistic has no value before its time starts. */
  checkWarm(statistic: string): void {
    if (this.now < this.warmUp)
      throw new RangeError(
        `${this.at(statistic)}: statistics start at the end of the warm-up, at time ${this.warmUp}; run until a later time, or lower warmUp`,
      );
  }
}
