// Calls that make or choose one value, beside what a user would write in plain JavaScript.

import * as d3 from "d3-random";
import * as v from "variates";
import { loop } from "../loop.js";

const CALLS = 4096;
const rng = v.createRng(1);
const ITEMS = [3, 1, 4, 1, 5, 9, 2, 6];

function row(name, ours, peer, plain) {
  const counting = (fn, i = 0) => loop(() => fn((i++ & 1023) / 256), new Float64Array(CALLS));
  return { name, per: CALLS, ours: () => counting(ours), js: () => ({ [peer]: counting(plain) }) };
}

export default [
  row(
    "one call: draw(normal({ mean }))",
    (mean) => rng.draw(v.normal({ mean })),
    "d3-random",
    (mean) => d3.randomNormal(mean)(),
  ),
  row(
    "one call: normal({ mean }).logPdf(x)",
    (mean) => v.normal({ mean }).logPdf(1),
    "the formula",
    (mean) => -0.5 * (1 - mean) ** 2 - 0.9189385332046728,
  ),
  row(
    "one call: choice(items, 1)",
    () => rng.choice(ITEMS, 1)[0],
    "Math.random",
    () => ITEMS[Math.floor(Math.random() * ITEMS.length)],
  ),
];
