// Objects, aliases, empty slots and text mean what they do in JavaScript. Each body is compared with itself, run plain.

import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { firstDifference, firstDifferenceInTrials } from "../../support/programs.js";
import { programWithReferences } from "../../support/references.js";

/** A body has `draw`, `p`, a whole number `r` from 5 to 9, a uniform `u` and a boolean `c`. It returns one number or boolean. */
function expectJavaScripts(body) {
  const text = `(draw, p) => {
    const r = 5 + Math.floor(5 * draw.uniform()), u = draw.uniform(), c = draw.uniform() < 0.5, die = () => Math.floor(6 * draw.uniform());
    const hash = (items) => { let sum = items.length; for (const x of items) sum = 3 * sum % 10007 + (x ?? 11); return sum; };
    return [r, +(() => { ${body} })(), draw.uniform(), 0, 0, 0];
  }`;
  expect(firstDifferenceInTrials(0, text)).toBeUndefined();
}

const meanOf = (text, params, n = 4000) =>
  v.simulate(v.simulation(compile(text, params)), { n, rng: v.createRng(1) }).summary.mean;
const first = (text, params) => v.createRng(1).draw(v.simulation(compile(text, params)));

test.each([
  "let s = { x: 0 }; const h = []; for (let i = 0; i < r; i++) { h.push(s); s = { x: s.x + 1 }; } return h[1].x;",
  "let a = { v: 0 }, b = a; for (let i = 0; i < r; i++) for (let j = 0; j < r; j++) { a = { v: j }; b = a; } a.v = 100; return b.v;",
  "let a = { x: 0 }, b = a; while (die() > 0) b = a = { x: 1 }; a.x++; return b.x + (a === b);",
  "let head = null; for (let i = 0; i < r; i++) head = { x: die(), next: head }; let n = 0; for (let at = head; at; at = at.next) n = 2 * n + at.x; return n;",
  "let root = null; for (let i = 0; i < 20; i++) { const node = { key: draw.uniform(), left: null, right: null }; if (!root) root = node; else for (let at = root; ; ) { const side = node.key < at.key ? 'left' : 'right'; if (at[side]) at = at[side]; else { at[side] = node; break; } } } let n = 0; while (root) { n++; root = root.left; } return n;",
  "const all = [], even = []; while (die() > 0) { const o = { n: die() }; all.push(o); if (o.n % 2 === 0) even.push(o); } for (const o of even) o.n += 10; return hash(all.map((o) => o.n));",
  "const o = { n: 1 }, a = new Array(r).fill(o); a[1].n = 5; return a[3].n;",
  "let best = { cost: 9, tour: [] }, now = best; for (let i = 0; i < 30; i++) { now = { cost: die(), tour: [...now.tour, i].slice(-3) }; if (now.cost < best.cost) best = now; } return best.cost + hash(best.tour);",
  "let people = [{ age: 0 }]; for (let year = 0; year < r; year++) { people.forEach((x) => x.age++); people = people.filter(() => die() > 0).concat(Array.from({ length: die() }, () => ({ age: 0 }))); } return hash(people.map((x) => x.age));",
  "const friends = Array.from({ length: 20 }, () => []); for (let i = 0; i < 40; i++) friends[3 * die()].push(i); return hash(friends.map(hash));",
  "let grid = Array.from({ length: 14 }, () => Array.from({ length: 14 }, die)); for (let t = 0; t < r; t++) grid = grid.map((row, i) => row.map((x, j) => (x + (grid[i - 1]?.[j] ?? 0)) % 5)); return hash(grid.map(hash));",
  "const o = { n: 0 }; o.self = o; let at = o; for (let i = 0; i < r; i++) { at = { n: i, self: null }; at.self = at; } return at.self.self.n + o.self.n;",
  "const a = []; for (let i = 0; i < r; i++) a[i] = die(); a[r + 2] = 1; return hash(a) + a.filter(() => true).length;",
  "const all = Array.from({ length: 20 }, (_, id) => ({ id })); for (const o of all) if (die() > 2) o.score = die(); return hash(all.map((o) => o.score)) + Object.keys(all[3]).length;",
  "const pairs = []; for (let i = 0; i < r; i++) pairs.push([i % 2 ? 'a' : 'b', die()]); let n = 0; for (const [name, x] of pairs) if (name === 'a') n += x; return n;",
])("references: %s", expectJavaScripts);

