// Each contender fills the same array. Each has a loop of its own, as a shared loop would call many
// functions and inline none.

import * as d3 from "d3-random";
import {
  type Draw,
  type Variate,
  binomial,
  createRng,
  exponential,
  gamma,
  normal,
  poisson,
  simulation,
  uniform,
} from "variates";
import { compile } from "variates/compile";

/** For each distribution, each contender's draws per second. */
export type Standings = Record<string, Record<string, number>>;

const ROUNDS = 3;
const LAP_MS = 40;

/** The payoff of an Asian option, from a path of 50 steps. */
function asian(draw: Draw): number {
  let price = 100;
  let sum = 0;
  for (let t = 0; t < 50; t++) sum += price *= Math.exp(draw.normal({ mean: 0.0006, sd: 0.028 }));
  return Math.max(sum / 50 - 100, 0);
}

const step = d3.randomNormal(0.0006, 0.028);

function asianByD3(): number {
  let price = 100;
  let sum = 0;
  for (let t = 0; t < 50; t++) sum += price *= Math.exp(step());
  return Math.max(sum / 50 - 100, 0);
}

function contenders(out: Float64Array): Record<string, Record<string, () => void>> {
  function ours(distribution: Variate): () => void {
    const sampler = createRng().sampler(distribution);
    return () => sampler.fill(out);
  }
  const [flat, bell, wait] = [d3.randomUniform(), d3.randomNormal(), d3.randomExponential(1)];
  const [skewed, events, successes] = [d3.randomGamma(2.5), d3.randomPoisson(4), d3.randomBinomial(100, 0.3)];
  // prettier-ignore
  return {
    "A whole job: an Asian option of 50 steps": {
      variates: ours(simulation(compile(asian))),
      "variates, not compiled": ours(simulation(asian)),
      "d3-random": () => { for (let i = 0; i < out.length; i++) out[i] = asianByD3(); },
    },
    uniform: {
      variates: ours(uniform()),
      "Math.random": () => { for (let i = 0; i < out.length; i++) out[i] = Math.random(); },
      "d3-random": () => { for (let i = 0; i < out.length; i++) out[i] = flat(); },
    },
    normal: { variates: ours(normal()), "d3-random": () => { for (let i = 0; i < out.length; i++) out[i] = bell(); } },
    exponential: {
      variates: ours(exponential()),
      "Math.random": () => { for (let i = 0; i < out.length; i++) out[i] = -Math.log(1 - Math.random()); },
      "d3-random": () => { for (let i = 0; i < out.length; i++) out[i] = wait(); },
    },
    "gamma(2.5)": { variates: ours(gamma({ shape: 2.5 })), "d3-random": () => { for (let i = 0; i < out.length; i++) out[i] = skewed(); } },
    "poisson(4)": { variates: ours(poisson({ lambda: 4 })), "d3-random": () => { for (let i = 0; i < out.length; i++) out[i] = events(); } },
    "binomial(100, 0.3)": { variates: ours(binomial({ n: 100, p: 0.3 })), "d3-random": () => { for (let i = 0; i < out.length; i++) out[i] = successes(); } },
  };
}

/** Keeps each contender's best lap, so that the first round serves as a warm-up. */
export function* race({ size }: { size: number }): Generator<Standings> {
  const heats = Object.entries(contenders(new Float64Array(size)));
  const standings: Standings = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const [heat, runners] of heats) {
      const rates = (standings[heat] ??= {});
      for (const [name, fill] of Object.entries(runners)) {
        const start = performance.now();
        let draws = 0;
        while (performance.now() - start < LAP_MS) for (const goal = draws + 65536; draws < goal; draws += size) fill();
        rates[name] = Math.max(rates[name] ?? 0, (1000 * draws) / (performance.now() - start));
      }
      yield standings;
    }
  }
}
