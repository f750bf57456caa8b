// Random scripts, whose whole-number times tie all the time, beside a naive model of the same rules.

import fc from "fast-check";
import { createWorld } from "variates/events";
import { expect, test } from "vitest";
import { expectClose } from "../../support/stats.js";

const small = (max) => fc.integer({ min: 0, max });
const action = fc.oneof(
  fc.tuple(fc.constant("wait"), small(3)),
  { weight: 3, arbitrary: fc.tuple(fc.constant("use"), small(2), fc.constantFrom(0, 1, 2, Infinity), small(3)) },
  fc.tuple(fc.constantFrom("interrupt", "join"), small(7)),
  fc.tuple(fc.constant("capacity"), small(3)),
  fc.tuple(fc.constantFrom("put", "get", "start")),
);
const scripts = fc.array(fc.array(action, { maxLength: 6 }), { minLength: 2, maxLength: 8 });
const END = 60;

/** Runs the scripts in a world or in its model, which have the same methods. */
function play(world, all, stops) {
  const log = [],
    desk = world.resource({ capacity: 1 }),
    shelf = world.store();
  let items = 0;
  function* act(id, [name, a, b, c]) {
    if (name === "wait") yield a;
    if (name === "interrupt") handles[a % handles.length].interrupt(id);
    if (name === "capacity") desk.capacity = a;
    if (name === "put") shelf.put(items++);
    if (name === "start") handles.push(world.start(follow(handles.length, [["use", 1, 2, 1]])));
    if (name === "get") return yield shelf.get();
    if (name === "join" && a % handles.length !== id) return yield handles[a % handles.length];
    if (name !== "use" || !(yield desk.request({ priority: a, patience: b }))) return false;
    try {
      yield c;
    } finally {
      desk.release();
    }
    return true;
  }
  function* follow(id, script) {
    for (const each of script) {
      try {
        log.push([id, each[0], yield* act(id, each), world.now, desk.busy, desk.waiting]);
      } catch (reason) {
        log.push([id, "interrupted", reason, world.now, desk.busy, desk.waiting]);
      }
    }
    return id;
  }
  const handles = all.map((script, id) => world.start(follow(id, script)));
  for (const until of stops) world.run({ until, warmUp: 2 });
  return { log, figures: [desk.requested, desk.abandoned, desk.meanWait, desk.meanWaiting, desk.utilization] };
}

/** Lists that are searched and filtered, and statistics that are added up for each unit of time. */
function naiveWorld() {
  let due = [],
    queue = [],
    getters = [],
    joiners = [];
  const items = [],
    waits = [],
    vainWaits = [],
    sums = { waiting: 0, busy: 0, present: 0 },
    without = (list, process) => list.filter((entry) => entry.process !== process);
  const wake = (process, time = world.now) => (due = [...without(due, process), { process, time }]);
  let capacity = 1;
  const desk = {
    busy: 0,
    requested: 0,
    abandoned: 0,
    request: (options) => ({ kind: "request", ...options }),
    release: () => (desk.busy--, serve()),
    set capacity(value) {
      capacity = value;
      serve();
    },
    get waiting() {
      return queue.length;
    },
  };
  let promised = 0;
  function serve() {
    for (queue.sort((a, b) => a.priority - b.priority); desk.busy < capacity && queue.length > 0; desk.busy++)
      wake(queue.shift().process);
    for (; promised < items.length && getters.length > 0; promised++) wake(getters.shift().process);
  }
  const isIn = (list, process) => list.some((entry) => entry.process === process);
  function interrupt(process, reason) {
    if (process.ended || process.reasons.push(reason) > 1 || !process.isWaiting) return;
    if (process.wait?.kind === "request" && !isIn(queue, process)) desk.busy--;
    if (process.wait?.kind === "get" && !isIn(getters, process)) promised--;
    [queue, getters, joiners] = [queue, getters, joiners].map((list) => without(list, process));
    process.wait = undefined;
    serve();
    wake(process);
  }
  function answerOf(process) {
    const { wait, since } = process;
    if (wait?.kind === "get") return (promised--, items.shift());
    if (wait?.kind !== "request") return wait?.result;
    const gaveUp = isIn(queue, process);
    queue = without(queue, process);
    if (since >= 2 && gaveUp) desk.abandoned++;
    if (since >= 2 && gaveUp) vainWaits.push(world.now - since);
    if (since >= 2 && !gaveUp) waits.push(world.now - since);
    return !gaveUp;
  }
  function resume(process) {
    const isInterrupted = process.isWaiting && process.reasons.length > 0,
      answer = answerOf(process);
    process.isWaiting = false;
    const { value, done } = isInterrupted ? process.steps.throw(process.reasons.shift()) : process.steps.next(answer);
    Object.assign(process, { wait: undefined, since: world.now, isWaiting: true, ended: done, result: value });
    if (done) return joiners.filter(({ target }) => target === process).forEach((entry) => wake(entry.process));
    if (process.reasons.length > 0) return wake(process);
    if (typeof value === "number") return wake(process, world.now + value);
    process.wait = value;
    if (value.kind === "get") getters.push({ process });
    else if (value.kind === "request") {
      queue.push({ process, priority: value.priority });
      desk.requested += world.now >= 2;
      wake(process, world.now + value.patience);
    } else if (value.ended) wake(process);
    else joiners.push({ process, target: value });
    serve();
  }
  const world = {
    now: 0,
    resource: () => desk,
    store: () => ({ put: (item) => (items.push(item), serve()), get: () => ({ kind: "get" }) }),
    start(steps) {
      const process = { steps, reasons: [], interrupt: (reason) => interrupt(process, reason) };
      wake(process);
      return process;
    },
    run() {
      for (; world.now < END; world.now++) {
        for (let next; (next = due.find(({ time }) => time === world.now)); resume(next.process))
          due = without(due, next.process);
        if (world.now < 2) continue;
        sums.waiting += queue.length;
        sums.busy += desk.busy;
        sums.present += Math.max(capacity, desk.busy);
      }
      if (!waits.some((wait) => wait > 0))
        waits.push(...(waits.length > 0 ? [] : vainWaits), ...queue.map(({ process }) => END - process.since));
      desk.meanWait = waits.reduce((sum, wait) => sum + wait, 0) / waits.length || 0;
      desk.meanWaiting = sums.waiting / (END - 2);
      desk.utilization = sums.busy / sums.present || 0;
    },
  };
  return world;
}

test("a world does what the naive model does, in one run or frame by frame", () => {
  const property = fc.property(scripts, fc.array(small(40), { maxLength: 4 }), (all, frames) => {
    const expected = play(naiveWorld(), all, [END]),
      actual = play(createWorld(), all, [...frames.map((frame) => frame / 4).sort((a, b) => a - b), END]);
    expect(actual.log).toEqual(expected.log);
    expectClose(actual.figures, expected.figures, 1e-12);
  });
  fc.assert(property, { seed: 8, numRuns: 3000 });
});
