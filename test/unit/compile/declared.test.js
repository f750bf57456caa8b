import { expect, test } from "vitest";
import { declaredParameters } from "../../../src/compile/syntax/declared.js";
import { parseFunction } from "../../../src/compile/syntax/parse.js";

test.each([
  "function (draw, PATTERN) { return 1; }",
  "function f(draw, PATTERN) { return 1; }",
  "(draw, PATTERN) => 1",
])("the defaults of %s are as they are written", (form) => {
  const { defaults } = declaredParameters(parseFunction(form.replace("PATTERN", "{ rate = 1.5, cap = 7 }")));
  expect(Object.fromEntries(defaults)).toEqual({ rate: "1.5", cap: "7" });
});
