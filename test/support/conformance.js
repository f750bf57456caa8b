// A family, by every path, against tails from mpmath. Each check has a false-alarm rate under 3e-7.

import * as v from "variates";
import { expect, test } from "vitest";
import { methodsFor, reference } from "./reference.js";
import { Z_LIMIT, fitScore } from "./stats.js";

/** Whether a row is the first of its family. `npm test` takes those, and `npm run test:slow` the others. */
export const isFirst = (row) => reference.find(({ family }) => family === row.family) === row;

export function score({ points }, values) {
  return fitScore(
    values,
    points.map(({ x }) => x),
    points.map(({ cdf }) => cdf),
  );
}

function expectConforms(row, values) {
  const d = v[row.family](row.params);
  const { min, max } = d.support;
  expect(
    values.findIndex((x) => !(x >= min && x <= max && Number.isFinite(x)) || (d.discrete && !Number.isInteger(x))),
  ).toBe(-1);
  expect(score(row, values)).toBeLessThan(Z_LIMIT);
}

/** The starts of many streams, which use no table. */
function early(rng, d, streams) {
  const out = new Float64Array(streams * 8192);
  for (let i = 0; i < streams; i++) rng.sampler(d).fill(out.subarray(i * 8192, (i + 1) * 8192));
  return out;
}

export function far(rng, d, n) {
  const sampler = rng.sampler(d);
  sampler.seek(1e15);
  return sampler.take(n);
}

/** The tests of one row of the fixture. */
export function conformanceOf(row) {
  const { family, params, title } = row;
  const d = v[family](params);
  const rng = (path) => v.createRng(title).fork(path);

  test("early in a stream", () => expectConforms(row, early(rng("early"), d, 32)));

  test("far into a stream", () => expectConforms(row, far(rng("far"), d, 5e5)));

  test("through draw and sampleEach", () => {
    const own = rng("single");
    expectConforms(
      row,
      Float64Array.from({ length: 3e4 }, () => own.draw(d)),
    );
    const columns = Object.fromEntries(
      Object.entries(params).map(([name, value]) => [name, new Float64Array(1e5).fill(value)]),
    );
    expectConforms(row, own.sampleEach(v[family], columns, new Float64Array(1e5)));
  });

  test("by each named method", () => {
    for (const method of methodsFor(v, row)) {
      const slow = method === "inversion" || params.shape > 100 || params.alpha > 20;
      expectConforms(row, far(rng(method), v[family]({ ...params, method }), slow ? 2000 : 2e5));
    }
  });
}
