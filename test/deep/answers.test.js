import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { answerProblems, compiledChanges, measureAnswer } from "../support/answers.js";

// A coverage of 93% falls below these bars about once in 5,000 tries.
test.each([...answerProblems(v, compile), ...compiledChanges(v, compile)])("$name covers", (problem) => {
  const [seeds, bar] = problem.name.startsWith("tail") ? [200, 0.86] : [1000, 0.9];
  const { warns, covers } = measureAnswer(v, problem, seeds);
  expect(covers).toBeGreaterThan(bar);
  if (problem.isTame) expect(warns).toBeLessThan(0.011);
});

// A coverage of 95% falls below this bar about once in 1,700 tries.
test("mcmc: a funnel whose neck is not explored covers", async () => {
  const logDensity = compile(({ x, effects }) =>
    effects.reduce((sum, effect) => sum - (effect * effect) / 2 / Math.exp(x) - x / 2, (-x * x) / 18),
  );
  const parameters = { x: {}, effects: { length: 8 } };
  let covered = 0;
  for (let seed = 0; seed < 30; seed++) {
    const { summary } = await v.mcmc({ parameters, logDensity, n: 2e4, rng: v.createRng("funnel").fork(seed) });
    const [low, high] = summary.x.interval();
    covered += low <= 0 && high >= 0;
  }
  expect(covered).toBeGreaterThanOrEqual(24);
});
