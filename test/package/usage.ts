// Compiled, never run: what a TypeScript user may and may not write.

import * as v from "variates";
import { createCluster } from "variates/bullmq";
import { compile } from "variates/compile";
import { createWorld } from "variates/events";
import { charts, report } from "variates/report";
import { createPool } from "variates/parallel";

const rng: v.Rng = v.createRng(1);
const gamma: v.Distribution = v.gamma({ shape: 2, rate: 3, method: "marsaglia-tsang" });

export const numbers: number[] = [rng.draw(gamma), rng.sampler(v.normal()).next(), gamma.cdf(1), rng.random()];
export const arrays: Float64Array[] = [
  gamma.cdf([1, 2]),
  rng.draw(v.dirichlet({ alpha: [1, 2] })),
  rng.sampleEach(v.poisson, { lambda: new Float64Array(3) }),
  rng.sample(v.compound(v.exponential, { rate: gamma }), 3),
];
export const counts: Int32Array = rng.sampler(v.poisson({ lambda: 1 })).fill(new Int32Array(3));
export const names: string[] = rng.choice(["a", "b"], 3);
export const estimates: (v.Estimate | Promise<v.Estimate>)[] = [
  v.expectation(gamma, (x) => x * x, { n: 10, rng, antithetic: true }),
  v.volume(([x, y]) => x < y, { min: [0, 0], max: [1, 1], n: 10 }),
  v.integrate(Math.sin, { min: 0, max: 1, n: 10 }),
  createPool().estimate({ module: "model.js" }, { n: 10 }),
  createCluster({ redis: "redis://localhost" }).then((cluster) =>
    cluster.estimate({ module: "model.js" }, { n: 10, id: "a" }),
  ),
];

// @ts-expect-error An unknown name.
v.normal({ std: 2 });
// @ts-expect-error A required parameter.
v.gamma();
// @ts-expect-error Both forms of one parameter.
v.exponential({ rate: 1, scale: 1 });
// @ts-expect-error Another family's method.
v.normal({ method: "johnk" });
// @ts-expect-error It can only be sampled.
v.transform(gamma, Math.sin).cdf(0);

export const bins: Float64Array = v.summarize([1], { histogram: { min: 0, max: 1 } }).histogram.counts;
export const warnings: string[] = v.expectation(v.mixture({ components: [0, gamma] }), (x) => x, { n: 10 }).warnings;
export const chain = v.conditionals([
  gamma,
  2,
  { family: v.normal, params: { mean: ([x]) => x, sd: 1 } },
  { family: v.gamma, params: { shape: 2, scale: ([x]) => x } },
  { quantile: (u, [x]) => u * x },
  { pdf: (y, [x]) => x + y, min: 0, max: ([x]) => x },
]);
// @ts-expect-error A misspelt parameter of a link.
v.conditionals([gamma, { family: v.normal, params: { mean: ([x]) => x, std: 1 } }]);
// @ts-expect-error A missing one.
v.conditionals([gamma, { family: v.poisson, params: {} }]);
// @ts-expect-error No histogram was asked for.
export const none = v.summarize([1]).histogram.counts;

const loss = v.simulation(
  (draw, { rate }) => ({ total: draw.poisson({ lambda: rate }) * draw(gamma), path: [draw.normal(), draw.uniform()] }),
  { rate: 1.5 },
);
const simulated = v.simulate(loss.with({ rate: 2 }), { n: 10 });
export const worst: number = simulated.summary.total.quantile(0.9) + simulated.summary.path[1].mean;
export const totals: Float64Array = simulated.draws.total;
simulated.sensitivity("path[0]");
v.expectation(
  v.simulation((draw) => draw.uniform() < 0.5),
  (x) => x + 1,
  { n: 10 },
);
// @ts-expect-error A misspelt field.
export const misspelt = simulated.summary.totl;
// @ts-expect-error A misspelt field.
simulated.sensitivity("totl");
// @ts-expect-error A misspelt parameter of the model.
loss.with({ rat: 2 });
// @ts-expect-error A misspelt parameter of a draw.
v.simulation((draw) => draw.normal({ sigma: 2 }));
// @ts-expect-error A missing one.
v.simulation((draw) => draw.poisson());

