// A program picks its way to run by the clock. Here a test picks it, and sees that the way was taken.

import "./verified.js";
import { Program } from "../../src/compile/backends/machine/engines.js";

export const WAYS = ["passes", "fused loops", "whole trials"];

/** How many times each way's own code has been entered. */
export const entered = Object.fromEntries(WAYS.map((way) => [way, 0]));

const counting =
  (way, resume) =>
  (...args) => {
    entered[way]++;
    return resume(...args);
  };

/** Runs a job with every program in one way. It throws if none went that way, unless `isOptional` or there is nothing to fuse. */
export function inWay(way, job, isOptional = false) {
  const { run } = Program.prototype;
  const before = entered[way];
  let hasNothingToFuse = false;
  Program.prototype.run = function (setting, _trials, _left, runWith) {
    const fused = way === "fused loops" && this.fused(setting);
    const whole = way === "whole trials" && this.whole(setting);
    if (way === "passes") entered[way]++;
    hasNothingToFuse = way === "fused loops" && !this.assembled.hasRuns;
    runWith(
      whole
        ? { whole: { ...whole, run: counting(way, whole.run) } }
        : { fused: fused ? counting(way, fused) : undefined },
    );
  };
  try {
    const result = job();
    if (entered[way] === before && !isOptional && !hasNothingToFuse) throw new Error(`no program ran by ${way}`);
    return result;
  } finally {
    Program.prototype.run = run;
  }
}
