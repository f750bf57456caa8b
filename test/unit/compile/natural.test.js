// JavaScript as people write it means the same compiled. Each function here is compared with itself, run plain.

import * as esbuild from "esbuild";
import { minify } from "terser";
import * as v from "variates";
import { compile, explain } from "variates/compile";
import { describe, expect, test } from "vitest";
import * as EVERYDAY from "../../../bench/everyday/trials.js";
import { WAYS, inWay } from "../../support/engines.js";
import { firstDifferenceInTrials } from "../../support/programs.js";
import { expectSame } from "../../support/stats.js";

/** The body of a function of `draw`, `p`, a whole number `k` below 8, a short array and a long one. It returns one number. */
function expectJavaScripts(body) {
  const text = `(draw, p) => {
    const k = Math.floor(8 * draw.uniform()), die = () => Math.floor(6 * draw.uniform());
    const short = [die(), die(), die(), 2], long = Array.from({ length: 40 }, die), drawn = Array.from({ length: k }, die);
    const hash = (items) => { let sum = items.length; for (const x of items) sum = 3 * sum % 10007 + x; return sum; };
    return [k, (() => { ${body} })(), draw.uniform(), 0, 0, 0];
  }`;
  expect(firstDifferenceInTrials(0, text)).toBeUndefined();
}

describe.each(["short", "long", "drawn", "p.table", "(k > 3 ? short : long)"])("the methods of %s", (a) => {
  test.each([
    `hash(${a}.map((x, i, all) => x * i + all.length + die()))`,
    `hash(${a}.filter((x, i) => x + i > die()))`,
    `${a}.reduce((sum, x, i) => sum / 2 + x * i, die())`,
    `${a}.length > 0 ? ${a}.reduce((x, y) => x - y) : 0`,
    `+${a}.some((x) => x === die()) + 2 * ${a}.every((x) => x !== die())`,
    `(${a}.find((x) => x > die() + 2) ?? 99) + ${a}.findIndex((x) => x === k) + ${a}.findLastIndex((x) => x < 2)`,
    `${a}.indexOf(2) + 10 * ${a}.indexOf(2, k - 4) + 100 * ${a}.includes(k) + 1000 * ${a}.includes(NaN)`,
    `${a}.lastIndexOf(k)`,
    `hash(${a}.slice(1, -1)) + hash(${a}.slice(k - 3)) + hash(${a}.slice(-2, k))`,
    `(${a}.at(-1) ?? 7) + 10 * (${a}.at(k - 5) ?? 7)`,
    `hash(${a}.concat(short, 9, drawn)) + hash([k, ...${a}, 1])`,
    `hash(${a}.toSorted((x, y) => (y >> 1) - (x >> 1))) + hash(${a}.toReversed())`,
    `hash([...${a}].sort((x, y) => x - y).reverse().fill(9, 1, k))`,
    `hash([...${a}.keys()]) + hash(Array.from(${a}.entries(), ([i, x]) => i * x))`,
    `hash([...${a}].flatMap((x, i) => (x > 3 ? [x, i, die()] : x > 2 ? x : [])))`,
    `hash([[...${a}], k, short, [], drawn].flat().filter((x) => x !== 1))`,
    `((all) => all.unshift(k, 7) + hash(all.splice(k - 4, die() - 2, 8, 9)) + 5 * hash(all))([...${a}])`,
    `Math.max(-1, ...${a}) + Math.min(...${a}, 9)`,
    `hash(Uint8Array.from(${a}, (x) => 100 * x - 150.5).sort()) + hash(new Int8Array(${a}).map((x) => 77 * x))`,
  ])("%s", (expression) => expectJavaScripts(`return ${expression};`));
});

