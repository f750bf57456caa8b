// The playground's reader of formulas.

import fc from "fast-check";
import { expect, test } from "vitest";
import { parseFormula } from "../../../examples/playground/jobs/formula.ts";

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
])("%s at 3", (text, value) => expect(parseFormula(text)(3)).toBe(value));

test.each([
  "",
  "2x",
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
  "[x]",
  "this",
  "x+".repeat(400),
])("%j is refused", (text) => expect(() => parseFormula(text)).toThrow(/^The formula cannot be read: /));

test("any text is refused, or is a function to numbers", () => {
  const token = fc.constantFrom(..."x 2 ( ) - + ^ * / , . sin min toString __proto__ < ? :".split(" "));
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
