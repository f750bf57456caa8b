import fc from "fast-check";
import { expect, test } from "vitest";
import { fitted, shortenedApart, widthOf, wrapped } from "../../../../src/tools/report/labels.ts";

const SEEDED = { seed: 1, numRuns: 200 };
const piece = fc.constantFrom("annualMaintenanceCostOf", "W", "1", "2", " ", "\n", "東京", "🙂", "\0");
const names = fc.uniqueArray(fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join("")));

test("names that differ keep differing, in the letters and the width that they are given", () => {
  fc.assert(
    fc.property(names, fc.integer({ min: 6, max: 60 }), (given, most) => {
      const [short, narrow] = [shortenedApart(given, most), fitted(given, 15 * most)];
      expect([new Set(short).size, new Set(narrow).size]).toEqual([given.length, given.length]);
      expect(short.filter((label) => Array.from(label).length > most)).toEqual([]);
      expect(narrow.filter((label) => widthOf(label) > 15 * most)).toEqual([]);
    }),
    SEEDED,
  );
});

test("a name loses its end, or its middle if it differs only after that", () => {
  const given = ["annualMaintenanceCostOfPumps", "annualMaintenanceCostOfValves", "theRateOfInterestOnLoans", "fee"];
  expect(shortenedApart(given, 18)).toEqual(["annual…CostOfPumps", "annual…ostOfValves", "theRateOfInterest…", "fee"]);
});

test("a sentence that wraps keeps every word", () => {
  const sentence = "share of the trials, with its 95% interval; infinite values lie at the edge";
  const lines = wrapped(sentence, 200);
  expect(lines.join(" ")).toBe(sentence);
  expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(200);
});
