// A plain trial gets the caller's own objects while they are unchanged.

import * as v from "variates";
import { expect, test } from "vitest";

const meanOf = (sim, n = 5000) => v.simulate(sim, { n, rng: v.createRng(1) }).summary.mean;
const rowsOf = (length) => Array.from({ length }, (_, id) => ({ id }));

test.each([[{ rate: 2 }], [[1]], [Float64Array.of(1)], [new Map([[1, 2]])], [new Set([1])], [new Date(1)]])(
  "a parameter is === to %o outside",
  (mode) => {
    const sim = v.simulation((_, p) => p.mode === mode, { mode, other: 0 });
    const made = [sim, sim.with({ other: 1 }), sim.with(sim.params), sim.with({ mode: structuredClone(mode) })];
    expect(made.map((each) => meanOf(each))).toEqual([1, 1, 1, 0]);
  },
);

test("a rare branch finds its key, beside scratch space, a long table and a changed setting", () => {
  const fast = { rate: 2 };
  const prices = new Map([[fast, { cost: 7 }]]);
  const cfg = { mode: fast, scale: 1 };
  function trial(d, { cfg, scratch }) {
    scratch[0] = d.uniform();
    return scratch[0] < 0.002 ? cfg.scale * prices.get(cfg.mode).cost : 0;
  }
  const sim = v.simulation(trial, {
    table: rowsOf(3000),
    xs: new Float64Array(1500),
    ys: new Float64Array(1500),
    scratch: [0],
    cfg,
  });
  cfg.scale = 5;
  expect(meanOf(sim)).toBeGreaterThan(0);
  expect(meanOf(sim)).toBe(meanOf(v.simulation((d) => (d.uniform() < 0.002 ? 7 : 0))));
});

test.each([10, 3000])("each of %i rows is a key outside, and stays as it was", (length) => {
  const rows = rowsOf(length);
  const known = new Set(rows);
  const keyed = v.simulation((d, p) => known.has(p.rows[Math.floor(d.uniform() * length)]), { rows });
  const last = v.simulation((_, p) => p.rows.at(-1).id, { rows });
  expect(meanOf(keyed)).toBe(1);
  rows.at(-1).id = -1;
  expect(meanOf(last)).toBe(length - 1);
});

test("a change in the middle of a stream does not reach it", () => {
  const cfg = { p: 1 };
  const sampler = v.createRng(1).sampler(v.simulation((_, { cfg }) => cfg.p, { cfg }));
  sampler.take(10);
  cfg.p = 2;
  expect(new Set(sampler.take(20000))).toEqual(new Set([1]));
});

test("a compared object that has changed is refused", () => {
  const fast = { rate: 2 };
  const sim = v.simulation((_, { mode }) => mode === fast, { mode: fast });
  fast.rate = 3;
  expect(() => meanOf(sim)).toThrow(/make the simulation after the change/);
});

test.each([
  [{ a: 1 }, (x) => (x.b = x.a++)],
  [[1, 2], (x) => x.push(x[0]++)],
  [Int32Array.of(1), (x) => x[0]++],
  [new Map([[1, 2]]), (x) => x.set(x.size + 1, 0)],
  [new Date(1), (x) => x.setTime(2)],
])("a trial's rare change to %o is put back", (x, change) => {
  const before = structuredClone(x);
  let changes = 0;
  function trial(d, p) {
    if (d.uniform() < 0.002) {
      change(p.x);
      changes++;
    }
    return 1;
  }
  meanOf(v.simulation(trial, { x }));
  expect(changes).toBeGreaterThan(0);
  expect(x).toEqual(before);
});

test("a rare change that reaches later results is refused", () => {
  const purse = { left: 100 };
  const sim = v.simulation((d, { purse }) => (d.uniform() < 0.002 ? --purse.left : purse.left), { purse });
  expect(() => meanOf(sim)).toThrow(/does not repeat/);
  expect(purse.left).toBe(100);
});

const table = rowsOf(3000);
const wanted = table[7];
const isWanted = (row) => row === wanted;
const RARELY_COMPARING = [
  (d, { rows }) => d.uniform() < 0.002 && rows[7] === wanted,
  (d, { rows }) => d.uniform() < 0.002 && isWanted(rows[7]),
  (d, { rows }) => d.uniform() < 0.002 && rows.includes(wanted),
  (d, { rows }) => d.uniform() < 0.002 && rows === table,
  (d, { rows }) => d.uniform() < 0.002 && Object.is(rows[7], wanted),
  (d, { rows }) => d.uniform() < 0.002 && [isWanted][0](rows[7]),
];

test.each(RARELY_COMPARING)("a row of a long table is itself in a rare branch: %s", (trial) => {
  const sim = v.simulation(trial, { rows: table });
  const plain = v.simulation((d) => d.uniform() < 0.002);
  expect(meanOf(sim)).toBe(meanOf(plain));
  expect(v.createRng(1).sample(sim, 5000)).toEqual(v.createRng(1).sample(plain, 5000));
});

test("only a trial that cannot tell gets copies of a long table", () => {
  let seen;
  v.simulation((d, p) => ((seen = p.rows).length === 0 ? 0 : Math.abs(d.normal())), { rows: table });
  expect(seen).not.toBe(table);
  v.simulation((_, p) => isWanted((seen = p.rows)), { rows: table });
  expect(seen).toBe(table);
});

test("a change to a long table between the slices of a run neither reaches it nor is undone", async () => {
  const rows = rowsOf(3000);
  const idOf = (row) => row.id;
  const model = v.simulate.model(v.simulation((_, p) => idOf(p.rows[5]), { rows }));
  const steps = model.reduce({ id: v.createRng(1).open(), group: 1 }, 16384, 32768);
  steps.next();
  await null;
  rows[5].id = -1;
  let step;
  do step = steps.next();
  while (!step.done);
  expect([new Set(step.value), rows[5].id]).toEqual([new Set([5]), -1]);
});