test.each([
  "const a = []; while (die() > 0) a.push(die()); return hash(a) + (a.pop() ?? 9) + (a.shift() ?? 9) + a.length;",
  "const a = []; for (let i = 0; i < 30; i++) if (die() > 2) a.push(i, k); a.push(...drawn); return hash(a);",
  "const a = new Array(k).fill(1); if (k > 2) a[2] = 5; a[a.length] = 7; const [x = 8, , y = 9] = a; return hash(a) + x * y;",
  "const a = new Array(20); for (let i = 0; i < 20; i++) a[i] = die(); return a.reduce((x, y) => x + y);",
  "let s = { x: 0, y: [1, 2] }; while (die() > 0) s = { x: s.x + s.y[0], y: [s.y[1], die()] }; return s.x + hash(s.y);",
  "let now = { x: 1 }, before = now; while (die() > 0) { before = now; now = { x: now.x + die() }; } return now.x - 3 * before.x;",
  "let a = [1, 2], b = [3, 4]; while (die() > 0) [a, b] = [b.map((x) => x + die()), a]; return hash(a) + 7 * hash(b);",
  "let a = long; while (die() > 0) a = a.filter((x) => x !== die()).map((x) => x + 1); return hash(a) + hash(long);",
  "let a = []; while (die() > 0) { a.push(die()); a = a.filter((x) => x > 0); } return hash(a);",
  "let path = []; while (die() > 0) path = [...path, die()]; return hash(path);",
  "const first = { n: 0 }; let s = first; while (die() > 0) { s.n++; if (die() > 3) s = { n: 10 }; } return s.n + 100 * first.n + (s === first);",
  "let best = null; for (let i = 0; i < 30; i++) { const x = die(); if (best === null || x > best.x) best = { x, i }; } return best.i;",
  "let least; while (die() > 0) { const x = die(); if (least === undefined || x < least) least = x; } return least ?? -1;",
  "let last = null; while (die() > 1) last = { at: (last?.at ?? 0) + 1 }; return last ? last.at : -1;",
  "const all = Array.from({ length: 20 }, (_, id) => ({ id, n: 0 })); for (const x of long) all[x * 3].n += x; return hash(all.map(({ id, n }) => id * n));",
  "const all = Array.from({ length: 15 }, (_, id) => ({ id, n: die() })); all.sort((x, y) => y.n - x.n); all[0].n = 9; return hash(all.filter((x) => x.n > 2).map((x) => x.id + x.n));",
  "const grid = Array.from({ length: 6 }, () => new Array(6).fill(0)); for (const x of long) grid[x][die()]++; return hash(grid.map(hash));",
  "const names = ['a', 'b', 'c'], picks = long.map((x) => names[x % 3]); return picks.filter((x) => x === 'b').length + picks.indexOf('c');",
  "const a = new Array(6).fill(null); for (const x of drawn) a[x] = (a[x] ?? 0) + 1; return a.filter((x) => x !== null).length;",
  "const kind = p.kinds.find(({ a }) => a > k - 5); return (kind?.b ?? 5) + p.kinds.indexOf(kind) + hash(p.kinds.toSorted((x, y) => x.a - y.a).map((x) => x.a));",
  "const o = { b: die(), a: k, 2: 1 }; return hash(Object.values(o)) + Object.keys(o).indexOf('a') + Object.entries(o).reduce((s, [key, x]) => s + (key === 'b' ? x : 0), 0);",
  "const a = new Uint8ClampedArray(3), b = new Int32Array(1), c = new Uint16Array(1); a[k % 3] = k * 50.5 - 50; b[0] = k * 1e9 + 0.5; c[0] -= k; return hash(a) + b[0] + c[0];",
  "const deck = [...long], hand = []; for (let i = 0; i < k; i++) hand.push(deck.splice(die() * 5, 1)[0]); return hash(deck) + hash(hand) + hash(deck.splice(-k));",
  "const a = [1, 2, 3, 4], cut = a.splice(k - 2, die()); a.length = Math.min(a.length, 3); return hash(a) + 7 * hash(cut);",
  "const grid = [short, [7, 8, 9, 1]]; return (grid[k - 3]?.[die()] ?? 50) + (long[k * 9] || 70) + (drawn[2.5] ?? 3);",
  "const counts = {}; for (const x of drawn) { const key = x > 2 ? 'high' : 'low'; counts[key] = (counts[key] ?? 0) + 1; } return (counts.high ?? -1) * 10 + (counts.low || 0);",
  "let alive = Array.from({ length: 14 }, (_, id) => ({ id, age: 0 })); while (die() > 0) { alive.forEach((x) => x.age++); alive = alive.filter(() => die() > 0); } return hash(alive.map((x) => x.id + x.age));",
  "const bins = Array.from({ length: 3 }, () => []); for (const x of drawn) bins[x % 3].push(x); return hash(bins.map(hash));",
  "let row = Array(20).fill().map(die); while (die() > 1) row = row.map((x, i) => (x + (row[i - 1] ?? 0)) % 7); return hash(row);",
  "const grid = Array.from({ length: 15 }, () => Array.from({ length: 15 }, die)); grid[k][die()] = 9; return hash(grid.flat());",
  "const cards = ['a', 'b'].flatMap((suit) => [1, 2, 3].map((rank) => ({ suit, rank }))), card = cards[die()]; return card.rank + (card.suit === 'b');",
  "return hash([[1, 2, 3, 4, 5, 6, 7], short.slice(0, k & 1), k].flat()) + hash([short, 1, [k, 2].slice(k & 1)].flat());",
  "return [...p.table.slice(9, k), 3].at(2) ?? p.kinds.slice(9, k).length;",
  "const recent = []; for (const x of long) { recent.unshift(x); if (recent.length > k) recent.pop(); } return hash(recent);",
  "const due = [9]; for (const x of drawn) due.splice(due.findIndex((y) => y > x), 0, x); return hash(due);",
  "const order = [...Array(15).keys()].sort((i, j) => long[i] - long[j]); return hash(order);",
  "let sum = 0; long.forEach((x, i) => { if (x === 0) return; sum += x * i; long[39 - i] = die(); }); return sum;",
  "const a = [k, 2]; let n = 0; while (die() > 0) { n += a.slice(Infinity, k).includes(2); if (a.length < 9) a.push(n); } return n;",
  "const a = [k > 2, true]; let n = 0; while (die() > 0) n += a.slice(2, k).indexOf(true); return n;",
])("%s", expectJavaScripts);

