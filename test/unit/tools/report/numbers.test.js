import fc from "fast-check";
import { expect, test } from "vitest";
import {
  counted,
  figure,
  figureWithin,
  fixed,
  inDigits,
  percent,
  scientific,
  withError,
  withInterval,
} from "../../../../src/core/checks/format.ts";
import { tickLabels } from "../../../../src/tools/report/ticks.ts";

test.each([
  [123456789, undefined, "123456789"],
  [12345678.9, undefined, "1.23457e+7"],
  [999999.7, undefined, "1.00000e+6"],
  [0.30000000000000004, undefined, "0.3"],
  [1234, 2, "1200"],
  [12345678.9, 2, "1.2e+7"],
  [12345678.9, 12, "12345678.9"],
  [-0, 3, "0"],
  [-Infinity, 2, "-Infinity"],
  [NaN, undefined, "NaN"],
])("the figure of %d in %s digits is %s", (x, digits, text) => expect(figure(x, digits)).toBe(text));

test("a figure gains the digits that its error supports", () => {
  expect([0.005, 0.075, 40, 0, NaN, 1e-30].map((error) => figureWithin(100001.2341, error))).toEqual([
    "100001.234",
    "100001.23",
    "100001",
    "100001",
    "100001",
    "100001.2341",
  ]);
});

test("counts and decimals", () => {
  expect([counted(1e3), counted(1, "row"), counted(0, "row"), counted(2e3, "entry", "entries")]).toEqual([
    "1,000",
    "1 row",
    "0 rows",
    "2,000 entries",
  ]);
  expect([1e8, -0.0025].map(scientific)).toEqual(["1e8", "-2.5e-3"]);
  expect([fixed(1.5, 2), fixed(-0.001, 2), fixed(-0.01, 2)]).toEqual(["1.50", "0.00", "-0.01"]);
});

test.each([
  [127_345_678, 3_123_456, "127,000,000 ± 3,000,000"],
  [1.23456, 0.0123, "1.235 ± 0.012"],
  [1.23456, 0.0456, "1.23 ± 0.05"],
  [-0.0004, 0.05, "0.00 ± 0.05"],
  [1.2345e-9, 4e-11, "1.23e-9 ± 0.04e-9"],
  [-3.21e200, 5e199, "-3.2e200 ± 0.5e200"],
  [1e9 + 0.123, 0.01, "1,000,000,000.123 ± 0.010"],
  [2.5, 0, "2.5"],
  [1234.5, NaN, "1,200"],
  [Infinity, Infinity, "∞"],
  [NaN, NaN, "none"],
])("%d with an error of %d is %s", (x, error, text) => expect(withError(x, error)).toBe(text));

test("shares, intervals and ticks", () => {
  expect([0, 0.00012, 0.338, 0.9991, 1].map(percent)).toEqual(["0%", "0.012%", "34%", "99.91%", "100%"]);
  expect(withInterval(0.3357, [0.32, 0.35], true)).toBe("33.6% (32.0% to 35.0%)");
  expect([1200, 0.30000000000000004, -0, 1e-7, 123456789].map((x) => inDigits(x))).toEqual([
    "1,200",
    "0.3",
    "0",
    "1e-7",
    "123,456,789",
  ]);
  expect(tickLabels([0, 5e5, 1e6], 5e5)).toEqual(["0", "0.5M", "1.0M"]);
  expect(tickLabels([1e9, 1e9 + 2], 2)).toEqual(["1,000,000,000", "1,000,000,002"]);
});

test("a value and its error read back, in one notation, and never as minus zero", () => {
  const size = fc.tuple(fc.double({ min: 1, max: 10, noNaN: true }), fc.integer({ min: -4, max: 4 }));
  fc.assert(
    fc.property(fc.integer({ min: -280, max: 280 }), fc.boolean(), size, size, fc.boolean(), (far, isFar, ...rest) => {
      const [size, error] = rest.slice(0, 2).map(([digits, power]) => digits * 10 ** (power + (isFar ? far : 0))),
        x = rest[2] ? -size : size,
        texts = withError(x, error).split(" ± "),
        [shown, shownError] = texts.map((text) => Number(text.replaceAll(",", "")));
      expect(Math.abs(shown - x)).toBeLessThanOrEqual(0.17 * error);
      expect(Math.abs(shownError - error)).toBeLessThanOrEqual(0.17 * error);
      expect(Object.is(shown, -0)).toBe(false);
      if (shown !== 0) expect(texts[0].split("e")[1]).toBe(texts[1].split("e")[1]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
