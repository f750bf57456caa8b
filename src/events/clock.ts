// The time, the processes that are due, and the errors that give the time.

import { type Rule, obeys, ruleError } from "../checks/arguments.js";
import { Heap } from "./heap.js";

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
}
