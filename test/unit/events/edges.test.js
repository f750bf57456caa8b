// Arguments that have no use, statistics with little to go on, and processes that hold much.

import fc from "fast-check";
import { createWorld } from "variates/events";
import { describe, expect, test } from "vitest";

function* idle() {}

/** Callers arrive at the given times, and keep the desk for `service`. */
function queueOf({ capacity, arrivals, service = 1, patience }) {
  const world = createWorld();
  const desk = world.resource({ capacity });
  for (const time of arrivals)
    world.start(function* () {
      yield time;
      if (!(yield* desk.request({ patience }))) return;
      yield service;
      desk.release();
    });
  return { world, desk };
}

test.each([
  [(world) => world.store().get({ patience: 5 }), "get at time 0: it takes no arguments"],
  [(world) => world.store().get((item) => item > 1), "get at time 0: it takes no arguments"],
  [(world) => world.store().put("a", { priority: 1 }), "put at time 0: it takes one item"],
  [(world) => world.store().put(0, 1, [2, 3]), "put at time 0: it takes one item"],
  [(world) => world.resource().request({}, 2), "request at time 0: it takes only { priority, patience }"],
  [(world) => world.resource().request(undefined, 2), "request at time 0: it takes only"],
  [(world) => world.resource().release(2), "release at time 0: it takes no arguments"],
  [(world) => world.resource({}, "desk"), "resource at time 0: it takes only { capacity }"],
  [(world) => world.level(0, { max: 9 }), "level at time 0: it takes only its first value"],
  [(world) => world.start(idle(), 5), "start at time 0: it passes no arguments on"],
  [(world) => world.start(idle).interrupt("late", 5), "interrupt at time 0: it takes only a reason"],
  [(world) => world.run({ until: 9 }, { warmUp: 3 }), "run at time 0: it takes only { until, warmUp }"],
  [() => createWorld({ warmUp: 3 }), "createWorld: it takes no options"],
])("unused argument %# is an error", (call, message) => expect(() => call(createWorld())).toThrow(message));

test("put and start can be an array's callbacks", () => {
  const world = createWorld();
  const store = world.store();
  const taken = [];
  function* taker() {
    taken.push(yield store.get());
  }
  ["a", "b"].forEach(store.put);
  [taker(), taker()].forEach(world.start, world);
  world.run();
  expect(taken).toEqual(["a", "b"]);
});

describe("the warm-up", () => {
  test.each([{ until: 60, warmUp: 480 }, { warmUp: 480 }])("has no statistics, after a run of %o", (options) => {
    const { world, desk } = queueOf({ capacity: 0, arrivals: [0, 60] });
    const stock = world.level(3);
    world.run(options);
    const message = "at time 60: statistics start at the end of the warm-up, at time 480";
    for (const name of ["requested", "abandoned", "meanWait", "meanWaiting", "utilization"])
      expect(() => desk[name]).toThrow(`${name} ${message}`);
    for (const name of ["mean", "min", "max"]) expect(() => stock[name]).toThrow(`${name} ${message}`);
    expect([desk.waiting, desk.busy, stock.value]).toEqual([2, 0, 3]);
    world.run({ until: 480 });
    expect([desk.requested, desk.meanWait, desk.meanWaiting, stock.mean]).toEqual([0, 450, 2, 3]);
  });

  test("leaves a level with the values that it had after it", () => {
    const steps = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 6, maxLength: 6 });
    fc.assert(
      fc.property(steps, fc.integer({ min: 0, max: 5 }), (values, warmUp) => {
        const world = createWorld();
        const stock = world.level(99);
        world.start(function* () {
          for (const value of values) {
            stock.value = value;
            yield 1;
          }
        });
        world.run({ warmUp });
        const kept = values.slice(warmUp);
        const mean = kept.reduce((sum, x) => sum + x) / kept.length;
        expect([stock.min, stock.max, stock.mean]).toEqual([Math.min(...kept), Math.max(...kept), mean]);
      }),
      { seed: 1 },
    );
  });
});

test.each([
  ["nobody is served", { capacity: 0 }, (10 + 8 + 6) / 3],
  ["all give up", { capacity: 0, patience: 3 }, 3],
  ["one has given up", { capacity: 0, patience: 9 }, (9 + 8 + 6) / 3],
  ["the first never leaves", { capacity: 1, service: Infinity }, (0 + 8 + 6) / 3],
  ["the queue moves", { capacity: 1, service: 7 }, (0 + 5) / 2],
  ["all are served at once", { capacity: 3 }, 0],
])("the mean wait where %s", (_, settings, expected) => {
  const { world, desk } = queueOf({ arrivals: [0, 2, 4], ...settings });
  world.run({ until: 10 });
  expect(desk.meanWait).toBe(expected);
});

test("a process can release just the units that it holds, in any order", () => {
  const actions = fc.array(fc.tuple(fc.boolean(), fc.nat(2)), { maxLength: 30, size: "max" });
  fc.assert(
    fc.property(actions, (script) => {
      const world = createWorld();
      const held = [0, 0, 0];
      const pools = held.map(() => world.resource({ capacity: Infinity }));
      world.start(function* () {
        for (const [takes, i] of script) {
          if (takes) yield pools[i].request();
          else if (held[i] > 0) pools[i].release();
          else expect(() => pools[i].release()).toThrow("nobody holds this resource");
          held[i] = Math.max(held[i] + (takes ? 1 : -1), 0);
        }
      });
      let fault = "";
      try {
        world.run();
      } catch ({ message }) {
        fault = message;
      }
      expect(fault).toMatch(held.some(Boolean) ? /ended while it held a resource/ : /^$/);
      expect(pools.map(({ busy }) => busy)).toEqual(held);
    }),
    { seed: 1, numRuns: 300 },
  );
});
