// npm run bench -- [PATTERN] [--chromium] [--write]
//
// PATTERN is a regular expression for the rows to run. --chromium adds the rows that run in a browser.
// --write fills the tables of docs/performance.md. It makes three passes, since a slow spell of a shared machine can outlast
// a row, and keeps each contender's best time and the median of each ratio. With a PATTERN, it fills only the tables of
// "everyday:", "steps:" or "sizes:", and only if all of their rows ran.

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { everydayInChromium, inChromium } from "./chromium.js";
import events from "./events.js";
import { runCalls } from "./everyday/calls.js";
import { inProcess, printRanges, runEveryday } from "./everyday/index.js";
import { writeManual, writeSections } from "./manual.js";
import mcmc from "./mcmc.js";
import { measure } from "./measure.js";
import { buildNative } from "./native.js";
import { runPrograms } from "./programs/index.js";
import seeded from "./programs/seeded.js";
import { startPython } from "./python.js";
import { COLUMNS, cellsOf, systemCells } from "./report.js";
import answers from "./rows/answers.js";
import batches from "./rows/batches.js";
import compiled from "./rows/compiled.js";
import fitting from "./rows/fitting.js";
import jobs from "./rows/jobs.js";
import points from "./rows/points.js";
import streams from "./rows/streams.js";
import { runSizes } from "./sizes/index.js";
import { runSteps } from "./steps/index.js";
import system from "./system.js";
import { SUMMARY_ROW, TRIAL_ROWS } from "./trials.js";

const MILLISECONDS = 40;
const { values: flags, positionals } = parseArgs({
  options: { write: { type: "boolean" }, chromium: { type: "boolean" } },
  allowPositionals: true,
});
const pattern = new RegExp(positionals.join("|"), "i");
if (flags.write && !flags.chromium) throw new Error("--write needs --chromium");

const python = await startPython();
const native = compiled.some(({ name }) => pattern.test(name)) ? buildNative() : undefined;
let host = `${cpus()[0].model.trim()}, ${cpus().length} cores; Node ${process.versions.node}; ${python?.versions ?? "no NumPy"}`;
const WIDTHS = [44, 9, 32, 8, 9, 8, 7, 0];
const print = (cells) =>
  console.log(
    cells
      .map((cell, i) => cell.padEnd(WIDTHS[i]))
      .join(" ")
      .trimEnd(),
  );
console.log(`${host}\nTimes are nanoseconds per value, unless the row says otherwise.\n`);
print(COLUMNS);

const passes = flags.write ? 3 : 1;
const best = new Map();

function record(row, times) {
  const kept = best.get(row.name)?.times ?? {};
  for (const [name, time] of Object.entries(times)) kept[name] = Math.min(kept[name] ?? Infinity, time);
  best.set(row.name, { ...row, times: kept });
  print(cellsOf(best.get(row.name)));
}

for (let pass = 0; pass < passes; pass++) {
  for (const row of [
    ...streams,
    ...batches,
    ...jobs,
    ...points,
    ...TRIAL_ROWS,
    SUMMARY_ROW,
    ...compiled,
    ...fitting,
    ...answers,
  ].filter(({ name }) => pattern.test(name))) {
    const contenders = { ours: row.ours(), ...row.js?.() };
    if (native && row.rust) contenders.Rust = native(row.rust, row.per, row.results?.());
    if (native && row.batched) contenders["batched Rust"] = native(`batched-${row.rust}`, row.per, row.results?.());
    if (python && row.python) contenders.python = python.contender(row.python, row.calls);
    if (python && row.priced) contenders.price = python.contender("plain.random(out=out)");
    if (python && row.targets === "general") contenders.uniform = python.contender("g.random(out=out)");
    const times = Object.entries(await measure(contenders, MILLISECONDS, python?.shareNextCore));
    record(row, Object.fromEntries(times.map(([name, time]) => [name, time / row.per])));
  }
  await python?.useAllCores();
  if (!flags.chromium) continue;
  const { version, rows } = await inChromium(pattern, MILLISECONDS);
  if (pass === 0) host += `; Chromium ${version}`;
  for (const row of rows) record(row, row.times);
}
python?.stop();

const everyday = { Node: await runEveryday("everyday", pattern, inProcess, passes) };
printRanges("everyday", everyday.Node);
if (flags.chromium) {
  everyday.Chromium = await everydayInChromium((time) => runEveryday("Chromium everyday", pattern, time, passes));
  printRanges("Chromium everyday", everyday.Chromium);
}
const calls = runCalls(pattern, passes);
const programs = runPrograms(pattern, passes);
const steps = await runSteps(pattern, passes, flags.chromium);
const sizes = await runSizes(pattern, flags.chromium);

const results = [...best.values()];
const ratios = [];
for (const row of [...mcmc, ...events, ...seeded, ...system].filter(({ name }) => pattern.test(name))) {
  const seen = [];
  while (seen.length < passes) seen.push(await row.run());
  ratios.push(systemCells(row, seen.sort((a, b) => a - b)[passes >> 1]));
  console.log(ratios.at(-1).join("  "));
}
if ([results, ratios, calls, programs, steps, sizes, ...Object.values(everyday)].flat().length === 0)
  throw new Error(`no row matches ${pattern}`);
if (flags.write) await writeSections(everyday, steps, sizes);
if (flags.write && positionals.length === 0) await writeManual(host, results, ratios, calls, programs);
