// Times one everyday trial in one way. It runs in a process or a page of its own, so that no other trial shapes V8's code.

import * as d3 from "d3-random";
import * as v from "variates";
import { compile } from "variates/compile";

const WARM_UP_MS = 250;
const TIMED_MS = 150;
/** A batch is whole blocks of a stream, and enough of them that a rare long trial is in each. */
const BLOCK = 2048;
const BATCH_MS = 20;

/** Gives a function that fills an array with trials. */
const WAYS = {
  plain: ({ trial }) => samplerOf(trial),
  compiled: ({ trial, ...names }) => samplerOf(compile(trial, names)),
  "d3-random": (_, d3Text) => {
    const trial = (0, eval)(d3Text)(d3);
    return (out) => {
      for (let i = 0; i < out.length; i++) out[i] = trial();
    };
  },
};

function samplerOf(trial) {
  const sampler = v.createRng(1).sampler(v.simulation(trial));
  return (out) => sampler.fill(out);
}

/** The median nanoseconds for a trial, and the results' mean with its standard error; or the reason why it cannot run that way. */
export function timeTrial(way, text, d3Text) {
  const summary = v.createSummary();
  let fill,
    out = new Float64Array(BLOCK);
  try {
    fill = WAYS[way]((0, eval)(`(${text})`)(), d3Text);
  } catch ({ message }) {
    return { refusal: message };
  }
  function batchesFor(milliseconds, mayGrow) {
    const times = [];
    for (const start = performance.now(); performance.now() - start < milliseconds || times.length < 3;) {
      const before = performance.now();
      fill(out);
      const taken = performance.now() - before;
      times.push((1e6 * taken) / out.length);
      if (!mayGrow) summary.add(out);
      else if (taken < BATCH_MS / 2) out = new Float64Array(2 * out.length);
    }
    return times.sort((a, b) => a - b);
  }
  batchesFor(WARM_UP_MS, true);
  const times = batchesFor(TIMED_MS, false);
  return { time: times[times.length >> 1], mean: summary.mean, error: summary.standardError };
}