test.each([
  "const one = [1]; let a = { v: 1, row: one }, b = { ...a }; for (let i = 0; i < r; i++) { for (let j = 0; j < r; j++) { b.row = one; a = { v: 2 + b.v, row: [i] }; } b = a; } return a.v;",
  "let a = { v: 1, next: null }, b = { ...a }; for (let i = 0; i < r; i++) { a.next = { v: 5, next: b }; a = b = c ? a : { v: i + a.v, next: b }; } return b.next?.next?.v ?? 0;",
  "let a = { v: 1, next: null }, b = { ...a }; for (let i = 0; i < r; i++) a = b = { ...b, v: (a.next ?? a).v }; for (let i = 0; i < r; i++) a.extra = i; return a.v + b.extra;",
])("an object with two names is changed before its loop makes the next: %s", expectJavaScripts);

test("an array is not copied round a loop in the trials that do not hold its object", () => {
  expect(firstDifference(9776, programWithReferences(9776, false))).toBeUndefined();
});

test("params do not fill an argument whose default is a constant", () => {
  expect(compile("(x, isNegated = false) => (isNegated ? -x : x) * k", { k: 2 })(3)).toBe(6);
});

test.each([
  "const rows = Array.from({ length: 20 }, () => [1, 2]); for (let i = 0; i < r; i++) { const row = rows[die()]; if (row.length > 2) return i; row.push(i); } return -1;",
  "const rows = []; let n = 0; for (let i = 0; i < r; i++) { for (const row of rows) n += row.length; rows.push(i % 2 ? [1] : [1, 2, 3]); } return n;",
  "const stack = [1]; let n = 0; for (let i = 0; i < r; i++) { n += stack.pop() ?? 10; if (die() > 2) stack.push(i); } return n;",
])("a length that is first taken to be constant, or above 0, need not be: %s", expectJavaScripts);

test.each([
  "const all = {}; for (let i = 0; i < 13; i++) all[`y${2025 + i}`] = r * i; return all.y2026;",
  "return Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`y${i}`, r * i])).y7;",
  "return hash(Object.values([...'abcdefghijklmnopq'].reduce((all, id) => ({ ...all, [id]: die() }), {})));",
])("each iteration has a name of its own: %s", expectJavaScripts);

test.each([
  "const h = [{ b: r }]; for (let y = 1; y <= 13; y++) h.push({ b: h[y - 1].b + 1 }); return h[4].b;",
  "const h = [{ b: r }]; for (let y = 1; y <= 40; y++) { const last = h.at(-1); h.push({ ...last, b: last.b + 1 }); } return h[20].b;",
  "let s = 0; const q = [{ t: 1 }]; for (let i = 0; i < r; i++) { const { t } = q.shift(); s += t; if (t % 2) q.push({ t: t + 1 }); else q.push({ t: t + 3 }); } return s;",
  "const all = []; let s = 0; for (let i = 0; i < r; i++) { for (const o of all) s += o.q; all.push({ q: i + 1 }); } return s;",
  "const h = [{ x: 4 }, { x: 4 }]; for (let i = 0; i < 20; i++) { const j = (i + r) % 2; h[j] = { x: h[j].x + 1 }; } return h[0].x;",
  "const t = {}; for (let i = 0; i < r; i++) { const k = i % 2; t[k] = { x: (t[k]?.x ?? 3) + 1 }; } return t[0].x;",
])("a loop reads what an earlier iteration stored further down: %s", expectJavaScripts);

test.each([
  "const seen = new Array(8); for (let i = 0; i < 4; i++) { const d = die(); if (seen[d]) return 1; seen[d] = 'x'; } return 0;",
  "let n = 0; new Array(r).concat([1]).forEach(() => n++); [1, , 2].splice(0, 3).forEach(() => n++); return n;",
  "return [c ? undefined : 7, 5, 9].sort((a, b) => a - b)[0] === 5;",
  "const a = new Array(r); a[1] = undefined; a[3] = 2; a[4] = 1; a.sort((x, y) => x - y); return hash(a) + (2 in a) + 2 * (3 in a);",
  "const a = [, 1, , c ? NaN : undefined]; return a.indexOf(undefined) + 10 * a.includes(undefined) + 100 * a.findIndex((x) => x === undefined) + a.map((x) => 1).reduce((x, y) => x + y);",
  "return Object.values({ ...draw.choice([{ a: 1, b: 2 }, { b: 1, a: 2 }]) })[0];",
  "const a = Array.from({ length: r }, die); a.push(9, ...a); return hash(a);",
  "const a = Array.from({ length: r }, die); let n = 0; a.forEach((x) => { n += x; a.pop(); }); return n + hash(a.map((x) => a.shift()));",
  "return 1 / [0, 1][c ? -0 : 0] > 0;",
  "return Math.hypot(-3, ...[r].filter((x) => x > 20));",
  "return new Array(c ? 3 : null).length;",
  "return [1].concat(c ? [2, 3] : Uint8Array.of(2, 3)).length;",
  "const kept = []; for (let i = 0; i < 3; kept.push(() => i), i++) kept.push(() => 10 * i); return hash(kept.map((f) => f()));",
  "return Array.from({ length: 4100 }, (_, i) => i).filter((i) => i < 4000).at(-1);",
  "const teams = Array.from({ length: r }, (_, id) => ({ id })), games = []; for (let i = 0; i < r; i += 2) games.push([teams[i], teams[i + 1]]); return hash(games.map(([x, y]) => x.id + (y === undefined)));",
  "let s = 0; for (let a = 0; a < 13; a++) for (let b = 0; b < 13; b++) for (let d = 0; d < 13; d++) for (let e = 0; e < 13; e++) for (let f = 0; f < 13; f++) s += r; return s;",
  "const x = c ? 1 : true, y = u < 0.5 ? undefined : NaN; return (x === 1) + 2 * (typeof x === 'boolean') + 4 * (y === undefined) + 8 * Number.isNaN(y) + 16 * (x == 1);",
])("empty slots and small differences: %s", expectJavaScripts);