describe("an object that is read by a drawn number", () => {
  test.each([
    ["near each other", "{ 1: 5, 4: 6, 6: 7, '-2': 8, name: 9, '03': 1 }"],
    ["at the edge of a table", "{ 0: 5, 2: 6, 4095: 7 }"],
    ["past that edge", "{ 0: 5, 2: 6, 4096: 7 }"],
    ["that are not whole", "{ 0.5: 5, 2: 6, Infinity: 7, 3: undefined }"],
    ["none of them", "{ name: 1 }"],
  ])("with names %s", (_, object) =>
    expectJavaScripts(`const o = ${object};
      return hash([k, k - 3, k / 2, -k, 4092 + k, 1 / k, k / k, k * 1e-20 + 1, 2 ** 32 + k].map((key) => o[key] ?? 0));`),
  );

  test("may hold anything", () =>
    expectJavaScripts(
      "const o = { 1: [1, 2], 2: short, 5: null }, f = { 3: 'a', 4: k }; return hash(o[k] ?? drawn) + (f[k] === 'a') + 2 * (f[k] === 4);",
    ));
});

describe.each(["short", "long", "drawn"])("a tally of %s", (a) => {
  const tally = (key, start = "{}") =>
    `const t = ${start}; for (const x of ${a}) { const key = ${key}; t[key] = (t[key] ?? 0) + 1 + die(); }`;

  test.each([
    `${tally("x")} return hash(Object.values(t)) + 1e5 * Object.keys(t).length + (t[2] ?? 0.5) + (t["3"] ?? 0.25);`,
    `${tally("x / 2 - 1")} return hash(Object.values(t));`,
    `${tally("1020 + x")} return hash(Object.values(t)) + 1e5 * Object.keys(t).length + (t[1023] ?? 0.5) + (t[1024] ?? 0.25);`,
    `${tally("-0 * x", "{ 1024: 1, 1023: 2, a: 3 }")} return hash(Object.values(t)) + (t[0] ?? 0.5);`,
    `const t = {}; for (const x of ${a}) t[x] = t[x] === "odd" ? "even" : "odd"; return hash(Object.values(t).map((x) => x === "odd"));`,
    `const t = {}; let n = 0; for (const x of ${a}) { n = 3 * n % 999 + Object.keys(t).length; t[x] = undefined; } return n;`,
    `${tally("4294967292 + x")} return hash(Object.values(t));`,
    `${tally("x > 3 ? 'high' : x > 2 ? '1' : x", "{ low: 7, 2: 9 }")} return hash(Object.values(t)) + t.low;`,
    `${tally("['c', 'a', 'b'][x % 3]")} return hash(Object.keys(t).map((key) => t[key] * (key === 'a' ? 2 : 1)));`,
    `${tally("x", "Object.fromEntries([[1, 5], ['z', k]])")} const before = Object.values(t); t[k] = 0; return hash(before);`,
    `return Math.max(0, ...Object.values(${a}.reduce((t, x) => ((t[x] = (t[x] || 0) + 1), t), {})));`,
    `const seen = {}; let n = 0; for (const x of ${a}) { if (seen[x]) n += x; seen[x] = true; } return n;`,
    `let n = 0; for (const x of ${a}) { const t = {}; t[x] = 1; t[die()] = 2; n = 2 * n % 999 + hash(Object.values(t)); } return n;`,
  ])("%s", expectJavaScripts);
});

