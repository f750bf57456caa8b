import * as v from "variates";
import { expect, test } from "vitest";
import { fixture, reference } from "../../../../support/reference.js";
import { expectClose } from "../../../../support/stats.js";
import { familiesOf } from "../../../../support/zoo.js";

/** Ordinary parameters down to tails of 1e-20, and everything else. */
const ORDINARY = 1e-12;
const EXTREME = 1e-9;
/** Results this small have lost digits to underflow. */
const UNDERFLOW = 1e-305;

test("the fixture covers every case and every family", () => {
  const cases = Object.values(fixture("cases")).flatMap(Object.values).flat();
  expect(reference.map(({ params }) => params)).toEqual(cases);
  const families = familiesOf(v);
  expect(new Set(reference.map(({ family }) => family))).toEqual(new Set(families.map(({ name }) => name)));
});

test.each(reference)("$title matches mpmath", ({ family, params, extreme, mean, variance, points }) => {
  const d = v[family](params);
  expectClose([d.mean, d.variance], [mean, variance], extreme ? EXTREME : ORDINARY);
  for (const { x, pdf, logPdf, cdf, sf } of points) {
    const tail = Math.min(cdf, sf);
    const tolerance = extreme || tail < 0.9e-20 ? EXTREME : ORDINARY;
    expectClose([d.pdf(x), d.cdf(x), d.sf(x)], [pdf, cdf, sf], tolerance, UNDERFLOW);
    expectClose(d.logPdf(x), logPdf, tolerance, tolerance);
    if (tail < UNDERFLOW) continue;
    // Where a tail is not accurate enough to tell the sides of a jump apart, aim at its middle.
    const inside = d.discrete && tolerance === EXTREME ? pdf / 2 : 0;
    const quantile = cdf <= sf ? d.quantile(cdf - inside) : d.isf(sf + inside);
    // The probability is itself rounded, which moves its quantile by this much.
    const moved = (4 * Number.EPSILON * tail) / Math.exp(logPdf);
    if (d.discrete && pdf > 10 * tolerance * tail) expect(quantile).toBe(x);
    else expectClose(quantile, x, tolerance, d.discrete ? tolerance * tail * Math.exp(-logPdf) : moved);
  }
});

test("an array gives what its numbers give, and is left alone", () => {
  const d = v.gamma({ shape: 2.5 });
  const xs = Float64Array.from({ length: 5000 }, (_, i) => i / 5000);
  for (const name of ["pdf", "logPdf", "cdf", "sf", "quantile", "isf"])
    expect(d[name](xs)).toEqual(xs.map((x) => d[name](x)));
  expect(xs[1]).toBe(1 / 5000);
});

test.each(reference)("$title is right at and beyond its ends", ({ family, params }) => {
  const d = v[family](params);
  const { min, max } = d.support;
  expect([d.quantile(0), d.quantile(1), d.isf(1), d.isf(0)]).toEqual([min, max, min, max]);
  expect([d.cdf(-Infinity), d.cdf(Infinity), d.sf(-Infinity), d.sf(Infinity)]).toEqual([0, 1, 1, 0]);
  expect([d.pdf(-Infinity), d.pdf(Infinity), d.logPdf(Infinity), d.pdf(NaN), d.cdf(NaN)]).toEqual([
    0,
    0,
    -Infinity,
    NaN,
    NaN,
  ]);
  if (d.discrete) expect([d.pdf(0.5), d.cdf(min - 1)]).toEqual([0, 0]);
});

test("extreme quantiles", () => {
  expectClose(v.gamma({ shape: 0.1 }).quantile(1e-6), 6.0730483624e-61, 1e-10);
  expectClose(
    v.beta({ alpha: 0.014453211685708007, beta: 100.6210159043856 }).quantile(0.01024),
    1.22738144445e-140,
    1e-10,
  );
});
