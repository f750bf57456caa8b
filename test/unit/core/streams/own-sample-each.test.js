import { expect, test } from "vitest";
import { createRng, normal } from "../../../../src/index.js";

function withSampleEach(sampleEach) {
  return Object.assign(normal(), { sampleEach });
}

test("a source with a sampleEach of its own gets the arguments and the generator's next stream", () => {
  const rng = createRng(1);
  rng.sample(normal(), 1);
  const source = withSampleEach((open, params, out) => [open().index, params, out]);
  expect(rng.sampleEach(source, "params", "out")).toEqual([1, "params", "out"]);
  expect(rng.state().streams).toBe(2);
});

test("a source that refuses the call takes no stream", () => {
  const rng = createRng(1);
  const source = withSampleEach(() => {
    throw new RangeError("refused");
  });
  expect(() => rng.sampleEach(source, {})).toThrow("refused");
  expect(rng.state().streams).toBe(0);
});
