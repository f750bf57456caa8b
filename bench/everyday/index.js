// The everyday set: each trial plain, compiled and on d3-random.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { figure } from "../report.js";
import { withD3 } from "./d3.js";
import * as TRIALS from "./trials.js";

const ONE = fileURLToPath(new URL("one.js", import.meta.url));
const WAYS = ["plain", "compiled", "d3-random"];
/** Right means differ by this many standard errors once in two million. */
const MOST_ERRORS = 5;
/** No way may be more than a fifth behind its peer. */
const LEAST = 1 / 1.2;

export const inProcess = (...args) => JSON.parse(execFileSync(process.execPath, [ONE, ...args], { encoding: "utf8" }));

export function checkMeans(name, ours, theirs) {
  if (Math.abs(ours.mean - theirs.mean) > MOST_ERRORS * Math.hypot(ours.error, theirs.error))
    throw new Error(`${name}: the means differ, ${ours.mean} ± ${ours.error} against ${theirs.mean} ± ${theirs.error}`);
}

const titleOf = (name) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** The times of the trials whose rows match. `time` runs one in isolation. The ways take turns, and each keeps its best time. */
export async function runEveryday(prefix, pattern, time, rounds) {
  const rows = [];
  for (const [key, make] of Object.entries(TRIALS)) {
    const name = titleOf(key);
    if (!pattern.test(`${prefix}: ${name}`)) continue;
    const results = [];
    for (let round = 0; round < rounds; round++) {
      for (const [i, way] of WAYS.entries()) {
        const result = await time(way, String(make), withD3(make));
        if (round === 0 || result.time < results[i].time) results[i] = result;
      }
    }
    const [plain, compiled, d3] = results;
    for (const { refusal } of [plain, d3]) if (refusal) throw new Error(`${name}: ${refusal}`);
    for (const other of compiled.refusal ? [d3] : [d3, compiled]) checkMeans(name, plain, other);
    rows.push({ name, plain: plain.time, compiled: compiled.time, d3: d3.time });
    const misses = [d3.time / plain.time < LEAST && "plain", plain.time / compiled.time < LEAST && "compiled"].filter(
      Boolean,
    );
    const cells = [plain, compiled, d3].map(({ time }, i) => `${WAYS[i]} ${figure(time) || "refused"}`.padEnd(18)),
      ratios = [plain, compiled].map(({ time }) => (time ? `${figure(d3.time / time)}×` : "").padEnd(7));
    console.log(`${prefix}: ${name}`.padEnd(40), ...cells, ...ratios, misses.length > 0 ? `MISSES ${misses}` : "");
  }
  return rows;
}

/** For each way, the least, the median and the greatest of its speeds over d3-random's. */
export function rangesOf(rows) {
  function rangeOf(timeOf) {
    const ratios = rows.flatMap((row) => row.d3 / timeOf(row) || []).sort((a, b) => a - b),
      middle = (ratios.length - 1) / 2;
    return [ratios[0], (ratios[Math.floor(middle)] + ratios[Math.ceil(middle)]) / 2, ratios.at(-1)];
  }
  return {
    Plain: rangeOf(({ plain }) => plain),
    Compiled: rangeOf(({ compiled }) => compiled),
    "The better of the two": rangeOf(({ plain, compiled = Infinity }) => Math.min(plain, compiled)),
  };
}

const MEDIANS = { Plain: 1.3, "The better of the two": 4 };

export function printRanges(prefix, rows) {
  for (const [way, [least, median, most]] of rows.length > 1 ? Object.entries(rangesOf(rows)) : []) {
    const verdict = MEDIANS[way] ? `${median >= MEDIANS[way] ? "met:" : "MISSES"} at least ${MEDIANS[way]}` : "";
    console.log(
      `${prefix}: ${way}, over d3-random: median ${figure(median)}, from ${figure(least)} to ${figure(most)}. ${verdict}`,
    );
  }
}