test("fields are listed in the order in which each trial added them", () =>
  expectJavaScripts(
    "const o = {}; if (k > 3) { o.a = 1; o.b = 2; } else { o.b = 2; o.a = 1; } return hash(Object.values(o));",
  ));

describe("the everyday trials", () => {
  const LEFT_OUT = ["birthdays", "chineseRestaurant"],
    compiling = Object.entries(EVERYDAY).filter(([name]) => !LEFT_OUT.includes(name)),
    sampleOf = (compiled, n = 256) => v.createRng(1).sample(v.simulation(compiled), n);

  // A right one fails once in two million.
  test.each(compiling)("%s has its plain mean, and one stream in every way", (_, make) => {
    const { trial, ...names } = make(),
      compiled = compile(trial, names),
      [plain, fast] = [trial, compiled].map((each) => v.summarize(sampleOf(each, 4000)));
    expect(Math.abs(plain.mean - fast.mean)).toBeLessThan(5 * Math.hypot(plain.standardError, fast.standardError));
    const trials = v.simulation(compiled);
    for (const way of WAYS)
      expectSame(
        inWay(way, () => v.createRng(1).sample(trials, 64)),
        sampleOf(compiled, 64),
      );
  });

  test.each(compiling)("%s keeps its values as a model's text, minified or as JSON", async (_, make) => {
    const { trial, ...names } = make(),
      expected = sampleOf(compile(trial, names), 32),
      text = String(make)
        .replace(/^.*\n/, "")
        .replace(/return \{ trial\b.*\s*\}$/, "export default (draw) => trial(draw);");
    const minified = [
      (await esbuild.transform(text, { format: "esm", minify: true })).code,
      (await minify(text, { module: true })).code,
    ];
    for (const model of [text, ...minified]) expectSame(sampleOf(compile(model), 32), expected);
    expectSame(
      v.createRng(1).sample(v.fromJSON(JSON.parse(JSON.stringify(v.simulation(compile(trial, names))))), 32),
      expected,
    );
  });

  test.each(LEFT_OUT)("%s is told to run plain", (name) =>
    expect(() => compile(EVERYDAY[name]().trial)).toThrow(/`(Set|Map)` cannot be compiled; run this function plain/),
  );
});

describe("names from outside", () => {
  const STEPS = 3,
    SIZE = 2,
    step = (x) => x * SIZE,
    walk = (x, y) => step(x) + STEPS * y;

  test("are looked up in params, by helpers too, and leave the arguments alone", () => {
    expect(compile(walk, { STEPS, SIZE, step })(1, 10)).toBe(32);
    const trials = v.simulation(compile((draw) => step(STEPS) + 0 * draw.uniform(), { STEPS, SIZE, step }));
    expect(v.createRng(1).draw(trials.with({ SIZE: 5 }))).toBe(15);
  });

  test("are all listed in one error, with the call that passes them", () => {
    expect(() => compile(walk)).toThrow(/`step`, `STEPS` are from outside .* as in compile\(fn, \{ step, STEPS \}\)/);
    expect(() => compile(walk, { step })).toThrow(
      /`STEPS`, `SIZE` are from outside .* compile\(fn, \{ step, STEPS, SIZE \}\)/,
    );
  });

  test("a function does not get the library's `gamma` for its module's own", () => {
    const gamma = 2;
    expect(() => compile((x) => gamma * x)).toThrow(/`gamma` is from outside/);
  });
});

test("one error names every blocker", () => {
  expect(() =>
    compile(
      "(draw) => { const s = new Set(); class A {} try { return rate; } catch { return limit; } return Math.random() * n; }",
    ),
  ).toThrow(/a class cannot[^]*`try` cannot[^]*`Set` cannot[^]*`n` is from outside/);
});

