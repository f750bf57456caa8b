// Vectors, collections, and whole Monte Carlo jobs.

import { randomNormal } from "d3-random";
import * as v from "variates";
import { SIZE, filling } from "../loop.js";

const rng = v.createRng(1);
const ALPHA = [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4];
const SHARES = ALPHA.map((alpha) => alpha / 18);

function vector(name, make, width, python, target) {
  const rows = SIZE / width;
  return {
    name,
    per: SIZE,
    ours: () => filling(v, make(), rows),
    python: `R = ${rows}\n${python}`,
    targets: [0, target],
  };
}

/** NumPy gets its factor ready made, and reused arrays. */
function multivariateNormal(size, target) {
  const covariance = new Float64Array(size * size).map(
    (_, cell) => 0.5 ** Math.abs(Math.floor(cell / size) - (cell % size)),
  );
  const python = `i = np.arange(${size})
upper = np.linalg.cholesky(0.5 ** abs(i[:, None] - i)).T.copy()
z, x, mean = np.empty((R, ${size})), np.empty((R, ${size})), np.ones(${size})
np.add(np.matmul(g.standard_normal(out=z), upper, out=x), mean, out=x)`;
  const make = () => v.multivariateNormal({ mean: new Float64Array(size).fill(1), covariance });
  return vector(`multivariateNormal in ${size}`, make, size, python, target);
}

const STEPS = 252;
const [SPOT, STRIKE, DRIFT, VOLATILITY] = [100, 100, 0.03, 0.2];
const positivePart = (x) => (x + Math.abs(x)) / 2;
const payoff = (z) => Math.max(SPOT * Math.exp(DRIFT + VOLATILITY * z) - STRIKE, 0);

/** The mean and the standard error, as a careful user of d3-random would write them. */
function byHand(n, trial) {
  let sum = 0,
    squares = 0;
  for (let i = 0; i < n; i++) {
    const y = trial();
    sum += y;
    squares += y * y;
  }
  return [sum / n, Math.sqrt((squares / n - (sum / n) ** 2) / n)];
}

function european(n) {
  return {
    name: `European option, ${n.toExponential().replace("+", "")} draws`,
    per: n,
    ours() {
      const price = v.logNormal({ mu: Math.log(SPOT) + DRIFT, sigma: VOLATILITY });
      return () => v.expectation(price, (s) => Math.max(s - STRIKE, 0), { n, rng });
    },
    js() {
      const normal = randomNormal();
      return { "d3-random": () => byHand(n, () => payoff(normal())) };
    },
    python: `def job():
    total = squares = 0
    for _ in range(${n} // 50000):
        y = g.standard_normal(out=out[:50000])
        y *= ${VOLATILITY}; y += ${Math.log(SPOT) + DRIFT}
        np.exp(y, out=y); y -= ${STRIKE}
        np.maximum(y, 0, out=y)
        total += y.sum(); squares += y @ y
job()`,
    targets: [2.5, 1],
  };
}

/** The same job with a payoff that does not branch, which this library takes a block at a time. */
const inBlocks = {
  ...european(1e6),
  name: "European option in blocks, 1e6 draws",
  ours() {
    const price = v.logNormal({ mu: Math.log(SPOT) + DRIFT, sigma: VOLATILITY });
    function block(prices, out) {
      for (let i = 0; i < prices.length; i++) out[i] = positivePart(prices[i] - STRIKE);
    }
    return () => v.expectation(price, { block }, { n: 1e6, rng });
  },
  js() {
    const normal = randomNormal(DRIFT, VOLATILITY);
    return { "d3-random": () => byHand(1e6, () => positivePart(SPOT * Math.exp(normal()) - STRIKE)) };
  },
};

const PATHS = 10000;
const [MU, SIGMA] = [DRIFT / STEPS, VOLATILITY / Math.sqrt(STEPS)];

function asianPayoff(growths) {
  let price = SPOT,
    sum = 0;
  for (let i = 0; i < growths.length; i++) sum += price *= growths[i];
  return Math.max(sum / STEPS - STRIKE, 0);
}

const asian = {
  name: "Asian option, per step",
  per: PATHS * STEPS,
  ours() {
    const path = v.independent(new Array(STEPS).fill(v.logNormal({ mu: MU, sigma: SIGMA })));
    return () => v.expectation(path, asianPayoff, { n: PATHS, rng });
  },
  js() {
    const normal = randomNormal(MU, SIGMA);
    function trial() {
      let price = SPOT,
        sum = 0;
      for (let i = 0; i < STEPS; i++) sum += price *= Math.exp(normal());
      return Math.max(sum / STEPS - STRIKE, 0);
    }
    return { "d3-random": () => byHand(PATHS, trial) };
  },
  python: `z = np.empty((250, ${STEPS}))
def job():
    total = squares = 0
    for _ in range(${PATHS} // 250):
        x = g.standard_normal(out=z)
        x *= ${SIGMA}; x += ${MU}
        np.exp(np.cumsum(x, axis=1, out=x), out=x)
        y = np.maximum(${SPOT} * x.mean(axis=1) - ${STRIKE}, 0)
        total += y.sum(); squares += y @ y
job()`,
  targets: [2.5, 1],
};

const million = new Float64Array(1e6).map((_, i) => 1 + i);

export default [
  multivariateNormal(8, 3),
  multivariateNormal(128, 0),
  vector("dirichlet in 8", () => v.dirichlet({ alpha: ALPHA }), 8, `g.dirichlet([${ALPHA}], R)`, 3),
  vector(
    "multinomial of 100 in 8",
    () => v.multinomial({ n: 100, p: SHARES }),
    8,
    `g.multinomial(100, [${SHARES}], R)`,
    1.5,
  ),
  vector(
    "multinomial of 10,000 in 8",
    () => v.multinomial({ n: 1e4, p: SHARES }),
    8,
    `g.multinomial(10000, [${SHARES}], R)`,
    1.5,
  ),
  {
    name: "shuffle of a million",
    per: 1e6,
    ours: () => () => rng.shuffle(million),
    python: "a = np.arange(1e6)\ng.shuffle(a)",
    targets: [0, 1.5],
  },
  ...[
    [1e6, 1e5],
    [1e9, 1e4],
  ].map(([size, k]) => ({
    name: `choice of ${k.toLocaleString("en-US")} from ${size.toExponential().replace("+", "")}, no replacement`,
    per: k,
    ours: () => () => rng.choice(size, k, { replace: false }),
    python: `g.choice(${size}, ${k}, replace=False)`,
    targets: [0, 1.5],
  })),
  { ...european(1e3), python: undefined, targets: undefined },
  european(1e6),
  european(1e7),
  inBlocks,
  asian,
];
