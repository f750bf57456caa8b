// Compiled trials whose streams are pinned, plain and under designs. Their values turn on what the compiler takes for constant.

import * as EVERYDAY from "../../bench/everyday/trials.js";
import { digest } from "./zoo.js";

const rowsOf = (length) =>
  Array.from({ length }, (_, i) => ({
    id: `r${i}`,
    min: i,
    mode: i + 2,
    max: 2 * i + 9,
    rate: 0.2 + i / 8,
    shape: 2,
    isOn: i % 3 > 0,
  }));

/** Each is a body that sets `total`, over `rows`. */
const OVER_ROWS = {
  "a sum": "for (const { min, mode, max } of rows) total += draw.pert({ min, mode, max });",
  "a counted sum": "for (let i = 0; i < rows.length; i++) total += draw.gamma({ shape: 1 + i });",
  "a while": "let i = 0; while (i < rows.length) total += draw.weibull({ shape: 1 + rows[i++].rate });",
  "two draws":
    "for (const r of rows) total += draw.poisson({ lambda: r.rate }) * draw.beta({ alpha: r.mode, beta: r.max });",
  "three draws in a branch":
    "for (const r of rows) if (draw.bernoulli({ p: 0.5 })) total += draw.triangular({ min: r.min, mode: r.mode, max: r.max }) + draw.exponential({ rate: r.rate });",
  "one shape in all": "for (const r of rows) total += draw.gamma({ shape: r.shape });",
  "a map": "total = rows.map((r) => draw.exponential({ rate: r.rate })).reduce((x, y) => x + y);",
  "a map to objects":
    "total = rows.map((r) => ({ x: draw.exponential({ rate: r.rate }) })).reduce((x, y) => x + y.x, 0);",
  pushes:
    "const all = []; for (const r of rows) all.push(draw.exponential({ rate: r.rate })); total = Math.max(...all);",
  "pushes in a branch":
    "const all = [0]; for (const r of rows) if (draw.uniform() < 0.5) all.push(draw.exponential({ rate: r.rate })); total = Math.max(...all);",
  "a filter": "for (const r of rows.filter((r) => r.isOn)) total += draw.exponential({ rate: r.rate });",
  "a choice": "total = draw.gamma({ shape: draw.choice(rows).mode }) + draw.choice(rows, rows.map((r) => r.rate)).max;",
  "a shape that may adapt":
    "let shape = 2; for (const r of rows) { if (rows.length > 99) shape = r.rate; total += draw.gamma({ shape }); }",
  "by name":
    "const o = {}; for (const r of rows.slice(0, 12)) o[r.id] = draw.exponential({ rate: r.rate }); total = Object.values(o)[1];",
  "built in turn":
    "for (const r of rows) total += r.min > 4 ? draw(truncated(normal(), { min: 1 })) : draw(truncated(normal(), { max: 0 }));",
  "built after a loop":
    "const o = { n: 0 }; for (const r of rows) o.n += draw.uniform(); if (o.n > 1) total = draw(truncated(normal(), { min: 1 })); total += draw(truncated(gamma({ shape: 2 }), { max: 3 }));",
  "built for each":
    "const all = []; for (const r of rows) all.push(fromInterval(logNormal, { low: r.mode, high: r.max })); for (const each of all) total += draw(each);",
  "given for each": "for (const each of given) total += draw(each); total += draw(draw.choice(given));",
  rows: "for (const r of rows) total += draw(pair)[1] * r.rate;",
};

/** Functions that make each pinned simulation. */
export function compiledStreams(v, compile) {
  const everyday = Object.entries(EVERYDAY).filter(([name]) => !["birthdays", "chineseRestaurant"].includes(name));
  function overRows(body, length) {
    const rows = rowsOf(length);
    const given = rows.map(({ mode }) => v.gamma({ shape: mode }));
    const pair = v.multivariateNormal({ mean: [1, 2], covariance: [1, 0.5, 0.5, 2] });
    return v.simulation(compile(`(draw, { rows, given, pair }) => { let total = 0; ${body} return total; }`), {
      rows,
      given,
      pair,
    });
  }
  function ofEveryday({ trial, ...names }) {
    return v.simulation(compile(trial, names));
  }
  return Object.fromEntries([
    ...everyday.map(([name, make]) => [name, () => ofEveryday(make())]),
    ...Object.entries(OVER_ROWS).flatMap(([name, body]) =>
      [3, 8, 12, 13, 30].map((length) => [`${name}, of ${length}`, () => overRows(body, length)]),
    ),
  ]);
}

/** The digests of a simulation's draws: plain, and under a design. */
export const digestsOf = (v, simulation) =>
  [{}, { sobol: true }].map((design) =>
    digest(v.simulate(simulation, { n: 256, rng: v.createRng(1), ...design }).draws),
  );

export const compiledDigests = (v, compile) =>
  Object.fromEntries(Object.entries(compiledStreams(v, compile)).map(([name, make]) => [name, digestsOf(v, make())]));
