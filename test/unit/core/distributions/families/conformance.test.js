import * as v from "variates";
import { describe, expect, test } from "vitest";
import { conformanceOf, far, isFirst, score } from "../../../../support/conformance.js";
import { reference } from "../../../../support/reference.js";
import { Z_LIMIT } from "../../../../support/stats.js";

describe.each(reference.filter(isFirst))("$title", conformanceOf);

describe("negative controls", () => {
  test.each([
    ["normal", {}, { sd: 1.01 }],
    ["gamma", { shape: 2.5, rate: 2 }, { shape: 2.52, rate: 2 }],
    ["poisson", { lambda: 10 }, { lambda: 10.04 }],
    ["studentT", { df: 200 }, { df: 50 }],
  ])("a slightly wrong %s fails", (family, params, wrong) => {
    const row = reference.find(({ title }) => title === `${family}(${JSON.stringify(params)})`);
    expect(score(row, far(v.createRng(1), v[family](wrong), 5e5))).toBeGreaterThan(Z_LIMIT);
  });

  test("a normal without its outermost 0.02% fails", () => {
    const row = reference.find(({ title }) => title === "normal({})");
    expect(score(row, far(v.createRng(1), v.truncated(v.normal(), { min: -3.7, max: 3.7 }), 5e5))).toBeGreaterThan(
      Z_LIMIT,
    );
  });
});
