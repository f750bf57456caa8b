// sampleEach with parameters that really vary. About 200 checks, each with a false-alarm rate under 3e-7.

import * as v from "variates";
import { expect, test } from "vitest";
import { reference } from "../../../../support/reference.js";
import { Z_LIMIT, expectSame, fitScore, grid } from "../../../../support/stats.js";
import { PARAMETERS } from "../../../../support/zoo.js";

/** The values of a case's parameters, with a rate as its reciprocal scale, so that any two cases line up. */
function valuesOf({ family, params }) {
  const { rate, ...rest } = params;
  const usual = v[family].info.parameters.filter(({ name }) => !["rate", "terms"].includes(name));
  return {
    ...Object.fromEntries(usual.map((each) => [each.name, each.default])),
    ...rest,
    ...(rate && { scale: 1 / rate }),
  };
}

const pairs = reference.slice(1).flatMap((row, i) => (row.family === reference[i].family ? [[reference[i], row]] : []));

test.each(pairs.map((pair) => [pair[0].title, pair[1].title, pair]))("%s beside %s", (title, _, pair) => {
  const sets = pair.map(valuesOf);
  // One element in three is of the first case, so both cases meet both lanes.
  const which = (i) => (i % 3 === 0 ? 0 : 1);
  const columns = Object.keys(sets[0]).map((name) => [
    name,
    new Float64Array(60001).map((_, i) => sets[which(i)][name]),
  ]);
  const draws = v.createRng(title).sampleEach(v[pair[0].family], Object.fromEntries(columns));
  pair.forEach(({ points }, k) => {
    const own = draws.filter((_, i) => which(i) === k);
    expect(own.every(Number.isFinite)).toBe(true);
    expect(
      fitScore(
        own,
        points.map(({ x }) => x),
        points.map(({ cdf }) => cdf),
      ),
    ).toBeLessThan(Z_LIMIT);
  });
});

test.each([...new Set(reference.map(({ family }) => family))])(
  "%s ignores what earlier calls left in memory",
  (family) => {
    const draw = () => v.createRng(1).sampleEach(v[family], PARAMETERS[family], new Float64Array(1001));
    const first = draw();
    for (const litter of [NaN, -1, 1e-5, Infinity]) {
      v.normal().logPdf(new Float64Array(2048).fill(litter));
      v.createRng(2).sampleEach(v.triangular, { min: -2, mode: -1, max: 1e-9 }, new Float64Array(2048));
      expectSame(draw(), first);
    }
  },
);

test.each([
  ["normal", { mean: 3, sd: [0, 1] }, 3],
  ...grid(-3, 3, 20).map((mu) => ["logNormal", { mu, sigma: [0, 1] }, v.logNormal({ mu, sigma: 0 }).mean]),
  ["weibull", { shape: 1e-9, scale: [0, 1] }, 0],
  ["pareto", { shape: 1e-9, scale: [0, 1] }, 0],
  ["inverseGamma", { shape: 1e-9, scale: [0, 1] }, 0],
  ["geometric", { p: [1, 0.5] }, 1],
  ["negativeBinomial", { r: 2, p: [1, 0.5] }, 0],
])("%s gives its constant at the end of a range", (family, params, constant) => {
  for (let seed = 0; seed < 20; seed++) expect(v.createRng(seed).sampleEach(v[family], params)[0]).toBe(constant);
});
