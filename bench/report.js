// The lines that the benchmark prints, each with its verdict on the row's targets.

export const COLUMNS = ["Row", "variates", "Fastest JavaScript", "× JS", "Python", "× Python", "Price", "Targets"];

/** The most that a fixed distribution may cost, over NumPy's `default_rng().random`. */
const PRICE = 1.25;

export const figure = (value) =>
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