test.each([
  "let n = 0; for (const key in p.kinds[r & 1]) n = 3 * n + p.kinds[0][key]; for (const key in null) n++; return n;",
  "const t = {}; for (let i = 0; i < r; i++) t[die()] = i; let n = 0; for (const key in t) n = 3 * n + t[key] * parseInt(key) + (key === '3'); return n + hash(Object.entries(t).map(([key, x]) => +key + x));",
  "const a = [5, , 7]; let n = 0; for (const i in a) n += a[i] * Number(i); return n + (r in a) + 2 * ('length' in a) + 4 * ('a' in p.kinds[0]) + 8 * ('toString' in {});",
  "const a = new Uint8Array(12); a.set([300, r]); a.set(Array.from({ length: r }, die), 3); a.set(a); return hash(a);",
  "const account = { cash: r, spend(x) { this.cash -= x; return this; }, twice() { return [1, 2].map((x) => x * this.cash); } }; return hash(account.spend(1).spend(2).twice());",
  "const agents = []; while (die() > 0) agents.push({ x: 0, step() { this.x += die(); } }); for (const each of agents) each.step(); return hash(agents.map(({ x }) => x));",
  "const card = draw.choice(['10H', '7S', 'KD']); return (parseInt(card) || 10) + card.endsWith('S') + card.length + (card[0] === 'K') + Number(card.slice(0, -1) === '7');",
  "const [count, sides] = draw.choice(['2d6', '1d20']).split('d').map(Number); return count * sides;",
  "const odds = { sent: 1, paid: 2 }; return odds[draw.choice(['Sent', 'PAID']).toLowerCase()] + 'ACGT'.indexOf('GATTACA'[die()]) + 'abc'.charCodeAt(r - 5 > 2 ? 0 : r - 5);",
  "let last = ''; for (let n = 0; ; n++) { last = (last + (die() > 2 ? 'H' : 'T')).slice(-3); if (last === 'HTH' || n > 50) return n; }",
  "let n = 0; for (const letter of draw.choice(['ab', 'abb'])) n += letter === 'b'; return n + (`${c}-${c ? 'x' : 'y'}` === 'true-x') + (['b', c ? 'a' : 'c'].sort().join('') === 'ab');",
  "const o = { [c ? 'a' : 'b']: 1, ...(u < 0.5 && { z: 3 }) }, { a = 7, ...rest } = o; return a + hash(Object.values(rest));",
])("for…in, in, set, this and text: %s", expectJavaScripts);

test("the birthday problem, with text in an array of empty slots", () => {
  const text = `(draw) => { const seen = new Array(365);
    for (let i = 0; i < 23; i++) { const d = draw.integers({ min: 0, max: 364 }); if (seen[d]) return 1; seen[d] = "x"; } return 0; }`;
  expect(meanOf(text, {}, 4e4)).toBeCloseTo(0.507, 1.7);
});

test("a short name in params is called, and is not taken for a minifier's helper", () => {
  const by = (f) => (x) => -f(x);
  for (const text of ['(x) => by((y) => y - 100, "short")(x)', '(x)=>by(y=>y-100,"short")(x)'])
    expect(compile(text, { by })(110)).toBe(-10);
  expect(() => compile('(x) => by((y) => y - 100, "short")(x)')).toThrow(/`by` is from outside/);
});

