// The manual's chart: for each call, the cost of a value against the size of the batch, on logarithmic axes.

import { BATCHES, FUNCTIONS, SIZES } from "./calls.js";

const COLUMNS = 4;
const PANEL = { width: 235, height: 150 };
const PLOT = { left: 42, bottom: 124, perDecadeOfSize: 42, perDecadeOfCost: 24 };
const LEGEND_HEIGHT = 56;
const COSTS = [1, 10, 100, 1000];
const LINES = [
  { label: "variates in Node", host: "Node", who: "ours", style: 'stroke="#0969da"' },
  { label: "variates in Chromium", host: "Chromium", who: "ours", style: 'stroke="#0969da" stroke-dasharray="4 3"' },
  { label: "Plain JavaScript in Node", host: "Node", who: "peer", style: 'stroke="#bc4c00"' },
  { label: "Plain in Chromium", host: "Chromium", who: "peer", style: 'stroke="#bc4c00" stroke-dasharray="4 3"' },
];

const x = (size) => PLOT.left + PLOT.perDecadeOfSize * Math.log10(size);
const y = (cost) => Math.round(PLOT.bottom - 10 - PLOT.perDecadeOfCost * Math.log10(cost));
const text = (left, top, words, anchor = "start") =>
  `<text x="${left}" y="${top}" text-anchor="${anchor}">${words}</text>`;
const line = (points, style) => `<polyline points="${points.join(" ")}" fill="none" stroke-width="2" ${style}/>`;

function panel(name, index, cells) {
  const left = PANEL.width * (index % COLUMNS);
  const top = LEGEND_HEIGHT + PANEL.height * Math.floor(index / COLUMNS);
  const rules = COSTS.map(
    (cost) =>
      `<path d="M${x(1)} ${y(cost)}H${x(SIZES.at(-1))}" stroke="#d0d7de"/>${text(x(1) - 5, y(cost) + 4, cost, "end")}`,
  );
  const curves = LINES.map(({ host, who, style }) => {
    const own = cells.filter((cell) => cell.name === name && cell.host === host && SIZES.includes(cell.n));
    return line(
      own.map((cell) => `${x(cell.n)},${y(cell[who] / cell.n)}`),
      style,
    );
  });
  return [
    `<g transform="translate(${left} ${top})">`,
    `<g font-weight="bold">${text(12, 20, name)}</g>`,
    ...rules,
    ...SIZES.map((size) => text(x(size), PLOT.bottom + 14, size, "middle")),
    ...curves,
    "</g>",
  ].join("");
}

export function chart(cells) {
  const names = Object.keys({ ...BATCHES, ...FUNCTIONS });
  const width = COLUMNS * PANEL.width;
  const height = LEGEND_HEIGHT + PANEL.height * Math.ceil(names.length / COLUMNS);
  const legend = LINES.map(({ label, style }, i) => {
    const left = 12 + i * PANEL.width;
    return line([`${left},42`, `${left + 28},42`], style) + text(left + 34, 46, label);
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="10">`,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    `<g font-size="13">${text(12, 22, "Nanoseconds for a value, against the values in a call")}${legend.join("")}</g>`,
    ...names.map((name, i) => panel(name, i, cells)),
    "</svg>\n",
  ].join("\n");
}
