import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { expectClose } from "../support/stats.js";

/** The numbers on each line that an example prints. */
function run(name) {
  const output = execFileSync(process.execPath, [fileURLToPath(new URL(`../../examples/${name}.js`, import.meta.url))]);
  return String(output)
    .trim()
    .split("\n")
    .map((line) => line.match(/\d[\d.]*(e-\d+)?/g).map(Number));
}

test.each([
  ["pi", Math.PI, 2e-4],
  ["european-option", 8.021352235143176, 1e-3],
  ["heston", 16.070154917, 1e-3],
  ["rare-event", 1e-9, 1e-2],
])("%s finds its known value", (name, known, precision) => {
  const [[value, error], [exact]] = run(name);
  expectClose(exact, known, 1e-12);
  expectClose(value, known, 0, 4 * error);
  expect(error / known).toBeLessThan(precision);
});

test("the Asian option's control keeps the price and cuts the error thirtyfold", () => {
  const [[plain, plainError], [controlled, error]] = run("asian-option");
  expectClose(controlled, plain, 0, 4 * plainError);
  expect(plainError / error).toBeGreaterThan(30);
});

test("the coin's posteriors have the means and intervals found by quadrature", () => {
  expect(run("coin")).toEqual([
    [0.3333, 95, 0.1093, 0.6097],
    [0.3728, 95, 0.1498, 0.6133],
  ]);
});
