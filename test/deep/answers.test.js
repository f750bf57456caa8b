import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { answerProblems, measureAnswer } from "../support/answers.js";

// A coverage of 93% falls below these bars about once in 5,000 tries.
test.each(answerProblems(v, compile))("$name covers or warns", (problem) => {
  const [seeds, bar] = problem.name.startsWith("tail") ? [200, 0.86] : [1000, 0.9],
    { warns, either } = measureAnswer(v, problem, seeds);
  expect(either).toBeGreaterThan(bar);
  if (problem.isTame) expect(warns).toBeLessThan(0.011);
});
