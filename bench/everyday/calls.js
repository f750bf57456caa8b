// One draw in a trial's loop, as a multiple of `draw.normal` in the same run. Each is timed in a process of its own.

import { figure } from "../report.js";
import { withD3 } from "./d3.js";
import { inProcess } from "./index.js";

const DRAWS = 200;

/** A call, and the most normals that it may cost plain and compiled. "d3" stands for what d3-random takes. */
const CALLS = [
  ["draw.normal()"],
  ["draw.integers({ min: 1, max: 6 })", 2, 1.5],
  ["draw.integers({ min: 0, max: i })", 4, 2],
  ["draw.poisson({ lambda: 7 })", 2, 2],
  ["draw.binomial({ n: 100, p: 0.3 })", 2, 10],
  ["draw.binomial({ n: 20, p: 0.3 })", 2, 10],
  ["draw.gamma({ shape: 2.5 })", 2],
  ["draw.pert({ min: 1, mode: 2, max: 5 })", 2],
  ["draw.logNormal({ mu: i & 7, sigma: 0.5 })", 2],
  ["draw.choice(ITEMS)", 2],
  ["draw.choice(ITEMS, WEIGHTS)", 2],
  ["draw.gamma({ shape: 1 + draw.uniform() })", "d3"],
  ["draw.poisson({ lambda: 30 * draw.uniform() })", "d3"],
  ["draw.binomial({ n: 50, p: draw.uniform() })", "d3"],
];

function trialOf(call) {
  return `function make() {
    const ITEMS = [3, 1, 4, 1, 5], WEIGHTS = [1, 2, 3, 2, 1];
    function trial(draw) {
      let sum = 0;
      for (let i = 0; i < ${DRAWS}; i++) sum += ${call};
      return sum;
    }
    return { trial, ITEMS, WEIGHTS };
  }`;
}

export function runCalls(pattern, rounds) {
  const chosen = CALLS.filter(([call]) => pattern.test(`call: ${call}`));
  if (chosen.length === 0) return [];
  const timeOf = (way, call) =>
    Math.min(...Array.from({ length: rounds }, () => inProcess(way, trialOf(call), withD3(trialOf(call))).time)) /
    DRAWS;
  const timesOf = (call) => [timeOf("plain", call), timeOf("compiled", call)],
    normals = timesOf(CALLS[0][0]);
  return chosen.map(([call, ...limits]) => {
    const times = call === CALLS[0][0] ? normals : timesOf(call);
    const cells = times.map((time, i) => {
      const most = limits[i] === "d3" ? timeOf("d3-random", call) : limits[i] * normals[i],
        verdict = most
          ? `${time <= most ? "met:" : "MISSES"} ${limits[i] === "d3" ? `d3-random's ${figure(most)}` : limits[i]}`
          : "";
      return `${["plain", "compiled"][i]} ${figure(time)}, ${figure(time / normals[i])} normals; ${verdict}`.padEnd(50);
    });
    console.log(`call: ${call}`.padEnd(54), ...cells);
    return { call, times };
  });
}
