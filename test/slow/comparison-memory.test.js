// A comparison keeps none of its settings. Only a process of its own can collect its garbage on request.

import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const PROGRAM = `
  import { compare, createRng, simulation } from "variates";

  const life = simulation((draw, { shape }) => draw.weibull({ shape }), { shape: 1 });
  let shape = 1;
  function liveAfter(calls, n) {
    for (let i = 0; i < calls; i++) {
      shape += 0.001;
      compare({ a: life.with({ shape }), b: life.with({ shape: shape + 5 }) }, { n, rng: createRng(1) });
    }
    gc();
    gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  }
  const before = liveAfter(150, Number(process.argv[1]));
  console.log(liveAfter(300, Number(process.argv[1])) - before);
`;

// The larger run builds tables. Keeping them, or the buffers, would take 10 MB.
test.each([2000, 3000])("memory stays flat over comparisons of %d trials with new parameters", (n) => {
  const flags = ["--expose-gc", "--input-type=module", "--eval", PROGRAM, String(n)];
  expect(Number(execFileSync(process.execPath, flags, { encoding: "utf8" }))).toBeLessThan(3e6);
});
