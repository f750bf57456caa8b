import { checkNames, wrongType } from "../core/checks/arguments.js";
import { FINITE } from "../core/checks/rules.js";
import { Clock, isCallback } from "./clock.js";
import { type Level, Track } from "./level.js";
import { DURATION, type Handle, Process, type Steps } from "./process.js";
import { type Resource, Servers } from "./resource.js";
import { type Store, createStore } from "./store.js";

export interface World {
  readonly now: number;
  /** Starts a generator, or a generator function, at `now`. It first runs after the events that are due already. */
  start<Result>(process: Steps<Result> | (() => Steps<Result>)): Handle<Result>;
  /** Runs all events up to and at the time `until`, or until none is left. It can be called again. Statistics start at the time `warmUp`. */
  run(options?: { until?: number; warmUp?: number }): void;
  resource(options?: { capacity?: number }): Resource;
  store<Item = unknown>(): Store<Item>;
  level(start?: number): Level;
}

/** This many events at one time are taken to be a loop that never waits. */
const MOST_AT_ONCE = 5e6;

/** Marks a generator that a world runs. Two processes that shared one would cut each other's waits short. */
const STARTED = Symbol("started");

function stepsOf(clock: Clock<Process>, given: unknown): Steps<unknown> {
  const steps = typeof given === "function" ? given() : given;
  if (typeof steps?.throw === "function" && steps[Symbol.iterator]) {
    if (steps[STARTED])
      throw new Error(`${clock.at("start")}: this generator has been started; call its function again for another`);
    steps[STARTED] = true;
    return steps;
  }
  // The promise of an async function is refused, so its rejection must not end the program.
  if (steps instanceof Promise) steps.catch(() => undefined);
  if (steps instanceof Promise || steps?.[Symbol.asyncIterator])
    throw new TypeError(
      `${clock.at("start")}: a process cannot be async; write it as function*, with yield in place of await`,
    );
  throw wrongType(clock.at("start"), "process", "a generator or a generator function, written as function*", given);
}

function runUntil(clock: Clock<Process>, until: number): void {
  const { due } = clock;
  for (let next, atOnce = 0; (next = due.first) && next.key <= until;) {
    if (next.key > clock.now) atOnce = 0;
    if (++atOnce > MOST_AT_ONCE)
      throw new RangeError(
        `${clock.at("run")}: time has not advanced in ${MOST_AT_ONCE} events; a loop must yield a delay above 0`,
      );
    due.remove(next);
    clock.now = next.key;
    (clock.active = next.owner).resume();
  }
}

class OwnWorld implements World {
  readonly #clock = new Clock<Process>();

  constructor() {
    this.start = this.start.bind(this);
    this.run = this.run.bind(this);
    this.resource = this.resource.bind(this);
    this.store = this.store.bind(this);
    this.level = this.level.bind(this);
  }

  get now(): number {
    return this.#clock.now;
  }

  start<Result>(given: Steps<Result> | (() => Steps<Result>), extra?: unknown, list?: unknown): Handle<Result> {
    if (typeof given === "function" || !isCallback(given, extra, list))
      this.#clock.checkNoMore(
        "start",
        extra,
        "it passes no arguments on; write start(process(…)), and yield a delay to begin later",
      );
    const process = new Process(this.#clock, stepsOf(this.#clock, given) as Steps<Result>);
    process.wakeAt(this.now);
    return process;
  }

  run(options?: { until?: number; warmUp?: number }, extra?: unknown): void {
    this.#clock.checkNoMore("run", extra, "it takes only { until, warmUp }");
    const clock = this.#clock,
      { until = Infinity, warmUp = clock.warmUp } = checkNames("run", ["until", "warmUp"], options),
      fromNow = { ...DURATION, min: clock.now };
    if (clock.active)
      throw new Error(`${clock.at("run")}: a process cannot run its own world; yield a delay to let time pass`);
    clock.check("run", "until", fromNow, until);
    if (warmUp !== clock.warmUp) clock.warmUp = clock.check("run", "warmUp", { ...fromNow, max: FINITE.max }, warmUp);
    try {
      runUntil(clock, until);
    } finally {
      clock.active = undefined;
    }
    if (until < Infinity) clock.now = until;
  }

  resource(options?: { capacity?: number }, extra?: unknown): Resource {
    this.#clock.checkNoMore("resource", extra, "it takes only { capacity }");
    const { capacity = 1 } = checkNames("resource", ["capacity"], options);
    return new Servers(this.#clock, capacity);
  }

  store<Item>(extra?: unknown): Store<Item> {
    this.#clock.checkNoMore("store", extra, "it takes no options; a store starts empty, and has no limit");
    return createStore(this.#clock);
  }

  level(start = 0, extra?: unknown): Level {
    this.#clock.checkNoMore("level", extra, "it takes only its first value, and has no limits");
    return new Track(this.#clock, this.#clock.check("level", "start", FINITE, start));
  }
}

/**
 * A system of processes, queues and stocks, whose time jumps from one event to the next.
 * @example const world = createWorld(); world.start(function* () { yield 5; }); world.run(); world.now; // 5
 */
export function createWorld(): World;
export function createWorld(extra?: unknown): World {
  if (extra !== undefined)
    throw new TypeError("createWorld: it takes no options; time starts at 0, and run takes { until, warmUp }");
  return new OwnWorld();
}
