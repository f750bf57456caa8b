// Compiled jobs, beside the same loops in Rust and with d3-random.

import * as v from "variates";
import { compile } from "variates/compile";
import { checkMeans } from "../everyday/index.js";
import { JOBS } from "../trials.js";

const STEPS = 100;
const PARAMS = {
  steps: STEPS,
  dt: 1 / STEPS,
  mu: 0.03 / STEPS,
  sigma: 0.02,
  kappa: 2,
  theta: 0.04,
  xi: 0.3,
  rho: -0.7,
  people: 200,
  years: 20,
};
const [european, asian, heston, losses, epidemic, herd] = JOBS;
/** The targets for jobs with a fixed number of steps, and for those whose trials differ in length. */
const FIXED = { Rust: 1.5, "d3-random": 10 };
const BATCHED = { ...FIXED, "batched Rust": 1 };
const UNEVEN = { Rust: 1 };

const TRIALS = {
  european: [european, BATCHED, (draw) => Math.max(100 * Math.exp(draw.normal({ mean: 0.03, sd: 0.2 })) - 100, 0)],
  asian: [
    asian,
    BATCHED,
    (draw, { steps, mu, sigma }) => {
      let price = 100,
        sum = 0;
      for (let t = 0; t < steps; t++) sum += price *= Math.exp(draw.normal({ mean: mu, sd: sigma }));
      return Math.max(sum / steps - 100, 0);
    },
  ],
  heston: [
    heston,
    BATCHED,
    (draw, { steps, dt, kappa, theta, xi, rho }) => {
      let x = 0,
        variance = theta;
      for (let t = 0; t < steps; t++) {
        const floor = Math.max(variance, 0),
          sd = Math.sqrt(floor * dt),
          z = draw.normal();
        x += (0.05 - floor / 2) * dt + sd * z;
        variance += kappa * (theta - floor) * dt + xi * sd * (rho * z + Math.sqrt(1 - rho * rho) * draw.normal());
      }
      return Math.max(100 * Math.exp(x) - 100, 0);
    },
  ],
  losses: [
    losses,
    UNEVEN,
    (draw) => {
      let total = 0;
      for (let k = draw.poisson({ lambda: 5 }); k > 0; k--)
        total += Math.min(draw.logNormal({ mu: 10, sigma: 1.5 }), 1e6);
      return total;
    },
  ],
  epidemic: [
    epidemic,
    UNEVEN,
    (draw, { people }) => {
      let time = 0;
      for (let well = people - 1, ill = 1; ill > 0;) {
        const spread = (2 * well * ill) / people,
          rate = spread + ill;
        time += draw.exponential({ rate });
        if (draw.uniform() * rate < spread) {
          well--;
          ill++;
        } else ill--;
      }
      return time;
    },
  ],
  herd: [
    herd,
    FIXED,
    (draw, { years }) => {
      let size = 200;
      for (let year = 0; year < years; year++) {
        const food = draw.gamma({ shape: 2 + size / 50 + year / 7 });
        size = 40 + draw.binomial({ n: size, p: food / (food + 1.5) });
      }
      return size;
    },
  ],
  barrier: [
    { name: "Knock-out call, up to 100 steps", trials: 2048 },
    UNEVEN,
    (draw, { steps, mu, sigma }) => {
      let price = 100;
      for (let t = 0; t < steps; t++) {
        price *= Math.exp(draw.normal({ mean: mu, sd: sigma }));
        if (price < 90) return 0;
      }
      return Math.max(price - 100, 0);
    },
  ],
  project: [
    { name: "Three PERT tasks and a risk", trials: 32768 },
    FIXED,
    (draw) => {
      let cost =
        draw.pert({ min: 10, mode: 15, max: 30 }) +
        draw.pert({ min: 40, mode: 60, max: 120 }) +
        draw.pert({ min: 5, mode: 8, max: 20 });
      if (draw.bernoulli({ p: 0.2 })) cost += draw.uniform({ min: 5, max: 25 });
      return cost;
    },
  ],
  garch: [
    { name: "GARCH with t shocks, 100 steps", trials: 2048 },
    FIXED,
    (draw, { steps }) => {
      let sum = 0,
        variance = 1e-4;
      for (let t = 0; t < steps; t++) {
        const change = Math.sqrt(variance) * draw.studentT({ df: 6 });
        sum += change;
        variance = 2e-6 + 0.05 * change * change + 0.9 * variance;
      }
      return sum;
    },
  ],
  queue: [
    { name: "Queue of 100, service from params", trials: 2048 },
    FIXED,
    (draw, { steps, service }) => {
      let wait = 0,
        total = 0;
      for (let t = 0; t < steps; t++) total += wait = Math.max(wait + draw(service) - draw.exponential(), 0);
      return total / steps;
    },
  ],
};

const N = 1 << 20;
const rng = v.createRng(1);

function trialRow([job, [{ name, trials, d3 }, against, trial]]) {
  const model = () => v.simulation(compile(trial), { ...PARAMS, service: v.gamma({ shape: 2, scale: 0.4 }) });
  return {
    name: `compiled: ${name}`,
    per: trials,
    results() {
      const ours = v.simulate(model(), { n: 8 * trials, rng }).summary,
        theirs = new Float64Array(trials);
      d3?.(theirs)();
      if (d3)
        checkMeans(
          name,
          { mean: ours.mean, error: ours.standardError },
          { mean: v.summarize(theirs).mean, error: ours.sd / Math.sqrt(trials) },
        );
      return ours;
    },
    batched: against === BATCHED,
    ours() {
      const sampler = rng.sampler(model()),
        out = new Float64Array(trials);
      sampler.seek(2 ** 24);
      return () => sampler.fill(out);
    },
    js: () => (d3 ? { "d3-random": d3(new Float64Array(trials)) } : {}),
    rust: job,
    against,
  };
}

export default [
  ...Object.entries(TRIALS).map(trialRow),
  {
    name: "compiled: European call by expectation",
    per: N,
    ours(payoff = compile((z) => Math.max(100 * Math.exp(0.03 + 0.2 * z) - 100, 0))) {
      return () => v.expectation(v.normal(), payoff, { n: N, rng });
    },
    js: () => ({ "d3-random": european.d3(new Float64Array(N)) }),
    rust: "european",
    against: FIXED,
  },
  {
    name: "compiled: area of a disc by volume",
    per: N,
    ours(contains = compile(([x, y]) => x * x + y * y <= 1)) {
      return () => v.volume(contains, { min: [-1, -1], max: [1, 1], n: N, rng });
    },
    js(sampler = rng.sampler(v.uniform()), out = new Float64Array(N / 8)) {
      return {
        "two uniforms": () => {
          for (let i = 0; i < 16; i++) sampler.fill(out);
        },
      };
    },
    against: { "two uniforms": 1 / 2.5 },
  },
  {
    name: "compiled: compiling the Heston trial, in µs",
    per: 1000,
    ours: () => () => v.simulation(compile(TRIALS.heston[2]), PARAMS),
  },
];
