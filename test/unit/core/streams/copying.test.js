import * as v from "variates";
import { afterEach, describe, expect, test, vi } from "vitest";

afterEach(() => vi.restoreAllMocks());

/** An array whose copies move a made-up clock by `cost` of their length, and are listed. */
function timedArray(length, cost) {
  const out = new Float64Array(length),
    lengths = [];
  let clock = 0;
  vi.spyOn(performance, "now").mockImplementation(() => clock);
  out.set = (values, start) => {
    clock += cost(values.length);
    lengths.push(values.length);
    Float64Array.prototype.set.call(out, values, start);
  };
  return [out, lengths];
}

describe.each([v.normal(), v.uniformBox({ min: [0, 0, 0], max: [1, 1, 1] })])("a long fill %#", (distribution) => {
  test.each([
    ["in pieces where long copies are slow", (length) => length * (length > 256 ? 5 : 1), true],
    ["whole blocks where they are not", (length) => 50 + length, false],
  ])("copies %s, and gives the same values", (_, cost, inPieces) => {
    const [out, lengths] = timedArray(3 * 40001, cost),
      expected = [];
    v.createRng(1).sampler(distribution).fill(out);
    v.createRng(1)
      .sampler(distribution)
      .forEachBlock(out.length / (distribution.dimension ?? 1), (block) => expected.push(...block));
    expect(out.every((x, i) => x === expected[i])).toBe(true);
    expect(lengths.at(-2) <= 256).toBe(inPieces);
  });
});
