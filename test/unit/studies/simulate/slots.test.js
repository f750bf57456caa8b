// The hash and the count of repeats, as docs/reproducibility.md specifies them. A draw from a batch takes nothing from the generator of
// single draws, so the next single draw shows whether it came from one.

import { createDraw, createRng } from "variates";
import { expect, test } from "vitest";

function slotOf(a, b = 0.5, c = 0.5) {
  const float = Float32Array.of(a + 1.618033988749895 * b + 2.414213562373095 * c);
  const [bits] = new Uint32Array(float.buffer);
  return Number(((BigInt(bits) * 0x9e3779b1n) % 2n ** 32n) >> 25n);
}

/** The single draw that follows so many calls, which take these rates in turn. */
function singleDrawAfter(calls, rates) {
  const draw = createDraw(createRng(1));
  for (let call = 0; call < calls; call++) draw.poisson({ lambda: rates[call % rates.length] });
  return draw.beta({ alpha: 2, beta: 3 });
}

test("a setting draws from batches from its 25th call on", () => {
  expect(singleDrawAfter(23, [3])).not.toBe(singleDrawAfter(24, [3]));
  expect(singleDrawAfter(25, [3])).toBe(singleDrawAfter(24, [3]));
  expect(singleDrawAfter(100, [3])).toBe(singleDrawAfter(24, [3]));
});

test("settings that take turns get batches unless they share a slot", () => {
  const others = Array.from({ length: 400 }, (_, i) => 4 + i / 7);
  const sharing = others.filter((rate) => slotOf(rate) === slotOf(3));
  expect(sharing.length).toBeGreaterThan(0);
  expect(others.filter((rate) => singleDrawAfter(48, [3, rate]) !== singleDrawAfter(60, [3, rate]))).toEqual(sharing);
});