const payoff = compile((z, { strike }) => Math.max(Math.exp(z) - strike, 0), { strike: 100 });
v.expectation(v.normal(), payoff, { n: 10 });
v.volume(
  compile(([x, y]) => x < y),
  { min: [0, 0], max: [1, 1], n: 10 },
);
const compiled = v.simulation(
  compile((draw: v.Draw, { rate }: { rate: number }) => ({ events: draw.poisson({ lambda: rate }) })),
  { rate: 1 },
);
export const typed: number = payoff(1) + v.simulate(compiled, { n: 10 }).summary.events.mean;
createPool().estimate(v.expectation.model(v.normal(), payoff), { n: 10 });
v.simulation(compile((draw, { rate }) => draw.poisson({ lambda: rate }), { rate: 1 })).with({ rate: 2 });
// @ts-expect-error A misspelt parameter.
compile((z, { strik }) => z - strik, { strike: 100 });
v.integrate((x) => x * x, { min: 0, max: 1, n: 10, controls: [{ fn: (x) => x, mean: 0.5 }] });
v.integrate(([x, y]) => x * y, { min: [0, 0], max: new Float64Array(2), region: ([x, y]) => x < y, n: 10 });
v.integrate(
  compile((x) => x * x),
  { min: 0, max: 1, n: 10 },
);
// @ts-expect-error A number is no row.
v.integrate(([x]) => x, { min: 0, max: 1, n: 10 });

const prices: v.Process = v.geometricBrownianMotion({ times: [1], start: 1, drift: 0, volatility: 1 });
v.expectation(prices, ([x]) => x, { n: 16, sobol: true });
v.simulate(loss, { n: 16, sobol: true });
v.gaussianCopula({ rankCorrelation: [1], marginals: [v.tabulated(gamma)] });
// @ts-expect-error Both matrices.
v.gaussianCopula({ rankCorrelation: [1], correlation: [1], marginals: [gamma] });
// @ts-expect-error A missing parameter.
v.ornsteinUhlenbeck({ times: [1], start: 0, mean: 0, rate: 1 });

const fit = await v.mcmc({
  parameters: { slope: v.normal(), noise: { min: 0 }, effects: { length: 8 } },
  logDensity: ({ slope, noise, effects }) => slope * noise + effects[0],
  start: { noise: 1, effects: [1] },
  n: 10,
});
export const checked: number[] = [
  fit.summary.slope.rHat,
  fit.summary.effects[0].effectiveSampleSize,
  fit.draws.noise[0],
];
v.mcmc({ parameters: { a: {} }, logDensity: compile(({ a }, { k }) => k * a, { k: 2 }), n: 10 });
// @ts-expect-error A misspelt parameter.
v.mcmc({ parameters: { a: {} }, logDensity: ({ b }) => b, n: 10 });

const constrained = await v.mcmc({
  parameters: { cuts: { length: 2, ordered: true, prior: v.normal() }, shares: v.dirichlet({ alpha: [1, 1] }) },
  logDensity: ({ cuts, shares }) => cuts[0] * shares[1],
  n: 10,
});
export const derived: number[] = [constrained.derive(({ cuts }) => cuts[1] > 0).rHat, constrained.chains.cuts[0][0][0]];

const world = createWorld();
const [desk, shelf] = [world.resource(), world.store<string>()];
const counter = world.start(function* () {
  const granted: boolean = yield* desk.request({ patience: 1 });
  const item: string = yield* shelf.get();
  yield 2;
  return granted ? item.length : 0;
});
world.start(function* () {
  // @ts-expect-error It gives a number.
  const wrong: string = yield* counter;
  return wrong;
});
function* impatient() {
  yield "soon";
}
// @ts-expect-error Text is nothing to wait for.
world.start(impatient);

const dice = v.simulation((draw) => ({ roll: draw.integers({ min: 1, max: 6 }) }));
export const pages: string[] = [
  report(v.simulate(dice, { n: 10 }), { title: "Dice" }),
  report(v.compare({ a: dice, b: dice }, { n: 10 })),
  report(v.sobolIndices({ x: v.normal() }, ({ x }) => x, { n: 64 })),
  report(v.fitAll([1, 2, 4])),
  report(v.fit(v.gamma, [1, 2, 4])),
  charts(constrained)[0].svg,
];
// @ts-expect-error A summary has no report.
report(v.summarize([1, 2]));

const SIDES = 6;
const rolled = (draw: v.Draw, { times }: { times: number }) => times * draw.integers({ min: 1, max: SIDES });
export const loose: number[] = [
  v.simulate(v.simulation(compile(rolled, { SIDES }), { times: 2 }), { n: 10 }).summary.mean,
  v.simulate(v.simulation(compile("(draw) => ({ x: draw.normal() })")), { n: 10 }).summary.x.mean,
];
