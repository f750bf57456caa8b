// Whole jobs, each written three ways: as a simulation, with d3-random, and as a hand-made loop on kept samplers.
// Every peer has a loop of its own, so that V8 can inline all of it. They run in Node and in Chromium.

import * as d3 from "d3-random";
import * as v from "variates";

const { exp, max, min, sqrt } = Math;
const STEPS = 100;
const DT = 1 / STEPS;
const [MU, SIGMA] = [0.03 * DT, 0.2 * sqrt(DT)];
const [KAPPA, THETA, XI, RHO] = [2, 0.04, 0.3, -0.7];
const APART = sqrt(1 - RHO * RHO);
const PEOPLE = 200;
const YEARS = 20;

const kept = (distribution) => v.createRng(1).sampler(distribution);

const european = {
  name: "European call",
  trials: 65536,
  trial: (draw) => max(100 * exp(draw.normal({ mean: 0.03, sd: 0.2 })) - 100, 0),
  d3(out, normal = d3.randomNormal(0.03, 0.2)) {
    return () => {
      for (let i = 0; i < out.length; i++) out[i] = max(100 * exp(normal()) - 100, 0);
    };
  },
  byHand(out, normal = kept(v.normal())) {
    return () => {
      for (let i = 0; i < out.length; i++) out[i] = max(100 * exp(0.03 + 0.2 * normal.next()) - 100, 0);
    };
  },
  python: `def job():
    y = g.standard_normal(out=out)
    y *= 0.2; y += 0.03
    np.exp(y, out=y); y *= 100; y -= 100
    np.maximum(y, 0, out=y)
job()`,
};

const asian = {
  name: "Asian call, 100 steps",
  trials: 2048,
  trial(draw) {
    let price = 100,
      sum = 0;
    for (let t = 0; t < STEPS; t++) sum += price *= exp(draw.normal({ mean: MU, sd: SIGMA }));
    return max(sum / STEPS - 100, 0);
  },
  d3(out, normal = d3.randomNormal(MU, SIGMA)) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let price = 100,
          sum = 0;
        for (let t = 0; t < STEPS; t++) sum += price *= exp(normal());
        out[i] = max(sum / STEPS - 100, 0);
      }
    };
  },
  byHand(out, normal = kept(v.normal())) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let price = 100,
          sum = 0;
        for (let t = 0; t < STEPS; t++) sum += price *= exp(MU + SIGMA * normal.next());
        out[i] = max(sum / STEPS - 100, 0);
      }
    };
  },
  python: `z = np.empty((256, ${STEPS}))
def job():
    for _ in range(8):
        x = g.standard_normal(out=z)
        x *= ${SIGMA}; x += ${MU}
        np.exp(np.cumsum(x, axis=1, out=x), out=x)
        np.maximum(100 * x.mean(axis=1) - 100, 0)
job()`,
};

const heston = {
  name: "Heston call, 100 steps",
  trials: 2048,
  trial(draw) {
    let x = 0,
      variance = THETA;
    for (let t = 0; t < STEPS; t++) {
      const floor = max(variance, 0),
        sd = sqrt(floor * DT),
        z = draw.normal();
      x += (0.05 - floor / 2) * DT + sd * z;
      variance += KAPPA * (THETA - floor) * DT + XI * sd * (RHO * z + APART * draw.normal());
    }
    return max(100 * exp(x) - 100, 0);
  },
  d3(out, normal = d3.randomNormal()) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let x = 0,
          variance = THETA;
        for (let t = 0; t < STEPS; t++) {
          const floor = max(variance, 0),
            sd = sqrt(floor * DT),
            z = normal();
          x += (0.05 - floor / 2) * DT + sd * z;
          variance += KAPPA * (THETA - floor) * DT + XI * sd * (RHO * z + APART * normal());
        }
        out[i] = max(100 * exp(x) - 100, 0);
      }
    };
  },
  byHand(out, normal = kept(v.normal())) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let x = 0,
          variance = THETA;
        for (let t = 0; t < STEPS; t++) {
          const floor = max(variance, 0),
            sd = sqrt(floor * DT),
            z = normal.next();
          x += (0.05 - floor / 2) * DT + sd * z;
          variance += KAPPA * (THETA - floor) * DT + XI * sd * (RHO * z + APART * normal.next());
        }
        out[i] = max(100 * exp(x) - 100, 0);
      }
    };
  },
  python: `z = np.empty((2, 2048))
def job():
    x, variance = np.zeros(2048), np.full(2048, ${THETA})
    for _ in range(${STEPS}):
        g.standard_normal(out=z)
        floor = np.maximum(variance, 0)
        sd = np.sqrt(floor * ${DT})
        x += (0.05 - floor / 2) * ${DT} + sd * z[0]
        variance += ${KAPPA * DT} * (${THETA} - floor) + sd * (${XI * RHO} * z[0] + ${XI * APART} * z[1])
    np.maximum(100 * np.exp(x) - 100, 0)
job()`,
};

