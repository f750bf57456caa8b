// A program picks its way to run by the clock. Here a test picks it.

import { Program } from "../../src/compile/machine/engines.js";

export const WAYS = ["passes", "fused loops", "whole trials"];

export function inWay(way, job) {
  const { run } = Program.prototype;
  Program.prototype.run = function (_, runWith) {
    if (way === "passes") return runWith(undefined);
    this.generate();
    runWith(way === "whole trials" ? this.whole : undefined);
  };
  try {
    return job();
  } finally {
    Program.prototype.run = run;
  }
}
