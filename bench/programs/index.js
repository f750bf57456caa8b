// Model-written programs in the likeness of public ones: each compiled, beside itself unchanged.

import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { checkMeans } from "../everyday/index.js";
import { figure } from "../report.js";

const ONE = fileURLToPath(new URL("one.js", import.meta.url));
export const NAMES = readdirSync(new URL(".", import.meta.url)).flatMap((file) => /(.*)\.mjs$/.exec(file)?.[1] ?? []);

/** Each ratio, and the least that its median may be. */
export const RATIOS = {
  "First 10,000 trials, over the program alone": [({ first, alone }) => alone.first / first, 1.5],
  "10,000 after a change, over the long run": [({ changed, long }) => long / changed, 0.75],
  "Long run, over the program alone": [({ long, alone }) => alone.long / long],
};

const inProcess = (...args) => JSON.parse(execFileSync(process.execPath, [ONE, ...args], { encoding: "utf8" }));

export function medianOf(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The best times, of so many rounds, for the programs whose rows match and that compile. */
export function runPrograms(pattern, rounds) {
  const rows = [];
  for (const name of NAMES.filter((each) => pattern.test(`programs: ${each}`))) {
    const label = `programs: ${name}`.padEnd(40);
    const runs = [{ ours: inProcess("compiled", name) }];
    if (runs[0].ours.refusal) {
      console.log(label, runs[0].ours.refusal);
      continue;
    }
    runs[0].theirs = inProcess("alone", name);
    while (runs.length < rounds) runs.push({ ours: inProcess("compiled", name), theirs: inProcess("alone", name) });
    checkMeans(name, runs[0].ours.first, runs[0].theirs.first);
    const best = (timeOf) => Math.min(...runs.map(timeOf));
    const row = {
      name,
      first: best(({ ours }) => ours.first.ms),
      changed: best(({ ours }) => ours.changed),
      long: best(({ ours }) => ours.long),
      alone: { first: best(({ theirs }) => theirs.first.ms), long: best(({ theirs }) => theirs.long) },
    };
    rows.push(row);
    const times = `first ${figure(row.first)} ms (alone ${figure(row.alone.first)}), changed ${figure(row.changed)}, long ${figure(row.long)} (${figure(row.alone.long)})`;
    console.log(
      label,
      times.padEnd(70),
      ...Object.values(RATIOS).map(([ratioOf]) => `${figure(ratioOf(row))}×`.padEnd(7)),
    );
  }
  for (const [title, [ratioOf, least]] of rows.length > 1 ? Object.entries(RATIOS) : []) {
    const median = medianOf(rows.map(ratioOf));
    console.log(
      `programs: ${title}: median ${figure(median)}.`,
      least ? `${median >= least ? "met:" : "MISSES"} at least ${least}` : "",
    );
  }
  return rows;
}
