import { execFileSync } from "node:child_process";
import * as v from "variates";
import { createWorld } from "variates/events";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../support/consumer.js";
import { expectClose } from "../../support/stats.js";

const sumOver = (count, term) => Array.from({ length: count }, (_, k) => term(k)).reduce((sum, x) => sum + x, 0);

/** The stationary chances of a birth and death chain, as a function that gives the mean of anything. */
function stationary(count, birth, death) {
  const weights = [1];
  for (let k = 1; k < count; k++) weights.push((weights[k - 1] * birth(k - 1)) / death(k));
  return (value) => sumOver(count, (k) => weights[k] * value(k)) / sumOver(count, (k) => weights[k]);
}

/** Each figure's mean over 40 runs must be within 4 standard errors of its truth, and that error within 5% of it. */
function expectMeans(trial, truths) {
  const { summary } = v.simulate(v.simulation(trial), { n: 40, rng: v.createRng(1) });
  for (const [name, truth] of Object.entries(truths)) {
    expect(Math.abs(summary[name].mean - truth), name).toBeLessThan(4 * summary[name].standardError);
    expect(summary[name].standardError, name).toBeLessThan(0.05 * truth);
  }
}

function queueOf(draw, { capacity, rate, service, options = () => undefined, onGrant }) {
  const world = createWorld(),
    desk = world.resource({ capacity });
  function* customer() {
    const [asked, since] = [options(), world.now];
    if (!(yield* desk.request(asked))) return;
    if (since >= 200) onGrant?.(asked, world.now - since);
    yield service();
    desk.release();
  }
  world.start(function* () {
    for (;;) {
      yield draw.exponential({ rate });
      world.start(customer);
    }
  });
  world.run({ until: 3200, warmUp: 200 });
  const { meanWait, meanWaiting, utilization, abandoned, requested } = desk;
  return {
    meanWait,
    meanWaiting,
    utilization,
    lost: abandoned / requested,
    little: (meanWait * requested) / 3000 / meanWaiting,
  };
}

describe("closed forms", () => {
  test("Erlang C, and Little's law", () => {
    const waiting = stationary(
      400,
      () => 4,
      (k) => Math.min(k, 5),
    )((k) => Math.max(k - 5, 0));
    expectMeans((draw) => queueOf(draw, { capacity: 5, rate: 4, service: () => draw.exponential() }), {
      meanWaiting: waiting,
      meanWait: waiting / 4,
      utilization: 0.8,
      little: 1,
    });
  });

  test("Erlang A", () => {
    const waiting = stationary(
      200,
      () => 4,
      (k) => Math.min(k, 3) + Math.max(k - 3, 0) / 2,
    )((k) => Math.max(k - 3, 0));
    expectMeans(
      (draw) =>
        queueOf(draw, {
          capacity: 3,
          rate: 4,
          service: () => draw.exponential(),
          options: () => ({ patience: draw.exponential({ scale: 2 }) }),
        }),
      { meanWaiting: waiting, lost: waiting / 2 / 4 },
    );
  });

  test("Pollaczek and Khinchine, and Cobham's priorities", () => {
    const residual = (0.7 * 1.5) / 2;
    function trial(draw) {
      const waits = [[], []],
        { meanWait } = queueOf(draw, {
          capacity: 1,
          rate: 0.7,
          service: () => draw.gamma({ shape: 2, scale: 0.5 }),
          options: () => ({ priority: draw.bernoulli({ p: 4 / 7 }) }),
          onGrant: ({ priority }, wait) => waits[priority].push(wait),
        });
      return { meanWait, urgent: v.summarize(waits[0]).mean, other: v.summarize(waits[1]).mean };
    }
    expectMeans(trial, { meanWait: residual / 0.3, urgent: residual / 0.7, other: residual / (0.7 * 0.3) });
  });

  test("machine repair", () => {
    function trial(draw) {
      const world = createWorld(),
        crew = world.resource({ capacity: 2 }),
        running = world.level(8);
      function* machine() {
        for (;;) {
          yield draw.exponential({ scale: 4 });
          running.value--;
          yield crew.request();
          yield draw.exponential();
          crew.release();
          running.value++;
        }
      }
      for (let i = 0; i < 8; i++) world.start(machine);
      world.run({ until: 2000, warmUp: 50 });
      return { running: running.mean, utilization: crew.utilization };
    }
    const meanOf = stationary(
      9,
      (k) => (8 - k) / 4,
      (k) => Math.min(k, 2),
    );
    expectMeans(trial, { running: meanOf((k) => 8 - k), utilization: meanOf((k) => Math.min(k, 2) / 2) });
  });
});

