// A simulation's state in arrays, moved by `sampleEach`, beside `fill` and a loop, and beside a loop on `Math.random`.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { withPages } from "../chromium.js";
import { medianOf } from "../programs/index.js";
import { figure } from "../report.js";
import { STEPS } from "./steps.js";
import { SIZES } from "./time.js";

const ONE = fileURLToPath(new URL("one.js", import.meta.url));
const WAYS = ["compiled", "plain", "fill", "random"];
const TARGETS = { median: 1.5, worst: 1 };

const labelOf = (host, name, n) => `steps: ${name}, ${n.toLocaleString("en")}, in ${host}`;
const ratioOf = ({ compiled, fill }) => fill / compiled;

async function runIn(host, pattern, rounds, time) {
  const rows = [];
  for (const [name, n] of Object.keys(STEPS).flatMap((step) => SIZES.map((size) => [step, size]))) {
    if (!pattern.test(labelOf(host, name, n))) continue;
    const runs = [];
    while (runs.length < rounds) runs.push(await time(name, n));
    const times = Object.fromEntries(WAYS.map((way) => [way, Math.min(...runs.map((run) => run[way]))]));
    rows.push({ host, name, n, ...times });
    const cells = WAYS.map((way) => `${way} ${figure(times[way])}`.padEnd(15));
    console.log(labelOf(host, name, n).padEnd(44), ...cells, `${figure(ratioOf(times))}×`);
  }
  const seen = { median: medianOf(rows.map(ratioOf)), worst: Math.min(...rows.map(ratioOf)) };
  for (const [what, least] of rows.length > 1 ? Object.entries(TARGETS) : [])
    console.log(
      `steps in ${host}: ${what} ${figure(seen[what])}. ${seen[what] >= least ? "met:" : "MISSES"} at least ${least}`,
    );
  return rows;
}

/** Nanoseconds for an element, for the rows that match. */
export async function runSteps(pattern, rounds, hasChromium) {
  const inProcess = (name, n) => JSON.parse(execFileSync(process.execPath, [ONE, name, n], { encoding: "utf8" }));
  const inNode = await runIn("Node", pattern, rounds, inProcess);
  if (!hasChromium) return inNode;
  const inChromium = await withPages("steps/page.js", (onPage) =>
    runIn("Chromium", pattern, rounds, (...args) => onPage((given) => globalThis.timeStep(...given), args)),
  );
  return [...inNode, ...inChromium];
}

/** The head and the rows of the manual's table. */
export function stepsTable(rows) {
  return [
    ["Step", "Elements", "Host", "Compiled", "Plain", "`fill` and a loop", "`Math.random`"],
    rows.map((row) => [row.name, row.n.toLocaleString("en"), row.host, ...WAYS.map((way) => figure(row[way]))]),
  ];
}