const losses = {
  name: "Poisson(5) sum of capped log-normals",
  trials: 32768,
  trial(draw) {
    let total = 0;
    for (let k = draw.poisson({ lambda: 5 }); k > 0; k--) total += min(draw.logNormal({ mu: 10, sigma: 1.5 }), 1e6);
    return total;
  },
  d3(out, count = d3.randomPoisson(5), size = d3.randomLogNormal(10, 1.5)) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let total = 0;
        for (let k = count(); k > 0; k--) total += min(size(), 1e6);
        out[i] = total;
      }
    };
  },
  byHand(out, count = kept(v.poisson({ lambda: 5 })), size = kept(v.logNormal({ mu: 10, sigma: 1.5 }))) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let total = 0;
        for (let k = count.next(); k > 0; k--) total += min(size.next(), 1e6);
        out[i] = total;
      }
    };
  },
  python: `trials = np.arange(32768)
def job():
    counts = g.poisson(5, 32768)
    np.bincount(np.repeat(trials, counts), np.minimum(g.lognormal(10, 1.5, counts.sum()), 1e6), 32768)
job()`,
};

const epidemic = {
  name: "Epidemic of 200, event by event",
  trials: 2048,
  trial(draw) {
    let time = 0;
    for (let well = PEOPLE - 1, ill = 1; ill > 0;) {
      const spread = (2 * well * ill) / PEOPLE,
        rate = spread + ill;
      time += draw.exponential({ rate });
      if (draw.uniform() * rate < spread) {
        well--;
        ill++;
      } else {
        ill--;
      }
    }
    return time;
  },
  d3(out, wait = d3.randomExponential(1), uniform = d3.randomUniform()) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let time = 0;
        for (let well = PEOPLE - 1, ill = 1; ill > 0;) {
          const spread = (2 * well * ill) / PEOPLE,
            rate = spread + ill;
          time += wait() / rate;
          if (uniform() * rate < spread) {
            well--;
            ill++;
          } else {
            ill--;
          }
        }
        out[i] = time;
      }
    };
  },
  byHand(out, wait = kept(v.exponential()), uniform = v.createRng(2).sampler(v.uniform())) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let time = 0;
        for (let well = PEOPLE - 1, ill = 1; ill > 0;) {
          const spread = (2 * well * ill) / PEOPLE,
            rate = spread + ill;
          time += wait.next() / rate;
          if (uniform.next() * rate < spread) {
            well--;
            ill++;
          } else {
            ill--;
          }
        }
        out[i] = time;
      }
    };
  },
};

/** No sampler can be kept here, as no two draws have the same parameters. */
const herd = {
  name: "Herd over 20 years, new gamma and binomial each",
  trials: 2048,
  overD3: 1,
  trial(draw) {
    let size = 200;
    for (let year = 0; year < YEARS; year++) {
      const food = draw.gamma({ shape: 2 + size / 50 + year / 7 });
      size = 40 + draw.binomial({ n: size, p: food / (food + 1.5) });
    }
    return size;
  },
  d3(out) {
    return () => {
      for (let i = 0; i < out.length; i++) {
        let size = 200;
        for (let year = 0; year < YEARS; year++) {
          const food = d3.randomGamma(2 + size / 50 + year / 7)();
          size = 40 + d3.randomBinomial(size, food / (food + 1.5))();
        }
        out[i] = size;
      }
    };
  },
  python: `def job():
    size = np.full(2048, 200)
    for year in range(${YEARS}):
        food = g.standard_gamma(2 + size / 50 + year / 7)
        size = 40 + g.binomial(size, food / (food + 1.5))
job()`,
};

export const JOBS = [european, asian, heston, losses, epidemic, herd];

function running({ trial, trials }) {
  const sampler = kept(v.simulation(trial)),
    out = new Float64Array(trials);
  sampler.seek(2 ** 24);
  return () => sampler.fill(out);
}

/** Rows for the benchmark. Every simulation has run before any is timed, as in a program that holds several. */
export const TRIAL_ROWS = JOBS.map((job) => ({
  name: `trial: ${job.name}`,
  per: job.trials,
  ours() {
    for (const other of JOBS) running(other)();
    return running(job);
  },
  js: () => ({
    "d3-random": job.d3(new Float64Array(job.trials)),
    ...(job.byHand && { "by hand": job.byHand(new Float64Array(job.trials)) }),
  }),
  python: job.python,
  against: { "d3-random": job.overD3 ?? 2, ...(job.byHand && { "by hand": 1 / 1.5 }) },
}));

const PAIR = v.simulation((draw) => ({ first: draw.normal(), second: draw.exponential() }));

/** What `simulate` adds for each value is the gap to the peer, which runs the same trials into a new array. */
export const SUMMARY_ROW = {
  name: "trial: simulate with three quantiles, per value",
  per: 2e6,
  ours: () => () => {
    const { summary } = v.simulate(PAIR, { n: 1e6, rng: v.createRng(1) });
    for (const output of Object.values(summary)) output.quantile([0.05, 0.5, 0.95]);
  },
  js: () => ({ "the trials alone": () => v.createRng(1).sample(PAIR, 1e6) }),
};
