// The rows that run in a browser, beside d3-random and Math.random.

import * as v from "variates";
import { SIZE, filling, loop } from "./loop.js";
import { measure } from "./measure.js";
import { CATALOGUE, d3Loops, titleOf } from "./rows/catalogue.js";
import { TRIAL_ROWS } from "./trials.js";

const FAMILIES = ["uniform", "normal", "exponential", "gamma", "poisson"];
/** A browser's clock is too coarse for one fill. */
const FILLS = 16;

const severalOf = (fill) => () => {
  for (let i = 0; i < FILLS; i++) fill();
};

globalThis.runRows = async ([pattern, milliseconds]) => {
  const rows = [];
  for (const [family, params, , inD3] of CATALOGUE.filter(([name]) => FAMILIES.includes(name))) {
    const name = `Chromium: ${titleOf(family, params)}`;
    if (!pattern.test(name)) continue;
    const contenders = {
      ours: severalOf(filling(v, v[family](params))),
      ...d3Loops(inD3),
      ...(family === "uniform" && { "Math.random": loop(Math.random) }),
    };
    const times = Object.entries(await measure(contenders, milliseconds));
    const perValue = times.map(([who, time]) => [who, time / SIZE / (who === "ours" ? FILLS : 1)]);
    rows.push({ name, times: Object.fromEntries(perValue), targets: family === "normal" ? [8] : [] });
  }
  for (const row of TRIAL_ROWS.filter(({ name }) => pattern.test(`Chromium: ${name}`))) {
    const times = Object.entries(await measure({ ours: row.ours(), ...row.js() }, milliseconds));
    const perTrial = times.map(([who, time]) => [who, time / row.per]);
    rows.push({ name: `Chromium: ${row.name}`, times: Object.fromEntries(perTrial), against: row.against });
  }
  return rows;
};
