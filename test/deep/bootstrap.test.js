// The coverage of the bootstrap's 95% intervals. docs/quality.md has the figures that this prints.

import * as v from "variates";
import { expect, test } from "vitest";
import { bootstrapProblems, measureBootstrap } from "../support/bootstraps.js";

const SEEDS = 1000;

// A coverage of 91%, which is that of an sd of 30 values, falls below the bar once in 2,000 tries.
test.each(bootstrapProblems(v))("$kind: $name", (problem) => {
  const { covers, warns, either } = measureBootstrap(v, problem, SEEDS);
  console.log(`| ${problem.kind} | ${problem.name} | ${covers} | ${warns} |`);
  expect(problem.kind === "unseen" ? either : covers).toBeGreaterThan(0.88);
  if (problem.kind !== "tame") return;
  expect(covers).toBeLessThan(0.985);
  expect(warns).toBeLessThan(0.05);
});