describe("a direct call", () => {
  test.each([
    [(x, dx) => void (x[0] += dx[0]), () => [[1, 2], [5]]],
    [(x) => x.sort()[0], () => [Int32Array.from({ length: 5000 }, (_, i) => (i * 7919) % 5003)]],
    [(x) => (x[0] = 2.5) + x[0], () => [Uint8Array.of(1)]],
    [
      (o, n) => {
        for (let i = 0; i < n; i++) o.log.push({ i });
        o.done = true;
        return o.log.length;
      },
      () => [{ log: [] }, 3],
    ],
    [(x, y) => (x[0]++, y[0] + (x === y)), () => ((a) => [a, a])([1])],
    [(x) => [x > 0 ? "up" : null, undefined, Array.from({ length: x }, (_, i) => i > 0)], () => [2]],
  ])("changes its arguments and gives its result as JavaScript does: %#", (fn, argsOf) => {
    const [ours, theirs] = [argsOf(), argsOf()];
    expect([compile(fn)(...ours), ours]).toEqual([fn(...theirs), theirs]);
  });

  test("gives a result of whatever length each call makes", () => {
    const upTo = compile((n) => Array.from({ length: n }, (_, i) => i));
    expect([3, 0, 20, 3].map((n) => upTo(n).length)).toEqual([3, 0, 20, 3]);
  });
});

test.each([
  [
    "const it = [1, 2].values(); let n = 0; for (const x of it) n += x; for (const x of it) n += x; return n;",
    /iterator can be used only once/,
  ],
  ["const a = [1, 2, 3]; return Array.from(a, () => a.pop()).length;", /changed the length/],
  [
    "const w = [0, 0, 0, 0, 0, 0]; [3, 1, 2].sort((a, b) => (w[Math.floor(5 * u)]++, a - b)); return w[0];",
    /comparator must not draw, or change/,
  ],
  [
    "let f = () => 0, n = 0; for (let i = 0; i < 50 * u + 20; n += f(), i++) f = () => i++; return n + f();",
    /belongs to one iteration/,
  ],
  ["function f() { return 1; } { function f() { return 2; } } return f();", /declared in a block nearby/],
  [
    "const a = [1, 2]; const past = a[Math.floor(2 + u)]; return past + 1;",
    /index 2 is out of range for an array of length 2/,
  ],
  ["let stack = 1; let stack = 2; return stack;", /'stack' has already been declared/],
  [
    "let log = ''; while (draw.uniform() < 0.9) log += 'x'; return log.length;",
    /text must be one of a set that is known/,
  ],
])("%s is an error", (body, message) =>
  expect(() => first(`(draw) => { const u = draw.uniform(); ${body} }`)).toThrow(message),
);

describe("one object in two places of params", () => {
  const one = { n: 1 };
  const trials = v.simulation(
    compile((draw, { a, b, c }) => [a === b[0], a === c, 0 * draw.uniform()]),
    { a: one, b: [one], c: { n: 1 }, other: 1 },
  );

  test.each([
    ["as given", trials],
    ["after `with`", trials.with({ other: 2 })],
    ["through JSON", v.fromJSON(JSON.parse(JSON.stringify(trials)))],
  ])("is equal to itself and not to its twin, %s", (_, each) =>
    expect([...v.createRng(1).draw(each)]).toEqual([1, 0, 0]),
  );
});

describe("a result that loops have made", () => {
  test.each([12, 13, 300])("has %i fields by name", (count) => {
    const ids = Array.from({ length: count }, (_, i) => `risk ${count - i}`);
    const text =
      "(draw, { ids }) => { const o = {}; for (const id of ids) if (id !== 'risk 2') o[id] = id.length + 0 * draw.uniform(); return o; }";
    const kept = ids.filter((id) => id !== "risk 2");
    expect(v.simulation(compile(text), { ids }).fields).toEqual(kept);
    expect([...first(text, { ids })]).toEqual(kept.map(({ length }) => length));
  });

  test.each([
    "const a = []; for (let i = 0; i < 40; i++) if (i % 12 === 0) a.push({ i, pair: [i, 1] }); return a;",
    "const a = [0]; for (let i = 1; i < 30; i++) a[i] = a[i - 1] + i; return a;",
    "return Array.from({ length: 15 }, (_, i) => Array.from({ length: i + 1 }, (_, j) => j));",
    "const a = []; for (let i = 0; i < 14; i++) a.push(i % 2 ? [i] : { i }); return a;",
  ])("has the fields and values of the plain one: %s", (body) => {
    const [plain, compiled] = [new Function("draw", body), compile(`(draw) => { ${body} }`)].map((trial) =>
      v.simulation(trial),
    );
    expect([compiled.fields, v.createRng(1).draw(compiled)]).toEqual([plain.fields, v.createRng(1).draw(plain)]);
  });

  test("fails in the first trial that has another length", () => {
    const rare = v
      .createRng(1)
      .sample(v.simulation(compile("(draw) => draw.uniform() < 0.001")), 1e4)
      .indexOf(1);
    const trials = v.simulation(compile("(draw) => new Array(draw.uniform() < 0.001 ? 2 : 3).fill(0)"));
    expect(() => v.createRng(1).sample(trials, 1e4)).toThrow(
      new RegExp(`trial ${rare} failed: the length of the array differs`),
    );
  });
});

