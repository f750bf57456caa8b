// Writes the tables and the chart of docs/performance.md.

import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { rangesOf } from "./everyday/index.js";
import * as TRIALS from "./everyday/trials.js";
import { RATIOS, medianOf } from "./programs/index.js";
import { figure } from "./report.js";
import { chart } from "./sizes/chart.js";
import { isComplete, otherCallsTable, shortCallsTable } from "./sizes/index.js";
import { stepsTable } from "./steps/index.js";
import { STEPS } from "./steps/steps.js";
import { SIZES as STEP_SIZES } from "./steps/time.js";

const DRAWS = [
  "uniform",
  "normal",
  "exponential",
  "gamma(2.5)",
  "logNormal",
  "beta(2, 4)",
  "studentT(5)",
  "integers(1, 6)",
  "binomial(100, 0.3)",
  "poisson(4)",
  "categorical, 1,000 weights",
  "fromPdf",
  "truncated normal above 2",
  "multivariateNormal in 8",
  "sobol in 4",
  "geometricBrownianMotion, 256 steps",
  "sampleEach gamma(2.5)",
  "shuffle of a million",
];
/** These run on this library too. They show what a layer costs, and are not peers. */
const BASELINES = ["ours", "by hand", "separate runs", "the trials alone", "two uniforms", "price", "uniform"];

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

function table(head, rows) {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** The name and the time of the fastest peer, or nothing. */
function fastestOf(times, without = []) {
  return Object.entries(times)
    .filter(([who]) => !BASELINES.includes(who) && !without.includes(who))
    .sort((a, b) => a[1] - b[1])[0];
}

function jobsTable(timesOf) {
  const rows = [...timesOf].flatMap(([name, { ours, Rust, "batched Rust": batched }]) => {
    if (!Rust) return [];
    const job = name.replace("compiled: ", ""),
      plain = timesOf.get(`trial: ${job}`) ?? {};
    return [
      [job, ...[ours, Rust, batched, plain.ours, plain["by hand"], plain["d3-random"], plain.python].map(figure)],
    ];
  });
  return table(["Job", "Compiled", "Rust", "Batched Rust", "Plain", "By hand", "d3-random", "NumPy"], rows);
}

function rangesTable(everyday) {
  const rows = Object.entries(everyday).flatMap(([host, trials]) =>
    Object.entries(rangesOf(trials)).map(([way, [least, median, most]]) => [
      `${way}, in ${host}`,
      ...[median, least, most].map(figure),
    ]),
  );
  return table(["Speed over d3-random's", "Median", "Worst", "Best"], rows);
}

function everydayTable(trials) {
  const rows = trials.map(({ name, plain, compiled, d3 }) => [name, ...[plain, compiled, d3].map(figure)]);
  return table(["Trial, in Node", "Plain", "Compiled", "d3-random"], rows);
}

function callsTable(calls) {
  return table(
    ["One draw in a loop", "Plain", "Compiled"],
    calls.map(({ call, times }) => [`\`${call}\``, ...times.map(figure)]),
  );
}

function programsTable(programs) {
  const ratios = Object.values(RATIOS).map(([ratioOf]) => ratioOf);
  const rows = programs.map((row) => [row.name, figure(row.first), ...ratios.map((ratioOf) => figure(ratioOf(row)))]);
  const medians = ratios.map((ratioOf) => figure(medianOf(programs.map(ratioOf))));
  return table(["Program", "First 10,000, in ms", ...Object.keys(RATIOS)], [...rows, ["Median", "", ...medians]]);
}

function drawsTable(timesOf) {
  const rows = DRAWS.map((name) => {
    const times = timesOf.get(name),
      [peer, time] = fastestOf(times, ["python"]) ?? [];
    return [name, figure(times.ours), peer ? `${figure(time)}, ${peer}` : "", figure(times.python)];
  });
  return table(["Draw", "variates", "Fastest other JavaScript", "NumPy or SciPy"], rows);
}

function studiesTable(timesOf) {
  const rows = [...timesOf]
    .filter(([name]) =>
      /^(fit (gamma|weibull) to 100,000|fit (studentT|negativeBinomial) |goodnessOfFit|sobolIndices|bootstrap|sensitivity|compare)/.test(
        name,
      ),
    )
    .map(([name, times]) => [name, ...[times.ours, times.python, times["separate runs"]].map(figure)]);
  return table(["Job", "variates", "SciPy", "Separate runs"], rows);
}

function browserTable(timesOf) {
  const rows = [...timesOf]
    .filter(([name]) => name.startsWith("Chromium: "))
    .map(([name, times]) => [name.replace("Chromium: ", ""), figure(times.ours), figure(times["d3-random"])]);
  return table(["In Chromium", "variates", "d3-random"], rows);
}

function lossesTable(timesOf) {
  const rows = [...timesOf].flatMap(([name, times]) => {
    const [peer, time] = fastestOf(times) ?? [];
    return time < times.ours ? [[name, figure(times.ours), figure(time), peer === "python" ? "Python" : peer]] : [];
  });
  return table(["Row", "variates", "The peer", "Which is"], rows);
}

function versionsOfPeers() {
  const { packages } = JSON.parse(read("../package-lock.json"));
  return Object.keys(packages[""].devDependencies)
    .filter((name) => /rand|numpy|alias/.test(name) && !name.startsWith("@types"))
    .map((name) => `${name} ${packages[`node_modules/${name}`].version}`);
}

/** Each part replaces what stands between the comment with its name and the next `<!-- end -->`. */
async function writeParts(parts) {
  const page = new URL("../docs/performance.md", import.meta.url);
  const text = read(page).replace(/<!-- (\w+) -->[^]*?<!-- end -->/g, (block, name) =>
    name in parts ? `<!-- ${name} -->\n\n${parts[name]}\n\n<!-- end -->` : block,
  );
  writeFileSync(page, await format(text, { ...(await resolveConfig(page)), parser: "markdown" }));
  console.log(`Wrote ${Object.keys(parts).join(", ")}.`);
}

/** The sections that can be measured alone. One that lacks a row is left as it is. */
export async function writeSections(everyday, steps, sizes) {
  if (Object.values(everyday).every((rows) => rows.length === Object.keys(TRIALS).length))
    await writeParts({ ranges: rangesTable(everyday), everyday: everydayTable(everyday.Node) });
  if (steps.length === 2 * Object.keys(STEPS).length * STEP_SIZES.length)
    await writeParts({ steps: table(...stepsTable(steps)) });
  if (!isComplete(sizes)) return;
  await writeParts({ short: table(...shortCallsTable(sizes)), others: table(...otherCallsTable(sizes)) });
  writeFileSync(new URL("../docs/batch-size.svg", import.meta.url), chart(sizes));
}

/** The rest, from a full run. */
export async function writeManual(host, results, ratios, calls, programs) {
  const timesOf = new Map(results.map(({ name, times }) => [name, times]));
  await writeParts({
    calls: callsTable(calls),
    programs: programsTable(programs),
    jobs: jobsTable(timesOf),
    draws: drawsTable(timesOf),
    studies: studiesTable(timesOf),
    browser: browserTable(timesOf),
    ratios: table(
      ["Measure", "Ratio"],
      ratios.map((cells) => cells.slice(0, 2)),
    ),
    losses: lossesTable(timesOf),
    host: `${host}; ${versionsOfPeers().join(", ")}.`,
  });
}