test("statistics start at the warm-up, and have plain values before anything is seen", () => {
  const world = createWorld(),
    desk = world.resource(),
    stock = world.level(9);
  expect([desk.meanWait, desk.meanWaiting, desk.utilization, stock.mean, stock.min]).toEqual([0, 0, 0, 9, 9]);
  world.start(function* () {
    for (const value of [100, 4, 2, 6]) {
      stock.value = value;
      yield 2;
    }
  });
  world.run({ until: 1, warmUp: 3 });
  expect(() => stock.mean).toThrow("statistics start at the end of the warm-up");
  world.run();
  expectClose([world.now, stock.mean, stock.min, stock.max], [8, (4 + 4 + 12) / 5, 2, 6], 1e-15);
  world.run({ until: 10, warmUp: 8 });
  expect([stock.mean, stock.min]).toEqual([6, 6]);
});

test.each([
  [
    function* () {
      yield -1;
    },
    "run at time 3: a delay must be a number of 0 or more, got -1",
  ],
  [
    function* () {
      yield NaN;
    },
    "a delay must be a number of 0 or more, got NaN",
  ],
  [
    function* () {
      yield "soon";
    },
    'run at time 3: a process must yield a delay, a request, a get or another process, got "soon"',
  ],
  [
    function* () {
      yield (function* () {})();
    },
    "got a generator; use yield*",
  ],
  [
    function* (_, desk) {
      yield desk.release();
    },
    "release at time 3: nobody holds this resource",
  ],
  [
    function* (_, desk) {
      yield desk.request();
    },
    "run at time 3: a process ended while it held a resource",
  ],
  [
    function* (_, desk) {
      yield desk.request({ patience: -1 });
    },
    "request at time 3: patience must be a number of 0 or more",
  ],
  [
    function* (_, desk) {
      yield (desk.capacity = 0.5);
    },
    "resource at time 3: capacity must be a whole number",
  ],
  [
    function* (world) {
      yield world.start(async () => {});
    },
    "start at time 3: a process cannot be async",
  ],
  [
    function* (world) {
      yield world.start(async function* () {});
    },
    "start at time 3: a process cannot be async",
  ],
  [
    function* (world) {
      yield world.start(() => 1);
    },
    "process must be a generator or a generator function",
  ],
  [
    function* (world) {
      const steps = (function* () {})();
      world.start(steps);
      yield world.start(steps);
    },
    "start at time 3: this generator has been started",
  ],
  [
    function* (world) {
      yield world.start(function* () {}, 7);
    },
    "start at time 3: it passes no arguments on",
  ],
  [
    function* (world) {
      yield world.store({ capacity: 3 }).get();
    },
    "store at time 3: it takes no options",
  ],
  [
    function* (world) {
      yield world.run();
    },
    "run at time 3: a process cannot run its own world",
  ],
  [
    function* () {
      yield createWorld().store().get();
    },
    "cannot wait for something of another world",
  ],
  [
    function* () {
      for (;;) yield 0;
    },
    "run at time 3: time has not advanced",
  ],
  [
    function* (world, desk) {
      yield desk.request();
      yield world.start(function* () {
        yield desk.release();
      });
    },
    "only a process that holds",
  ],
])("fault %# gives the time", (process, message) => {
  const world = createWorld();
  world.run({ until: 3 });
  world.start(process(world, world.resource()));
  expect(() => world.run()).toThrow(message);
});

test("an exception comes back with its cause, and time never goes back", () => {
  const world = createWorld(),
    reason = new Error("stop"),
    sleeper = world.start(function* () {
      yield Infinity;
    });
  world.run({ until: 5 });
  sleeper.interrupt(reason);
  expect(() => world.run()).toThrow(
    expect.objectContaining({ message: "run at time 5: a process threw: stop", cause: reason }),
  );
  expect(() => world.run({ until: 4 })).toThrow("until must be at least 5, got 4");
  expect(() => world.run({ warmUp: 4 })).toThrow("warmUp must be at least 5, got 4");
});

test("waits that are cut short leave nothing behind", () => {
  const code = `import { createWorld } from "variates/events";
    const world = createWorld(), shut = world.resource({ capacity: 0 }), open = world.resource(), shelf = world.store();
    const forever = world.start(function* () { yield Infinity; });
    function* sleeper(wait) { try { yield wait; } catch {} }
    world.start(function* () {
      for (;;) {
        const sleepers = [1e9, shut.request({ patience: 1e9 }), shelf.get(), forever].map((wait) => world.start(sleeper(wait)));
        yield shut.request({ patience: 1 });
        yield open.request({ patience: 1e9 });
        open.release();
        for (const each of sleepers) each.interrupt();
      }
    });
    world.run({ until: 4e5 });
    console.log(shut.abandoned);`;
  const flags = ["--max-old-space-size=24", "--input-type=module", "-e", code];
  expect(execFileSync(process.execPath, flags, { cwd: ROOT, encoding: "utf8" })).toBe("400000\n");
});
