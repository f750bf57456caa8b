// The columns of a compiled trial whose result is no fixed row of numbers, against what the same trial returns in JavaScript.

import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { compiledOf } from "../../../src/core/distributions/base/compiled.js";
import { scoped, seedBlock } from "../../../src/core/kernel/index.js";
import { WAYS, inWay } from "../../support/engines.js";

const PARAMS = {
  teams: [
    { name: "Foxes", seed: 1, home: { city: "A" } },
    { name: "=1+1", seed: 2, away: true },
    { name: "__proto__", seed: 3, home: null },
  ],
};

/** Each value in a result, under its path and kind. */
function flatten(value, path = [], into = {}) {
  const isContainer = typeof value === "object" && value !== null;
  if (!isContainer) into[JSON.stringify(path)] = value;
  else if (Object.keys(value).length === 0) into[JSON.stringify(path)] = Array.isArray(value) ? [] : {};
  else for (const key of Object.keys(value)) flatten(value[key], [...path, "length" in value ? +key : key], into);
  return into;
}

const trialOf = (body, params = PARAMS) =>
  compiledOf(
    compile(`(draw, { teams, most }) => { const u = draw.uniform(); return { u, x: ((u) => ${body})(u) }; }`, params),
  ).asTrial();

function tabulated(trial, count) {
  const results = [];
  let pieces = 0;
  function visit(rows, columns) {
    pieces++;
    for (let row = 0; row < rows.count; row++) {
      const result = {};
      const marks = [];
      (columns ?? [{ path: ["u"] }, { path: ["x"] }]).forEach(({ path, kind = "number", names }, column) => {
        const x = rows.at(row * rows.width + column);
        if (Number.isNaN(x)) return;
        const values = { number: x, boolean: x === 1, text: names?.[x], null: null, undefined };
        if (kind in values) result[JSON.stringify(path)] = values[kind];
        else marks.push([JSON.stringify(path), kind === "array" ? [] : {}]);
      });
      const filled = [...Object.keys(result), ...marks.map(([path]) => path)];
      for (const [path, empty] of marks)
        if (path !== "[]" && !filled.some((other) => other.startsWith(`${path.slice(0, -1)},`))) result[path] = empty;
      results.push(result);
    }
  }
  seedBlock(v.createRng(1).open(), 0);
  scoped(() => trial.tabulate(count, 0, undefined, visit));
  return { results, pieces };
}

function expectJavaScript(body, results, params = PARAMS) {
  const plain = new Function("u", "teams", "most", `return ((u) => ${body})(u)`);
  const uniforms = results.map((result) => result['["u"]']);
  expect(results).toEqual(uniforms.map((u) => flatten({ u, x: plain(u, params.teams, params.most) })));
}

describe.each(WAYS)("by %s", (way) => {
  test.each([
    'u < 0.3 ? "win" : u < 0.6 ? "lose" : "draw"',
    "u < 0.5 ? null : u",
    "u < 0.01 ? undefined : u",
    'u < 0.01 ? "rare" : u',
    "u < 0.5 ? u < 0.2 : null",
    "teams[Math.floor(3 * u)]",
    "teams[Math.floor(4 * u)]?.name",
    "u < 0.5 ? { a: u } : u < 0.7 ? { b: [u, 1] } : u < 0.9 ? [] : {}",
    "Array.from({ length: Math.floor(9 * u) }, (_, i) => i * u)",
    "Array.from({ length: Math.floor(1 / (u + 0.003)) }, (_, i) => (i % 3 ? i : null))",
    "{ const h = []; for (let i = 0; i < 20 * u; i++) h.push({ i, who: teams[i % 3].name, up: i % 2 === 0 }); return h; }",
    "Array.from({ length: 1 + Math.floor(5 * u) }, (_, i) => Array.from({ length: Math.floor(5 * i * u) }, (_, j) => j))",
    "Array.from({ length: 30 }, (_, i) => (i < 30 * u ? teams[i % 3].name : null))",
    "{ const a = new Array(20); a[Math.floor(20 * u)] = u; return a; }",
    "{ const t = {}; for (let i = 0; i < 3; i++) { const k = Math.floor(40 * u * i) - 5; t[k] = (t[k] ?? 0) + 1; } return t; }",
    "{ const t = {}; t[u < 0.5 ? 0.5 : 1e6] = u; return t; }",
    '{ const t = {}; for (let i = 0; i < 3 * u; i++) t[["a", "b", "c"][i]] = [i, u]; return t; }',
    "{ const o = { a: 1 }; if (u < 0.5) o.b = 2; return o; }",
    "{ let list = null; if (u < 0.7) list = { next: u < 0.3 ? { next: null } : null }; return list; }",
  ])("%s", (body) => {
    const { results } = inWay(way, () => tabulated(trialOf(body), 600));
    expect(results).toHaveLength(600);
    expectJavaScript(body, results);
  });

  test("rows too wide for a group come in pieces, with the same draws", () => {
    const body = "Array.from({ length: u < 0.05 ? 1500 : 1 }, (_, i) => i + u)";
    const { results, pieces } = inWay(way, () => tabulated(trialOf(body), 300), true);
    expect(pieces).toBeGreaterThan(4);
    expectJavaScript(body, results);
    const narrow = tabulated(trialOf("u"), 300).results;
    expect(results.map((result) => result['["u"]'])).toEqual(narrow.map((result) => result['["u"]']));
  });
});

test("the outline and the width follow from the pilot, whatever other settings have run", () => {
  const body = "Array.from({ length: 2 + Math.floor(most * u) }, () => u < 2)";
  const of = (most) => trialOf(body, { teams: [], most });
  const before = [of(0), of(5)];
  tabulated(of(300), 100);
  const after = [of(0), of(5)];
  for (const [fixed, varying] of [before, after]) {
    expect(fixed.outline.items[1].items).toMatchObject([{ isBoolean: true }, { isBoolean: true }]);
    expect([fixed.width, varying.width, varying.outline]).toEqual([3, 7, undefined]);
  }
});

test.each([
  ["u < 0.5 ? null : NaN", /it returned NaN for x/],
  ["`${u}`", /text that is built as a trial runs for x; text must be one of a set/],
  ["() => u", /returns a function for x/],
  ["new Array(u < 0.5 ? 1 : 20000).fill(0)", /at most 16384 places, and this has more for x/],
  ["({ [u]: 1 })", /numbers name too many fields for x/],
])("%s is refused", (body, message) => expect(() => tabulated(trialOf(body), 600)).toThrow(message));
