// What a copy of a trial's parameters keeps of the originals' identity.

import * as v from "variates";
import { expect, test } from "vitest";

const first = (simulation) => v.createRng(1).sampler(simulation).next();

test("a constant that is frozen throughout stays itself", () => {
  const PLANS = Object.freeze({ basic: Object.freeze({ tiers: Object.freeze([1, 2]) }), full: Object.freeze({}) });
  const prices = new Map([
    [PLANS.basic, 10],
    [PLANS.full, 25],
  ]);
  const basic = v.simulation((_, { order }) => prices.get(order.plan), { order: { plan: PLANS.basic } });
  expect(first(basic)).toBe(10);
  expect(first(basic.with({ order: { plan: PLANS.full } }))).toBe(25);
});

test.each([[[1]], [Float64Array.of(1)]])("a frozen object that holds %o is still copied", (rates) => {
  const made = v.simulation((_, { plan }) => plan.rates[0], { plan: Object.freeze({ rates }) });
  rates[0] = 3;
  expect(first(made)).toBe(1);
});

test("typed arrays that overlap still do, apart from the originals", () => {
  const matrix = Float64Array.of(1, 2, 3, 4);
  const rows = [matrix.subarray(0, 2), matrix.subarray(2)];
  function trial(_, { matrix, rows, corner }) {
    matrix[3] = corner;
    return rows[1][0] + rows[1][1];
  }
  const made = v.simulation(trial, { rows, matrix, corner: 10 });
  matrix[2] = 100;
  expect([first(made), first(made.with({ corner: 20 }))]).toEqual([13, 23]);
  expect(Array.from(matrix)).toEqual([1, 2, 100, 4]);
});
