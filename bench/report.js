// The benchmark's table and chart.

import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";

export const COLUMNS = ["Row", "variates", "Fastest JavaScript", "× JS", "Python", "× Python", "Price", "Targets"];

/** The most that a fixed distribution may cost, over NumPy's `default_rng().random`. */
const PRICE = 1.25;

const figure = (value) =>
  value === undefined || Number.isNaN(value)
    ? ""
    : Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 3 });

export function cellsOf({ name, times, targets = [], against = {}, atMost }) {
  const { ours, python, price, uniform, ...peers } = times;
  const [peer, fastest] = Object.entries(peers).sort((a, b) => a[1] - b[1])[0] ?? [];
  const [overJs, overPython] = targets !== "general" ? targets : python > 4 * uniform ? [10, 5] : [1, 1];
  const checks = [
    [overJs && fastest, fastest / ours >= overJs, `${figure(overJs)}× JS`],
    [overPython && python, python / ours >= overPython, `${figure(overPython)}× Python`],
    ...Object.entries(against).map(([who, least]) => [
      peers[who],
      peers[who] / ours >= least,
      `${figure(least)}× ${who}`,
    ]),
    [atMost, ours <= atMost, `${atMost} ns`],
    [price, ours / price <= PRICE, `price ${PRICE}`],
  ].filter(([applies]) => applies);
  const missed = checks.filter(([, met]) => !met).map(([, , text]) => text);
  const verdict = missed.length > 0 ? `MISSES ${missed.join(", ")}` : checks.length > 0 ? "met" : "";
  const others = Object.keys(against).flatMap((who) =>
    who === peer || !peers[who] ? [] : `${figure(peers[who] / ours)}× ${who}`,
  );
  const wins = Math.min(fastest ?? Infinity, python ?? Infinity) < ours ? "a peer wins" : "";
  return [
    name,
    figure(ours),
    peer ? `${figure(fastest)} ${peer}` : "",
    figure(fastest / ours),
    figure(python),
    figure(python / ours),
    figure(ours / price),
    [verdict, ...others, wins].filter(Boolean).join("; "),
  ];
}

export function systemCells({ name, atLeast, atMost }, ratio) {
  const target = atLeast ? `at least ${atLeast}` : `at most ${atMost}`;
  return [
    name,
    figure(ratio) || "not run",
    ratio === undefined ? target : `${ratio >= atLeast || ratio <= atMost ? "met:" : "MISSES"} ${target}`,
  ];
}

function table(head, rows) {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** Cost per value against batch size, on logarithmic axes. */
function chart(results) {
  const batches = results.filter(({ name }) => name.startsWith("batch of"));
  const x = (i) => 60 + 70 * i,
    y = (nanoseconds) => (280 - 80 * Math.log10(nanoseconds)).toFixed(1);
  const text = (left, top, words, more = 'text-anchor="middle"') =>
    `<text x="${left}" y="${top}" ${more}>${words}</text>`;
  const lines = [
    ["ours", "#0969da", "variates"],
    ["python", "#bc4c00", "NumPy"],
  ].flatMap(([key, colour, label]) => [
    `<polyline fill="none" stroke="${colour}" stroke-width="2.5" points="${batches.map(({ times }, i) => `${x(i)},${y(times[key])}`).join(" ")}"/>`,
    text(x(8) + 8, Number(y(batches.at(-1).times[key])) + 4, label, `fill="${colour}"`),
  ]);
  const rules = [1, 10, 100, 1000].map(
    (ns) => `<path d="M60 ${y(ns)}H620" stroke="#d0d7de"/>${text(52, Number(y(ns)) + 4, ns, 'text-anchor="end"')}`,
  );
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 330" font-family="sans-serif" font-size="13">',
    '<rect width="700" height="330" fill="white"/>',
    text(340, 22, "Nanoseconds per value: a new stream of gamma(2.5), by batch size"),
    ...rules,
    ...batches.map((_, i) => text(x(i), 304, i < 4 ? 10 ** i : `1e${i}`)),
    ...lines,
    "</svg>\n",
  ].join("\n");
}

export async function writeReport(host, results, ratios) {
  const page = new URL("../docs/performance.md", import.meta.url);
  const { devDependencies } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  const { packages } = JSON.parse(readFileSync(new URL("../package-lock.json", import.meta.url), "utf8"));
  const peers = Object.keys(devDependencies)
    .filter((name) => /rand|numpy|alias/.test(name) && !name.startsWith("@types"))
    .map((name) => `${name} ${packages[`node_modules/${name}`].version}`);
  const rows = [
    ...results.map(cellsOf),
    ...ratios.map(([name, ratio, verdict]) => [name, `ratio ${ratio}`, "", "", "", "", "", verdict]),
  ];
  const body = `\n\n${host}; ${peers.join(", ")}.\n\n${table(COLUMNS, rows)}\n\n`;
  const text = readFileSync(page, "utf8").replace(/(?<=<!-- table -->)[^]*(?=<!-- end -->)/, () => body);
  writeFileSync(page, await format(text, { ...(await resolveConfig(page)), parser: "markdown" }));
  writeFileSync(new URL("../docs/batch-size.svg", import.meta.url), chart(results));
}
