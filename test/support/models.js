// What workers import in the tests. Each export is given the library, and uses only arithmetic.

export default (v) => v.expectation.model(v.gamma({ shape: 2.5 }), (x) => x * x);

export const pairs = (v) => v.expectation.model(v.exponential(), (x) => x * x, { antithetic: true });

export const cubes = (v) => v.integrate.model(([x, y]) => x * y, { min: [0, 0], max: [1, 2], latinHypercube: true });

export const controlled = (v) =>
  v.expectation.model(v.uniform(), (x) => x * x, { controls: [{ fn: (x) => x, mean: 0.5 }] });

export const tail = (v) => v.probability.model(v.normal(), (x) => x > 5, { proposal: v.normal({ mean: 5 }) });

export const disc = (v) => v.volume.model(([x, y]) => x * x + y * y < 1, { min: [-1, -1], max: [1, 1] });

export const wild = (v) => v.expectation.model(v.cauchy(), (x) => x);

export const hump = (v) => v.rejection({ target: (x) => x * (1 - x), proposal: v.uniform() });

export function throwing(v) {
  return v.expectation.model(v.uniform(), function explode(x) {
    if (x > 0.99999) throw new Error("too close to one");
    return x;
  });
}

export const notAModel = 3;

/** One model of each kind that follows a run. Its functions are plain, or go through `compile`. */
export function answers(v, compile = (fn) => fn) {
  const claims = (draw, { rate }) => {
    let total = 0;
    for (let k = draw.poisson({ lambda: rate }); k > 0; k--) total += draw.gamma({ shape: 2 });
    return { total, none: total === 0 };
  };
  const now = v.simulation(compile(claims, { rate: 2 }), { rate: 2 }),
    pair = v.independent([v.normal(), v.exponential()]);
  return {
    // These names are words of the JSON too.
    compare: v.compare.model({ family: now, distribution: now.with({ rate: 3 }) }),
    indices: v.sobolIndices.model(
      { model: v.normal(), pair },
      compile(({ model, pair }) => model * pair[1] + pair[0]),
    ),
    tail: v.tailProbability.model(
      pair,
      compile(([x, y]) => x + y),
      { above: 11 },
    ),
    until: v.simulate.model(now, { until: { field: "total", relativeError: 0.006 } }),
  };
}
export const compared = (v) => answers(v).compare;

export const losses = (v) =>
  v.simulation(
    (draw, { rate, severity }) => {
      const events = draw.poisson({ lambda: rate });
      let total = 0;
      for (let k = 0; k < events; k++) total += draw(severity) * draw.gamma({ shape: 1 + k + rate * draw.uniform() });
      return { events, total };
    },
    { rate: 1.5, severity: v.logNormal({ mu: 1, sigma: 0.5 }) },
  );

export const lossSummary = (v) => v.simulate.model(losses(v));

export const scrambled = (v) => v.expectation.model(v.gamma({ shape: 2.5 }), (x) => x * x, { sobol: true });

export const chains = (v) =>
  v.mcmc.model({ parameters: { x: v.normal(), y: { min: 0 } }, logDensity: ({ x, y }) => x - y });

export const stuck = (v) =>
  v.expectation.model(v.uniform(), () => {
    for (;;);
  });

/** A coordinator runs a little of a model too, to size the jobs. */
export const stuckInWorkers = (v) =>
  v.expectation.model(v.uniform(), (x) => {
    while (process.argv[1].endsWith("cli.js"));
    return x;
  });

/** It closes the Web Worker that runs it, before that can answer. */
export function closing(v) {
  if (typeof document !== "undefined") return wild(v);
  self.close();
  return new Promise(() => {});
}

/** Most pieces of a fill hold a failure, each at another place. */
export const failsNowAndThen = (v) =>
  v.simulation((draw) => {
    let x = draw.uniform();
    if (x < 3e-5) throw new Error("too small");
    for (let i = 0; i < 200; i++) x = Math.sqrt(x);
    return x;
  });
