// A process is a generator, which yields what it waits for. It waits for one thing at a time, so it has one entry among those
// that are due, and one for any queue.

import { show } from "../core/checks/arguments.js";
import { rule } from "../core/checks/rules.js";
import type { Clock } from "./clock.js";
import { Entry, Heap } from "./heap.js";

declare const answer: unique symbol;

/** Something to wait for. `yield` gives its answer, and `yield*` gives the same with its type. */
export interface Wait<Answer> {
  [Symbol.iterator](): Iterator<Wait<Answer>, Answer, unknown>;
  /** It is never there. Without it, text would pass for a wait. */
  readonly [answer]: Answer;
}

/** What a process's generator function returns. */
export type Steps<Result = void> = Generator<number | Wait<unknown>, Result, unknown>;

/** A process that was started. To wait for it gives what it returned. */
export interface Handle<Result = void> extends Wait<Result> {
  /** Withdraws what it is waiting for, and throws `reason` into it. It does nothing once the process has ended. */
  interrupt(reason?: unknown): void;
}

export const DURATION = rule("a number of 0 or more", (x) => x >= 0, 0, Infinity);

export abstract class Waitable<Answer> implements Wait<Answer> {
  declare readonly [answer]: Answer;
  abstract readonly clock: Clock<Process>;

  /** Puts a process in line, or wakes it. */
  abstract enter(process: Process): void;

  /** Undoes that, for a process that may have been woken already. */
  abstract withdraw(process: Process): void;

  /** The answer, for a process whose turn has come. */
  abstract leave(process: Process): Answer;

  *[Symbol.iterator](): Iterator<Wait<Answer>, Answer, unknown> {
    return (yield this) as Answer;
  }
}

function adviceFor(yielded: unknown): string {
  if (yielded instanceof Promise) return "a promise; a process cannot await";
  const isGenerator = typeof (yielded as Partial<Steps> | undefined)?.next === "function";
  return isGenerator
    ? "a generator; use yield* to run it here, or world.start to run it beside this one"
    : show(yielded);
}

export class Process<Result = unknown> extends Waitable<Result> implements Handle<Result> {
  readonly alarm: Entry<Process> = new Entry(this);
  readonly place: Entry<Process> = new Entry(this);
  /** When its wait began, and what the thing that it waits for keeps about it. */
  since = 0;
  ticket: unknown;
  /** The resource of one unit that it holds, and the count of each resource's other units. Most hold one, and need no map. */
  #held: object | undefined;
  #alsoHeld: Map<object, number> | undefined;
  #awaited: Waitable<unknown> | undefined;
  #state: "new" | "waiting" | "running" | "ended" = "new";
  /** The reasons of the interrupts that it has yet to get, one for each yield. */
  #reasons: Heap<unknown> | undefined;
  #result: Result | undefined;
  #followers: Heap<Process> | undefined;

  constructor(
    readonly clock: Clock<Process>,
    readonly steps: Steps<Result>,
  ) {
    super();
  }

  /** Makes it due at a time, in place of any other. */
  wakeAt(time: number): void {
    this.clock.due.remove(this.alarm);
    if (time < Infinity) this.clock.due.add(this.alarm, time);
  }

  hold(resource: object): void {
    if (this.#held === undefined) {
      this.#held = resource;
      return;
    }
    this.#alsoHeld ??= new Map();
    this.#alsoHeld.set(resource, (this.#alsoHeld.get(resource) ?? 0) + 1);
  }

  /** It returns whether it held a unit to give back. */
  giveBack(resource: object): boolean {
    if (this.#held === resource) {
      this.#held = undefined;
      return true;
    }
    const units = this.#alsoHeld?.get(resource) ?? 0;
    if (units > 1) this.#alsoHeld?.set(resource, units - 1);
    else this.#alsoHeld?.delete(resource);
    return units > 0;
  }

  get #hasInterrupt(): boolean {
    return this.#reasons !== undefined && this.#reasons.size > 0;
  }

  interrupt(reason?: unknown, extra?: unknown): void {
    this.clock.checkNoMore("interrupt", extra, "it takes only a reason, and acts at once");
    if (this.#state === "ended") return;
    const isFirst = !this.#hasInterrupt;
    this.#reasons ??= new Heap();
    this.#reasons.add(new Entry(reason), 0);
    if (this.#state !== "waiting" || !isFirst) return;
    this.#awaited?.withdraw(this);
    this.#awaited = undefined;
    this.wakeAt(this.clock.now);
  }

  #step(): IteratorResult<unknown, Result> {
    const isInterrupted = this.#state === "waiting" && this.#hasInterrupt,
      given = this.#awaited?.leave(this);
    this.#awaited = undefined;
    this.#state = "running";
    try {
      return isInterrupted ? this.steps.throw(this.#reasons?.take()) : this.steps.next(given);
    } catch (cause) {
      this.#state = "ended";
      const reason = cause instanceof Error ? cause.message : show(cause);
      throw new Error(`${this.clock.at("run")}: a process threw: ${reason}`, { cause });
    }
  }

  /** Runs it up to its next wait. */
  resume(): void {
    const { clock } = this,
      { value, done } = this.#step();
    if (done) return this.#end(value);
    this.#state = "waiting";
    if (typeof value === "number") clock.check("run", "a delay", DURATION, value);
    else this.#checkAwaited(value);
    if (this.#hasInterrupt) return this.wakeAt(clock.now);
    if (typeof value === "number") return this.wakeAt(clock.now + value);
    this.since = clock.now;
    (this.#awaited = value as Waitable<unknown>).enter(this);
  }

  #checkAwaited(value: unknown): void {
    const { clock } = this;
    if (!(value instanceof Waitable))
      throw new TypeError(
        `${clock.at("run")}: a process must yield a delay, a request, a get or another process, got ${adviceFor(value)}`,
      );
    if (value === this) throw new RangeError(`${clock.at("run")}: a process cannot wait for itself`);
    if (value.clock !== clock)
      throw new RangeError(`${clock.at("run")}: a process cannot wait for something of another world`);
  }

  #end(result: Result): void {
    this.#state = "ended";
    this.#result = result;
    if (this.#held !== undefined || this.#alsoHeld?.size)
      throw new Error(
        `${this.clock.at("run")}: a process ended while it held a resource; release it, in a finally block if it can be interrupted`,
      );
    for (let next; (next = this.#followers?.first);) {
      this.withdraw(next.owner);
      next.owner.wakeAt(this.clock.now);
    }
  }

  enter(follower: Process): void {
    if (this.#state === "ended") follower.wakeAt(this.clock.now);
    else (this.#followers ??= new Heap()).add(follower.place, 0);
  }

  withdraw(follower: Process): void {
    this.#followers?.remove(follower.place);
  }

  leave(): Result {
    return this.#result as Result;
  }
}
