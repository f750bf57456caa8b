// Every call at each size of batch, beside the fastest way in plain JavaScript. `npm run bench -- sizes:` runs these rows alone.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { withPages } from "../chromium.js";
import { medianOf } from "../programs/index.js";
import { figure } from "../report.js";
import { BATCHES, FUNCTIONS, ROWS, SHORT_CALLS, SINGLE, SIZES } from "./calls.js";

const ONE = fileURLToPath(new URL("one.js", import.meta.url));
/** The least speeds over plain JavaScript: of the short calls, and of every call that draws 100 values or more. */
const TARGETS = { median: 1.5, worst: 0.5, from100: 2 };

const inProcess = (name, n) => JSON.parse(execFileSync(process.execPath, [ONE, name, n], { encoding: "utf8" }));
const speedOf = ({ ours, peer }) => peer / ours;
const isShortCall = ({ name, n }) => SHORT_CALLS[name] === n;

function sizesOf(name) {
  const sizes = name in BATCHES || name in FUNCTIONS ? SIZES : [1];
  return [...new Set([...sizes, SHORT_CALLS[name] ?? 1])].sort((a, b) => a - b);
}

function printVerdict(host, what, seen, least) {
  console.log(`sizes in ${host}: ${what} ${figure(seen)}. ${seen >= least ? "met:" : "MISSES"} at least ${least}`);
}

function printVerdicts(host, cells) {
  const short = cells.filter(isShortCall).map(speedOf);
  const draws = cells.filter(({ name }) => name in SINGLE || name in BATCHES);
  const long = draws.filter(({ n }) => n >= 100);
  if (short.length > 1) {
    printVerdict(host, "the median short call", medianOf(short), TARGETS.median);
    printVerdict(host, "the worst short call", Math.min(...short), TARGETS.worst);
  }
  for (const cell of long.filter((each) => speedOf(each) < TARGETS.from100))
    printVerdict(host, `${cell.name}, at ${cell.n},`, speedOf(cell), TARGETS.from100);
}

async function runIn(host, pattern, time) {
  const cells = [];
  for (const name of Object.keys(ROWS)) {
    const label = `sizes: ${name}, in ${host}`;
    if (!pattern.test(label)) continue;
    const shown = [];
    for (const n of sizesOf(name)) {
      const { ours, ...peers } = await time(name, n);
      const peer = Object.values(peers).sort((a, b) => a - b)[0];
      cells.push({ host, name, n, ours, peer });
      shown.push(`${n}: ${figure(ours)}${peer ? `, ${figure(peer / ours)}×` : ""}`.padEnd(21));
    }
    console.log(label.padEnd(60), shown.join(" ").trimEnd());
  }
  printVerdicts(host, cells);
  return cells;
}

/** Nanoseconds for a call, ours and its fastest peer's, for each size of the rows that match. */
export async function runSizes(pattern, hasChromium) {
  const inNode = await runIn("Node", pattern, inProcess);
  if (!hasChromium) return inNode;
  const inChromium = await withPages("sizes/page.js", (onPage) =>
    runIn("Chromium", pattern, (...args) => onPage((given) => globalThis.timeRow(...given), args)),
  );
  return [...inNode, ...inChromium];
}

const inHosts = (cells, name, n) => cells.filter((cell) => cell.name === name && cell.n === n);

/** Whether a run has every row in both hosts, as the tables and the chart need. */
export function isComplete(cells) {
  return Object.keys(ROWS).every((name) => inHosts(cells, name, 1).length === 2);
}

/** The head and the rows of the manual's table of short calls. */
export function shortCallsTable(cells) {
  const rows = Object.entries(SHORT_CALLS).map(([name, n]) => [
    name,
    n,
    ...inHosts(cells, name, n).flatMap((cell) => [cell.ours, cell.peer, speedOf(cell)].map(figure)),
  ]);
  const medians = ["Node", "Chromium"].flatMap((host) => {
    const speeds = cells.filter((cell) => cell.host === host && isShortCall(cell)).map(speedOf);
    return ["", "", figure(medianOf(speeds))];
  });
  const head = ["Call", "Values", "In Node", "Peer", "Speed", "In Chromium", "Peer", "Speed"];
  return [head, [...rows, ["Median", "", ...medians]]];
}

/** The same for the calls that have no size, and are not among those. */
export function otherCallsTable(cells) {
  const names = Object.keys(ROWS).filter((name) => sizesOf(name).length === 1 && !(name in SHORT_CALLS));
  const timesOf = (name) => inHosts(cells, name, 1).flatMap(({ ours, peer }) => [figure(ours), figure(peer)]);
  return [["Call", "In Node", "Peer", "In Chromium", "Peer"], names.map((name) => [name, ...timesOf(name)])];
}
