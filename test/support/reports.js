// Results of every kind that has a report, tame and odd.

import * as v from "variates";

const rng = () => v.createRng(1);
const run = (trial, n = 5000) => v.simulate(v.simulation(trial), { n, rng: rng() });

export const HOSTILE = '</title><script>alert(1)</script><b a="&amp;">\u0000\ud800';

export const plan = v.simulation(
  (draw, { spending }) => {
    let left = 1000;
    const gains = Array.from({ length: 30 }, () => draw.normal({ mean: 0.04, sd: 0.12 }));
    const wealth = gains.map((gain) => (left = Math.max(left * (1 + gain) - spending, 0)));
    return { wealth, firstYear: gains[0], ruined: left === 0, years: 30, left };
  },
  { spending: 45 },
);

const lifetimes = () => rng().sample(v.weibull({ shape: 2, scale: 10 }), 300);

export const RESULTS = {
  plan: () => v.simulate(plan, { n: 2e4, rng: rng() }),
  odd: () =>
    run((draw) => ({
      heavy: draw.cauchy(),
      partly: draw.uniform() < 0.1 ? Infinity : draw.normal(),
      far: 1e9 + draw.normal(),
      tiny: 1e-12 * draw.exponential(),
      huge: 1e200 * draw.normal(),
      never: false,
      endless: Infinity,
      ranks: draw.zipf({ exponent: 1.3, n: 1e6 }),
      alive: Array.from({ length: 9 }, (_, i) => draw.uniform() > i / 9),
      [HOSTILE]: draw.integers({ min: 1, max: 6 }),
    })),
  many: () => run((draw) => Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`x${i}`, draw.normal()])), 500),
  process: () =>
    v.simulate(v.brownianMotion({ times: Array.from({ length: 700 }, (_, i) => (i + 1) / 100) }), {
      n: 500,
      rng: rng(),
    }),
  comparison: () => v.compare({ now: plan, [HOSTILE]: plan.with({ spending: 40 }) }, { n: 5000, rng: rng() }),
  indices: () =>
    v.sobolIndices({ load: v.normal({ mean: 1 }), [HOSTILE]: v.uniform() }, (x) => x.load * x[HOSTILE], {
      n: 1024,
      rng: rng(),
    }),
  "no indices": () => v.sobolIndices({ a: v.normal() }, () => 1, { n: 1024, rng: rng() }),
  fits: () => v.fitAll(lifetimes()),
  counts: () => v.fitAll(rng().sample(v.poisson({ lambda: 4 }), 300), { discrete: true }),
  censored: () =>
    v.fit(
      v.weibull,
      lifetimes().map((x) => Math.min(x, 12)),
      { censored: lifetimes().map((x) => +(x > 12)) },
    ),
  posterior: () =>
    v.mcmc({
      parameters: { means: { length: 2, prior: v.normal() }, sd: v.gamma({ shape: 3 }) },
      logDensity: () => 0,
      n: 1e4,
      rng: rng(),
    }),
};
