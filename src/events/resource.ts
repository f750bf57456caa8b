// Servers with one queue.

import { checkNames } from "../core/checks/arguments.js";
import { END, rule } from "../core/checks/rules.js";
import type { Clock } from "./clock.js";
import { Heap } from "./heap.js";
import { Track } from "./level.js";
import { DURATION, type Process, type Wait, Waitable } from "./process.js";

export interface Resource {
  /** Yield it to join the queue. It answers true once it is granted, and false if `patience` runs out first. A lower priority goes first. */
  request(options?: { priority?: number; patience?: number }): Wait<boolean>;
  /** Gives back a unit that the running process holds. */
  release(): void;
  /** It can be set. Lowering it lets those in service finish. */
  capacity: number;
  readonly busy: number;
  readonly waiting: number;
  /** The requests that were made after the warm-up, and those of them whose patience ran out. */
  readonly requested: number;
  readonly abandoned: number;
  /**
   * The mean wait of those that were granted. If none of them had to wait, those still in the queue count too, with
   * their waits so far; and if none was granted, so do those that gave up.
   */
  readonly meanWait: number;
  /** The mean length of the queue over time. */
  readonly meanWaiting: number;
  /** The share of the units' time in which they were busy, or 0 if there were none. */
  readonly utilization: number;
}

const CAPACITY = rule(
  "a whole number of 0 or more, or Infinity",
  (x) => x >= 0 && Math.floor(x) === x,
  0,
  Infinity,
  true,
);
const OPTIONS = ["priority", "patience"];

/** The counts of the requests that were made from one warm-up on. */
class Counts {
  requested = 0;
  abandoned = 0;
  granted = 0;
  /** The total waits of those that were granted, and of those that gave up. */
  waited = 0;
  waitedInVain = 0;

  constructor(readonly warmUp: number) {}
}

class Request extends Waitable<boolean> {
  constructor(
    readonly clock: Clock<Process>,
    readonly servers: Servers,
    readonly priority: number,
    readonly patience: number,
  ) {
    super();
  }

  enter(process: Process): void {
    this.servers.enter(process, this);
  }

  withdraw(process: Process): void {
    this.servers.withdraw(process);
  }

  leave(process: Process): boolean {
    return this.servers.leave(process);
  }
}

/** A process that has been granted a unit is out of the queue, and holds the unit once its turn comes. */
export class Servers implements Resource {
  readonly #clock: Clock<Process>;
  readonly #queue = new Heap<Process>();
  readonly #plain: Request;
  readonly #busy: Track;
  readonly #waiting: Track;
  /** The capacity, or the units in service if those are more. */
  readonly #present: Track;
  #capacity: number;
  #counts = new Counts(0);

  constructor(clock: Clock<Process>, capacity: unknown) {
    this.#clock = clock;
    this.#capacity = clock.check("resource", "capacity", CAPACITY, capacity);
    this.#plain = new Request(clock, this, 0, Infinity);
    [this.#busy, this.#waiting, this.#present] = [0, 0, this.#capacity].map((start) => new Track(clock, start));
    this.request = this.request.bind(this);
    this.release = this.release.bind(this);
  }

  request(options?: { priority?: number; patience?: number }, extra?: unknown): Wait<boolean> {
    this.#clock.checkNoMore("request", extra, "it takes only { priority, patience }; request each unit by itself");
    if (options === undefined) return this.#plain;
    const clock = this.#clock,
      { priority = 0, patience = Infinity } = checkNames("request", OPTIONS, options);
    return new Request(
      clock,
      this,
      clock.check("request", "priority", END, priority),
      clock.check("request", "patience", DURATION, patience),
    );
  }

  #current(): Counts {
    const { warmUp } = this.#clock;
    return this.#counts.warmUp === warmUp ? this.#counts : (this.#counts = new Counts(warmUp));
  }

  /** Grants as many requests as there is room for, beside so many units in service. */
  #serve(busy: number): void {
    for (let next; busy < this.#capacity && (next = this.#queue.first); busy++) {
      this.#queue.remove(next);
      next.owner.wakeAt(this.#clock.now);
    }
    const present = Math.max(busy, this.#capacity);
    if (busy !== this.#busy.value) this.#busy.moveTo(busy);
    if (present !== this.#present.value) this.#present.moveTo(present);
    if (this.#queue.size !== this.#waiting.value) this.#waiting.moveTo(this.#queue.size);
  }

  enter(process: Process, { priority, patience }: Request): void {
    const { now, warmUp } = this.#clock;
    // Its ticket is the counts that it is among.
    process.ticket = now >= warmUp ? this.#current() : undefined;
    if (now >= warmUp) this.#counts.requested++;
    this.#queue.add(process.place, priority);
    if (this.busy >= this.#capacity) process.wakeAt(now + patience);
    this.#serve(this.busy);
  }

  withdraw(process: Process): void {
    const wasGranted = process.place.index < 0;
    this.#queue.remove(process.place);
    this.#serve(this.busy - Number(wasGranted));
  }

  leave(process: Process): boolean {
    const counts = process.ticket as Counts | undefined;
    if (process.place.index >= 0) {
      this.withdraw(process);
      if (counts) {
        counts.abandoned++;
        counts.waitedInVain += this.#clock.now - process.since;
      }
      return false;
    }
    process.hold(this);
    if (counts) {
      counts.granted++;
      counts.waited += this.#clock.now - process.since;
    }
    return true;
  }

  release(extra?: unknown): void {
    this.#clock.checkNoMore("release", extra, "it takes no arguments; call it once for each unit");
    if (!this.#clock.active?.giveBack(this)) {
      const fault =
        this.busy === 0 ? "nobody holds this resource" : "only a process that holds this resource can release it";
      throw new Error(`${this.#clock.at("release")}: ${fault}; yield a request first, and check that it answered true`);
    }
    this.#serve(this.busy - 1);
  }

  get capacity(): number {
    return this.#capacity;
  }

  set capacity(capacity: number) {
    this.#capacity = this.#clock.check("resource", "capacity", CAPACITY, capacity);
    this.#serve(this.busy);
  }

  get busy(): number {
    return this.#busy.value;
  }

  get waiting(): number {
    return this.#queue.size;
  }

  get requested(): number {
    this.#clock.checkWarm("requested");
    return this.#current().requested;
  }

  get abandoned(): number {
    this.#clock.checkWarm("abandoned");
    return this.#current().abandoned;
  }

  get meanWait(): number {
    this.#clock.checkWarm("meanWait");
    const { granted, waited, abandoned, waitedInVain } = this.#current();
    if (waited > 0) return waited / granted;
    // A queue that never moves must not pass for one with no wait.
    const soFar = this.#queue.owners.reduce((sum, { since }) => sum + (this.#clock.now - since), 0);
    if (granted > 0) return soFar / (granted + this.waiting);
    return (soFar + waitedInVain) / (this.waiting + abandoned) || 0;
  }

  get meanWaiting(): number {
    this.#clock.checkWarm("meanWaiting");
    return this.#waiting.mean;
  }

  get utilization(): number {
    this.#clock.checkWarm("utilization");
    return this.#busy.mean / this.#present.mean || 0;
  }
}
