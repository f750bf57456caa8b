// A simulation has its own copy of its parameters.

import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";

const valueOf = (sim) => v.createRng(1).draw(sim);

/** The parameters that a trial gets. */
function seenBy(params) {
  let seen;
  v.simulation((_, own) => Number(Boolean((seen = own))), params);
  return seen;
}

test("plans that are built from one object differ", () => {
  const cfg = { p: 0 };
  const sim = v.simulation((d, { cfg }) => cfg.p + d.normal(), { cfg });
  const plans = {};
  for (const p of [1, 3]) {
    cfg.p = p;
    plans[`p${p}`] = sim.with({ cfg });
  }
  expect(v.compare(plans, { n: 1000, rng: v.createRng(1) }).differences.p3.summary.mean).toBeCloseTo(2, 12);
});

test.each([
  ["an array", [1], (x) => x[0], (x) => x[0]++],
  ["a typed array", Int32Array.of(1), (x) => x[0], (x) => x[0]++],
  ["a Buffer", Buffer.of(1), (x) => x[0], (x) => x[0]++],
  ["rows of objects", [[{ a: { b: 1 } }]], (x) => x[0][0].a.b, (x) => x[0][0].a.b++],
  ["an object with no prototype", Object.assign(Object.create(null), { a: 1 }), (x) => x.a, (x) => x.a++],
  ["a named field of an array", Object.assign([0], { columns: [1] }), (x) => x.columns[0], (x) => x.columns[0]++],
  ["a Map", new Map([["a", [1]]]), (x) => x.get("a")[0], (x) => x.get("a")[0]++],
  ["a Set", new Set([7]), (x) => x.size, (x) => x.add(8)],
  ["a Date", new Date(1), (x) => x.getTime(), (x) => x.setTime(2)],
])("a later change to %s reaches neither a simulation nor one made from it", (_, x, read, change) => {
  const sim = v.simulation((_, { x }) => read(x), { x, other: 0 });
  change(x);
  expect([read(x), valueOf(sim), valueOf(sim.with({ other: 1 }))]).toEqual([2, 1, 1]);
  expect(valueOf(sim.with({ x }))).toBe(2);
});

test("a copy equals its original", () => {
  const anything = fc.anything({
    withMap: true,
    withSet: true,
    withDate: true,
    withTypedArray: true,
    withSparseArray: true,
  });
  fc.assert(
    fc.property(anything, (x) => void expect(seenBy({ x }).x).toEqual(x)),
    { seed: 1, numRuns: 150 },
  );
});

test("what is shared within the parameters stays shared, at any depth", () => {
  const home = { name: "home" };
  home.self = home;
  let chain = { home };
  for (let i = 0; i < 2e4; i++) chain = { next: chain };
  const seen = seenBy({ teams: [home], points: new Map([[home, 3]]), chain });
  let last = seen.chain;
  while (last.next) last = last.next;
  expect(seen.teams[0]).toBe(home);
  expect([last.home === seen.teams[0], last.home.self === last.home, seen.points.get(last.home)]).toEqual([
    true,
    true,
    3,
  ]);
});

test("functions, distributions and instances are themselves, and a getter still works", () => {
  class Tariff {
    #rate = 2;
    cost = (x) => this.#rate * x;
  }
  const given = { tariff: new Tariff(), law: v.normal(), round: Math.round };
  const box = {
    side: 2,
    get area() {
      return this.side * this.side;
    },
  };
  const seen = seenBy({ ...given, box });
  for (const name in given) expect(seen[name]).toBe(given[name]);
  function widened(_, { box }) {
    box.side = 3;
    return box.area;
  }
  expect([valueOf(v.simulation(widened, { box })), box.area]).toEqual([9, 4]);
});

test("params is frozen, and a trial's tally reaches neither it nor a saved state", () => {
  const tally = { calls: 0 };
  const sim = v.simulation((d, { tally }) => d.normal() + 0 * tally.calls++, { tally });
  const sampler = v.createRng(1).sampler(sim);
  sampler.take(50);
  expect([tally.calls, sim.params.tally.calls]).toEqual([0, 0]);
  expect(() => (sim.params.tally.calls = 1)).toThrow(/read only/);
  expect(v.restoreSampler(sim.with({}), sampler.state()).next()).toBe(sampler.next());
});

test("an object that with is given is still the one in the other parameters, unless it has changed", () => {
  const teams = [0, 1, 2].map((id) => ({ id, form: { wins: [id] } }));
  const sim = v.simulation((_, { teams, home }) => [teams.indexOf(home), home.form.wins[0]], { teams, home: teams[0] });
  expect([...valueOf(sim.with({ home: teams[2] }))]).toEqual([2, 2]);
  teams[1].form.wins[0] = 9;
  expect([...valueOf(sim.with({ home: teams[1] }))]).toEqual([-1, 9]);
  expect([...valueOf(sim.with({ teams, home: teams[1] }))]).toEqual([1, 9]);
});

test("an instance that is changed after its simulation was made is refused, but its cache is not", () => {
  class Config {
    p = 0;
    roots = new Map();
  }
  function trial(d, { cfg }) {
    const k = d.poisson({ lambda: 9 });
    if (!cfg.roots.has(k)) cfg.roots.set(k, Math.sqrt(k));
    return cfg.p + cfg.roots.get(k);
  }
  const cfg = new Config();
  const [low, high] = [1, 3].map((p) => v.simulation(trial, { cfg: Object.assign(cfg, { p }) }));
  const options = { n: 1000, rng: v.createRng(1) };
  for (let run = 0; run < 2; run++) expect(v.simulate(high, options).summary.min).toBeGreaterThanOrEqual(3);
  expect(() => v.compare({ low, high }, options)).toThrow(/give each setting an instance of its own/);
});
