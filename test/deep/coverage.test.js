// Every problem under every allowed combination of options. docs/quality.md has the table that this prints.

import * as v from "variates";
import { expect, test } from "vitest";
import {
  TAME,
  combinationsOf,
  measureCell,
  measureSummary,
  problemsOf,
  summaryProblemsOf,
} from "../support/coverage.js";

// Over 400 seeds a true 95% falls below 92% in one cell of 300, and there are more cells than that. So a cell that
// comes near a limit is judged on 2,400 seeds, the first 400 among them.
const SEEDS = 400;
const MORE_SEEDS = 2400;

const percent = (share) => `${(100 * share).toFixed(1)}%`;

function measured({ kind }, measure) {
  const first = measure(SEEDS);
  const near = first.holds < 0.93 || (TAME.includes(kind) && first.warns > 0.01);
  return near ? measure(MORE_SEEDS) : first;
}

test.each(problemsOf(v))("$kind: $name", (problem) => {
  const tame = TAME.includes(problem.kind);
  const cells = combinationsOf(problem).map((names) => ({
    names,
    ...measured(problem, (seeds) => measureCell(v, problem, names, seeds)),
  }));
  const range = (key) => [Math.min, Math.max].map((end) => percent(end(...cells.map((cell) => cell[key]))));
  const { kind, name } = problem;
  console.log(
    `| ${kind} | ${name} | ${cells.length} | ${range("covers")[0]} | ${range("holds")[0]} | ${range("warns").join(" to ")} |`,
  );
  expect(cells.filter(({ holds, warns }) => holds < 0.92 || (tame && warns >= 0.02))).toEqual([]);
});

test.each(summaryProblemsOf(v))("$kind: $name", (problem) => {
  const { covers, warns } = measured(problem, (seeds) => measureSummary(v, problem, seeds));
  console.log(`| ${problem.kind} | ${problem.name} | ${percent(covers)} | ${percent(warns)} |`);
  expect(covers).toBeGreaterThanOrEqual(0.92);
  if (TAME.includes(problem.kind)) expect(warns).toBeLessThan(0.02);
});