describe("a model's text", () => {
  const MODEL = `import { fromInterval, logNormal } from "variates";
    const CAP = 50, SHARES = [1, 2, 3].map((x) => x / 6);
    const severity = fromInterval(logNormal, { low: 1, high: 20 });
    function capped(x) { return Math.min(x, CAP); }
    (draw, { least = 2 }) => ({ loss: capped(draw(severity)) * SHARES[2], delay: draw(truncated(normal({ sd: 2 }), { min: least })) })`;

  test("builds distributions from its parameters", () => {
    const { summary } = v.simulate(v.simulation(compile(MODEL), { least: 1 }), { n: 4e4, rng: v.createRng(1) });
    expect(summary.loss.quantile(0.05)).toBeCloseTo(0.5, 1);
    expect(Math.abs(summary.delay.mean - v.truncated(v.normal({ sd: 2 }), { min: 1 }).mean)).toBeLessThan(
      5 * summary.delay.standardError,
    );
    expect(explain(compile(MODEL))).toMatch(/draw\(truncated\)/);
  });

  test.each([
    ["let count = 0; (draw) => ++count", /what an earlier trial left/],
    ["const seen = [0, 0]; (draw) => seen[draw.bernoulli({ p: 0.5 })]++", /what an earlier trial left/],
    ["(draw) => draw(truncated(normal(), { min: draw.uniform() }))", /must follow from the parameters/],
    ["(draw) => draw(truncated(normal(), { min: 2, max: 1 }))", /truncated: /],
    ["const x = process.exit(7); (draw) => x", /`process` is from outside/],
    ["(draw) => [1, 2, 10].sort()[0]", /orders numbers as text/],
    ["(draw) => [1, 2].sort(() => draw.uniform() - 0.5)[0]", /must not draw/],
  ])("%s is refused", (text, reason) =>
    expect(() => v.simulation(compile(text))).toThrow(new RegExp(`^compile: .*${reason.source}`)),
  );
});

test.each([
  ['if (u < 0.01) throw new Error("too small");', "too small"],
  ["if (u < 0.01) throw new RangeError(`${u < 1} at ${Math.floor(u) + 3}: ` + (u < 2 ? 'a' : 'b'));", "true at 3: a"],
  ["Array.from({ length: u < 0.01 ? 400001 : 3 });", "a whole number up to 400000, got 400001"],
  ["const a = []; while (u < 0.01) a.push(u);", "hold more than 400000 numbers"],
  ["[u].filter((x) => x >= 0.01).reduce((x, y) => x + y);", "`reduce` of an empty array"],
])("%s is an error that gives the trial's number", (statement, message) => {
  const run = (body) =>
      v.createRng(1).sample(v.simulation(compile(`(draw) => { const u = draw.uniform(); ${body} return u; }`)), 2000),
    first = run("").findIndex((u) => u < 0.01);
  expect(() => run(statement)).toThrow(new RegExp(`trial ${first} failed: .*${message}`));
});

test("a typed array in params keeps its kind, through JSON too", () => {
  const trials = v.simulation(
    compile((draw, { a }) => a.map((x) => 100 * x).sort()[0] + 0 * draw.uniform(), { a: Uint8Array.of(2, 3) }),
  );
  for (const each of [trials, v.fromJSON(JSON.parse(JSON.stringify(trials)))])
    expect(v.createRng(1).draw(each)).toBe(44);
});

describe("weights whose number differs between trials", () => {
  const choices = (pick) =>
    v.createRng(1).sample(
      v.simulation(
        compile(`(draw) => {
          const all = [draw.uniform(), 0, 2, draw.uniform(), 0], k = draw.integers({ min: 1, max: 5 }), items = [5, 6, 7, 8, 9];
          return [${pick}, draw.uniform()];
        }`),
      ),
      2000,
    );

  test("give what the same weights give when zeros fill them up", () =>
    expectSame(
      choices("draw.choice(items.slice(0, k), all.slice(0, k))"),
      choices("draw.choice(items, all.map((weight, i) => (i < k ? weight : 0)))"),
    ));

  test.each([
    ["draw.choice(items, all.slice(0, k))", /weights must have length 5, one for each item, got [1-4],/],
    [
      "draw.categorical({ weights: [1, -2, 3].slice(0, k) })",
      /weights\[1\] must be a non-negative finite number, got -2/,
    ],
    ["draw.categorical({ weights: all.slice(k) })", /the sum of weights must be .*, got 0/],
  ])("are checked: %s", (pick, message) => expect(() => choices(pick)).toThrow(message));
});
