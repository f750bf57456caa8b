// A queue at five servers, beside SimPy. conda-forge has it as `simpy`; set SIMPY_PYTHON if that is not in `python3`.

import { spawnSync } from "node:child_process";
import * as v from "variates";
import { createWorld } from "variates/events";

const UNTIL = 25000;
const RUNS = 5;

const PYTHON = `
import random, time, simpy
def run():
    env, waits = simpy.Environment(), []
    desk = simpy.Resource(env, 5)
    def customer():
        since = env.now
        with desk.request() as request:
            yield request
            waits.append(env.now - since)
            yield env.timeout(random.expovariate(1))
    def arrivals():
        while True:
            yield env.timeout(random.expovariate(4))
            env.process(customer())
    env.process(arrivals())
    start = time.perf_counter()
    env.run(until=${UNTIL})
    return time.perf_counter() - start, sum(waits) / len(waits)
print(*min(run() for _ in range(${RUNS})))
`;

function run(seed) {
  const draw = v.createDraw(v.createRng(seed)),
    world = createWorld(),
    desk = world.resource({ capacity: 5 });
  function* customer() {
    yield desk.request();
    yield draw.exponential();
    desk.release();
  }
  world.start(function* () {
    for (;;) {
      yield draw.exponential({ rate: 4 });
      world.start(customer);
    }
  });
  const start = performance.now();
  world.run({ until: UNTIL });
  return [(performance.now() - start) / 1000, desk.meanWait];
}

export default [
  {
    name: "events over SimPy: a queue at five servers",
    atLeast: 10,
    run() {
      const { status, stdout } = spawnSync(process.env.SIMPY_PYTHON ?? "python3", ["-c", PYTHON], { encoding: "utf8" });
      if (status !== 0) return void console.log("SimPy is missing, so its row is skipped.");
      const [peerSeconds, peerWait] = stdout.split(" ").map(Number),
        [seconds, wait] = Array.from({ length: RUNS }, (_, seed) => run(seed)).sort((a, b) => a[0] - b[0])[0];
      if (Math.abs(wait / peerWait - 1) > 0.3) throw new Error(`the mean waits disagree: ${wait} and ${peerWait}`);
      return peerSeconds / seconds;
    },
  },
];