describe("memory", () => {
  test.each([
    "let s = { x: 0, row: new Float64Array(50) }; for (let i = 0; i < 5e4 + u; i++) s = { x: s.x + 1, row: s.row.map((x) => x + 1) }; return s.x - s.row[7] + 1;",
    "let now = [0], best = now; for (let i = 0; i < 1e6 + u; i++) { now = [i]; if (i % 7 === 0) best = now; } return +(best[0] % 7 === 0);",
    "let n = 0; for (let i = 0; i < 1e5 + u; i++) { const all = []; for (let j = 0; j < 13; j++) all.push({ j }); n = all[1].j; } return n;",
    "let grid = Array.from({ length: 13 }, () => new Array(40).fill(1)); for (let t = 0; t < 2000 + u; t++) grid = grid.map((row) => row.map((x) => x * x)); return grid[3][4];",
    "const all = []; while (all.length < 1e5 + u) all.push({ x: 1, y: u }); return all[99999].x;",
  ])("is enough for %s", (body) => expect(first(`(draw) => { const u = draw.uniform(); ${body} }`)).toBe(1));

  test("has a limit, which the error states", () =>
    expect(() =>
      first("(draw) => { const all = []; while (draw.uniform() < 2) all.push({ x: 1 }); return 0; }"),
    ).toThrow(/trial failed: its arrays and objects hold more than 400000 numbers/));

  test("that a late trial needs changes no value", () => {
    const [kept, counted] = [
      "const all = []; while (draw.uniform() < 0.99) all.push({ x: 1 }); return all.reduce((n, { x }) => n + x, 0);",
      "let n = 0; while (draw.uniform() < 0.99) n++; return n;",
    ].map((body) => v.createRng(1).sample(v.simulation(compile(`(draw) => { ${body} }`)), 5000));
    expect([kept, Math.max(...kept) > 600]).toEqual([counted, true]);
  });

  test("holds a tally of 2,000 names", () => {
    const names = Array.from({ length: 2000 }, (_, i) => `name ${i}`);
    const text =
      "(draw, { names }) => { const t = {}; for (let i = 0; i < 100; i++) { const name = draw.choice(names); t[name] = (t[name] ?? 0) + 1; } return Object.keys(t).length; }";
    expect(meanOf(text, { names })).toBeCloseTo(2000 * (1 - (1 - 1 / 2000) ** 100), 0);
  });
});

test.each([
  "const o = { n }; return [o, o, { n }];",
  "const o = [n], p = [n]; return [o, n > 2 ? o : p, p];",
  "let a = { n }, b = a; for (let i = 0; i < 20 + n; i++) { a = { n: i }; b = a; } return [a, b, { n }];",
  "const all = []; for (let i = 0; i < 20 + n; i++) all.push({ i }); return [all[n], all[3], all[0]];",
])("one object in two places of a call's result comes back as one: %s", (body) => {
  const sameIn = ([a, b, c]) => [a === b, b === c, a === c];
  const [plain, compiled] = [new Function("n", body), compile(`(n) => { ${body} }`)];
  for (const n of [0, 3]) expect([compiled(n), sameIn(compiled(n))]).toEqual([plain(n), sameIn(plain(n))]);
});

test("a call that changes one of two views of an array is refused, and one that only reads them is not", () => {
  const x = Float64Array.of(1, 2);
  expect(compile((a, b) => a[1] + b[0])(x, x.subarray(1))).toBe(4);
  expect(() => compile((a, b) => (a[1] = 5) + b[0])(x, x.subarray(1))).toThrow(/shares memory with another/);
  expect(x).toEqual(Float64Array.of(1, 2));
});

test("a simulation's own copy of a typed array counts as changed when it is passed back", () => {
  const first = v.simulation(compile("(d, { w }) => w[0]"), { w: Float64Array.of(1) });
  const { w } = first.params;
  const changed = first.with({ w: w.fill(3) });
  expect([first, changed].map((each) => v.createRng(1).draw(each))).toEqual([1, 3]);
});
