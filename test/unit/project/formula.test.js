// The playground's reader of formulas.

import fc from "fast-check";
import { expect, test } from "vitest";
import { parseFormula, parseNumber } from "../../../examples/playground/jobs/formula.ts";

test.each([
  ["-x^2", -9],
  ["(-x)^2", 9],
  ["--x^2", 9],
  ["2^-x", 0.125],
  ["2^-x^2", 2 ** -9],
  ["2^x^2", 512],
  ["2*-x**2 + 1", -17],
  ["exp (-(x - 1)^2/2)", Math.exp(-2)],
  ["max(x, 2*pi) - (x > 1)", 2 * Math.PI - 1],
  ["1e-1*e", 0.1 * Math.E],
  ["2x", 6],
  ["x(4-x)(x+1)", 12],
  ["X^2", 9],
  ["ln(x)", Math.log(3)],
  ["exp(-x²)", Math.exp(-9)],
  ["x⁻¹ + 2ˣ + ½x", 1 / 3 + 9.5],
  ["sin x", Math.sin(3)],
  ["sin 2x cos x", Math.sin(6) * Math.cos(3)],
  ["sin²x + cos(x)^2", 1],
  ["sin x/x", Math.sin(3) / 3],
  ["0,5*x", 1.5],
  ["max(0,5) + min(x; (0,5))", 5.5],
  ["2^x/x!", 8 / 6],
  ["(1/2)!", Math.sqrt(Math.PI) / 2],
  ["x^2e^-x", 9 * Math.exp(-3)],
  ["2xexp(−x)", 6 * Math.exp(-3)],
  ["1/√(2π) e^(-x²/2)", Math.exp(-4.5) / Math.sqrt(2 * Math.PI)],
  ["2|1 - x| × |x|", 12],
  ["(4 < x < 5) + 2(1 ≤ x ≤ 3)", 2],
  ["f(x) = Math.pow(x, 2)", 9],
])("%s at 3", (text, value) => expect(parseFormula(text)(3) / value).toBeCloseTo(1, 13));

test.each([
  ["1/2x", /write \(a\/b\)\*c or a\/\(b\*c\)/],
  ["e^-2x", /write a\^\(b\*x\)/],
  ["x2", /\* or \^ is missing between x and 2/],
  ["1,000x", /as 1000 or as 1.000/],
  ["sin^-1 x", /write asin\(x\)/],
  ["erf(x)", /"erf" is unknown/],
  ["2*(x", /a "\)" is missing at the end/],
])("%s is refused with its cause", (text, cause) => expect(() => parseFormula(text)).toThrow(cause));

test("a limit may be a formula with no x", () => {
  expect(["pi", "-2π", "0,5", "−∞", "1e3"].map((text) => parseNumber("To", text))).toEqual([
    Math.PI,
    -2 * Math.PI,
    0.5,
    -Infinity,
    1000,
  ]);
  expect(() => parseNumber("To", "2x")).toThrow('To must be a number, got "2x": "x" is unknown');
});

test.each([
  "",
  "y",
  "x.constructor",
  "alert(1)",
  "constructor(x)",
  "'x'",
  "x; x",
  "sin(x, x)",
  "min(x)",
  "(x",
  "x % 2",
  "this",
  "x+".repeat(400),
])("%j is refused", (text) => expect(() => parseFormula(text)).toThrow(/^The formula cannot be read: /));

test("any text is refused, or is a function to numbers", () => {
  const token = fc.constantFrom(..."x 2 ( ) - + ^ * / , . sin min toString __proto__ < ? : | ! ² e".split(" "));
  const outcome = (text) => {
    try {
      return typeof parseFormula(text)(1);
    } catch ({ message }) {
      return message;
    }
  };
  const property = fc.property(fc.array(token, { maxLength: 7 }), (tokens) => {
    expect(outcome(tokens.join(""))).toMatch(/^number$|^The formula cannot be read: (?!Cannot read)/);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
