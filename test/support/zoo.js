// One of every distribution and method. Callbacks use only arithmetic that every engine rounds alike,
// and this file imports nothing, so it runs in any host.

export const PARAMETERS = {
  uniform: { min: -1, max: 3 },
  normal: { mean: 1, sd: 2 },
  halfNormal: {},
  logNormal: {},
  exponential: { rate: 2 },
  gamma: { shape: 3 },
  beta: { alpha: 2, beta: 4 },
  chiSquared: { df: 5 },
  fisherF: { df1: 5, df2: 10 },
  studentT: { df: 5 },
  laplace: {},
  logistic: {},
  cauchy: {},
  gumbel: {},
  weibull: { shape: 1.5 },
  pareto: { shape: 3 },
  inverseGamma: { shape: 3 },
  rayleigh: {},
  semicircle: {},
  triangular: { min: 0, mode: 1, max: 4 },
  pert: { min: 0, mode: 1, max: 4 },
  inverseGaussian: { mean: 1, shape: 3 },
  vonMises: { kappa: 4 },
  noncentralChiSquared: { df: 3, lambda: 2 },
  noncentralF: { df1: 5, df2: 10, lambda: 2 },
  generalizedExtremeValue: { shape: 0.2, location: 1, scale: 2 },
  generalizedPareto: { shape: -0.2, scale: 2 },
  logLogistic: { shape: 5 },
  logUniform: { min: 0.1, max: 30 },
  skewNormal: { shape: 4 },
  betaBinomial: { n: 40, alpha: 2, beta: 6 },
  integers: { min: 1, max: 6 },
  bernoulli: { p: 0.3 },
  binomial: { n: 100, p: 0.3 },
  poisson: { lambda: 4 },
  geometric: { p: 0.2 },
  negativeBinomial: { r: 5, p: 0.4 },
  hypergeometric: { population: 1000, successes: 400, draws: 100 },
  zipf: { exponent: 2 },
  logSeries: { p: 0.9 },
  categorical: { weights: [0.41, 0.27, 0.07, 0.14, 0.11], values: [5, 1, 2.5, 4, 3] },
  empirical: { data: [3, 1, 4, 1, 5] },
  piecewiseLinear: { x: [0, 1, 3], cdf: [0, 0.8, 1] },
  dirichlet: { alpha: [0.5, 2, 3] },
  jointTable: {
    rows: [
      [0, 0],
      [0, 1],
      [1, 1],
    ],
    weights: [2, 6, 1],
  },
  multinomial: { n: 100, p: [0.2, 0.5, 0.3] },
  multivariateHypergeometric: { counts: [30, 5, 60], draws: 40 },
  multivariateNormal: { mean: [1, 2, 3], covariance: [4, 2, -2, 2, 2, 1, -2, 1, 6] },
  multivariateT: { df: 6, scale: [1, 0.5, 0.5, 2] },
  sobol: { dimension: 11 },
  brownianMotion: { times: [0.5, 1, 3], drift: 1 },
  geometricBrownianMotion: { times: [0.5, 1, 3], start: 100, drift: 0.05, volatility: 0.2 },
  ornsteinUhlenbeck: { times: [0.5, 1, 3], start: 0, mean: 1, rate: 2, volatility: 0.5 },
  coxIngersollRoss: { times: [0.5, 1, 3], start: 0.04, mean: 0.09, rate: 2, volatility: 0.5 },
  poissonProcess: { times: [0.5, 1, 3], rate: 4 },
  markovChain: { transitions: [0.9, 0.1, 0.5, 0.5], start: 0, steps: 5 },
  uniformBall: { dimension: 3 },
  uniformBox: { min: [0, -1], max: [1, 1] },
  uniformSimplex: { dimension: 4 },
  uniformSphere: { dimension: 20 },
};

/** The catalogue's families: those whose parameters are all numbers, and can vary from draw to draw. */
export function familiesOf(v) {
  return v
    .catalogue()
    .filter(({ parameters, methods }) => methods.length > 0 && parameters.every(({ numeric }) => numeric));
}

function otherAlgorithms(v) {
  return {
    "gamma below 1": v.gamma({ shape: 0.4 }),
    "beta with tiny shapes": v.beta({ alpha: 0.01, beta: 0.02 }),
    "poisson by rejection": v.poisson({ lambda: 1e9 }),
    "binomial by search": v.binomial({ n: 50, p: 0.95 }),
    "hypergeometric from an urn": v.hypergeometric({ population: 52, successes: 13, draws: 5 }),
    "wide integers": v.integers({ min: -1e15, max: 1e15 }),
    "finite zipf": v.zipf({ exponent: 0.8, n: 1e6 }),
    "dirichlet in logs": v.dirichlet({ alpha: [0.01, 0.02] }),
    "singular multivariateNormal": v.multivariateNormal({ covariance: [1, 1, 0, 1, 1, 0, 0, 0, 2] }),
  };
}

function composites(v) {
  const square = { min: [0, 0], max: [1, 1] };
  const correlation = [1, 0.8, 0.8, 1];
  return {
    fromPercentiles: v.fromPercentiles({ p10: 20, p50: 30, p90: 70, min: 0 }),
    studentTCopula: v.studentTCopula({ df: 4, correlation, marginals: [v.exponential(), v.uniform()] }),
    fromQuantile: v.fromQuantile((u) => u * u),
    fromPdf: v.fromPdf((x) => 1 / (1 + x * x * x * x)),
    fromLogPdf: v.fromLogPdf((x) => -x * x * x * x),
    fromCdf: v.fromCdf((x) => x * x * x, { min: 0, max: 1 }),
    fromPmf: v.fromPmf((k) => 1 / (k * k), { min: 1 }),
    fromLogPmf: v.fromLogPmf((k) => 3000 - (k * k) / 50),
    rejection: v.rejection({ target: (x) => x * (1 - x) * (1 - x), proposal: v.uniform() }),
    "rejection in logs": v.rejection({ logTarget: (x) => -x * x, proposal: v.laplace() }),
    mixture: v.mixture({ components: [v.normal(), v.gamma({ shape: 2 })], weights: [1, 2] }),
    "mixture of three": v.mixture({
      components: [v.poisson({ lambda: 2 }), v.bernoulli({ p: 0.1 }), v.geometric({ p: 0.3 })],
    }),
    compound: v.compound(v.exponential, { rate: v.pareto({ shape: 3 }) }),
    "transform by a function": v.transform(v.normal(), (x) => x * x),
    "transform in the kernel": v.transform(v.poisson({ lambda: 3 }), { scale: -2, shift: 1 }),
    "truncated normal": v.truncated(v.normal(), { min: 2 }),
    "truncated by discarding": v.truncated(v.gamma({ shape: 2 }), { min: 1, max: 3 }),
    "truncated by inversion": v.truncated(v.poisson({ lambda: 4 }), { min: 12 }),
    posterior: v.posterior({ prior: v.normal(), logLikelihood: (x) => -(x - 1) * (x - 1) }),
    correlated: v.correlated(v.laplace(), { covariance: correlation }),
    gaussianCopula: v.gaussianCopula({ correlation, marginals: [v.exponential(), v.uniform()] }),
    "gaussianCopula of ranks": v.gaussianCopula({
      rankCorrelation: correlation,
      marginals: [v.gamma({ shape: 2 }), v.poisson({ lambda: 9 })],
    }),
    tabulated: v.tabulated(v.triangular(PARAMETERS.triangular)),
    "coxIngersollRoss that touches 0": v.coxIngersollRoss({ ...PARAMETERS.coxIngersollRoss, volatility: 2 }),
    "poissonProcess with a changing rate": v.poissonProcess({ times: [1, 2], rate: (t) => 3 * t * t }),
    independent: v.independent([v.normal(), v.uniformBox(square), v.poisson({ lambda: 3 })]),
    "independent and alike": v.independent([v.normal(), v.normal(), v.normal()]),
    conditionals: v.conditionals([
      v.uniform(),
      { family: v.poisson, params: { lambda: ([x]) => 5 * x } },
      { quantile: (u, [x]) => u * x },
      { pdf: (y, [x]) => x + y, min: 0, max: 1 },
    ]),
    spherical: v.spherical({ dimension: 3, radius: v.gamma({ shape: 3 }) }),
    uniformRegion: v.uniformRegion(([x, y]) => x < y, square),
    "rejection of rows": v.rejection({ target: ([x, y]) => x + y, proposal: v.uniformBox(square) }),
    "mixture of rows": v.mixture({
      components: [v.uniformBox(square), v.multivariateNormal({ covariance: correlation })],
    }),
    "transform of rows": v.transform(v.uniformBox(square), ([x, y]) => [x, y, x * y], { dimension: 3 }),
  };
}

/** Distributions by name, made with the library `v`. */
export function zoo(v) {
  const all = {};
  for (const { name, methods, create } of v.catalogue()) {
    all[name] = create(PARAMETERS[name]);
    for (const method of methods) all[`${name} by ${method}`] = create({ ...PARAMETERS[name], method });
  }
  return { ...all, ...otherAlgorithms(v), ...composites(v) };
}

/** Trials that take every way there is to a value: the standard supplies, batches, single draws and rows. */
function simulations(v) {
  const mixed = v.mixture({ components: [0, v.gamma({ shape: 2 })] }),
    pair = v.dirichlet({ alpha: [1, 2] });
  return {
    "simulation of a number": v.simulation((draw) => draw.normal({ mean: 1, sd: 2 }) * draw.exponential({ rate: 3 })),
    "simulation of a row": v.simulation((draw) => ({
      quick: [
        draw.uniform({ min: 1, max: 2 }),
        draw.bernoulli({ p: 0.3 }),
        draw.logNormal(),
        draw.poisson({ lambda: 4 }),
      ],
      changing: draw.binomial({ n: 50, p: draw.uniform() }),
      others: [draw(mixed), draw(pair)[0], draw.choice([1, 2, 3]), draw.choice([1, 2, 3], [3, 2, 1])],
    })),
  };
}

/** These share one pinned trial. Any other family has its own. */
const FIRST_COMPILED =
  `bernoulli beta binomial cauchy chiSquared exponential fisherF gamma geometric gumbel halfNormal hypergeometric
  integers inverseGamma inverseGaussian laplace logNormal logSeries logistic negativeBinomial noncentralChiSquared noncentralF normal
  pareto pert poisson rayleigh semicircle studentT triangular uniform vonMises weibull zipf`.split(/\s+/);

/** Compiled functions, which give the same bits everywhere whatever they call. Between them they take every way to a draw. */
export function compiledZoo(v, compile) {
  const names = familiesOf(v)
      .map(({ name }) => name)
      .sort(),
    drawsOf = (chosen) =>
      v.simulation(compile(`(draw, { all }) => [${chosen.map((name) => `draw.${name}(all.${name})`)}]`), {
        all: Object.fromEntries(chosen.map((name) => [name, PARAMETERS[name]])),
      });
  function claims(draw, { rate = 3, severity, shares, kinds }) {
    const capped = (x, cap = Infinity) => Math.min(x, cap);
    function isLarge(x) {
      return x > 4;
    }
    const byKind = new Array(kinds.length).fill(0);
    let total = 0,
      ruined = false;
    for (let k = draw.poisson({ lambda: rate }); k > 0; k--) {
      const kind = draw.choice([0, 1, 2], [3, 2, 1]);
      let loss = capped(draw(severity), kinds[kind].cap);
      if (isLarge(loss)) {
        loss *= draw(shares)[0];
        total += draw.gamma({ shape: k / 2 });
      } else if (kind === 2) continue;
      switch (kind) {
        case 0:
          loss += draw.uniform();
          break;
        default:
          loss -= draw.exponential({ rate: k });
      }
      byKind[kind] += loss;
      if ((total += loss) > 12) {
        ruined = true;
        break;
      }
    }
    return { total, byKind, ruined };
  }
  const elementary = (x) => [
    Math.exp(x),
    Math.log(x),
    Math.sin(x),
    Math.atan(x),
    x ** 1.7,
    Math.tanh(x),
    Math.log1p(x),
    Math.cbrt(x),
  ];
  return {
    "compiled families": drawsOf(names.filter((name) => FIRST_COMPILED.includes(name))),
    ...Object.fromEntries(
      names.filter((name) => !FIRST_COMPILED.includes(name)).map((name) => [`compiled ${name}`, drawsOf([name])]),
    ),
    "compiled path": v.simulation(
      compile((draw, { steps }) => {
        let price = 100,
          sum = 0;
        for (let t = 0; t < steps; t++) sum += price *= Math.exp(draw.normal({ mean: 0.001, sd: 0.02 }));
        return Math.max(sum / steps - 100, 0);
      }),
      { steps: 20 },
    ),
    "compiled branches": v.simulation(compile(claims), {
      severity: v.truncated(v.logNormal({ mu: 1 }), { max: 20 }),
      shares: v.dirichlet({ alpha: [1, 2] }),
      kinds: [{ cap: 5 }, { cap: 8 }, { cap: Infinity }],
    }),
    "compiled functions": v.transform(v.exponential(), compile(elementary), { dimension: 8 }),
    "compiled density": v.fromPdf(compile((x) => Math.exp(-Math.cosh(x)))),
  };
}

/** Two 32-bit multiplicative hashes of the arrays' bits. */
export function digest(...arrays) {
  let first = 0x811c9dc5,
    second = 1;
  for (const word of arrays.flatMap((array) => [...new Uint32Array(Float64Array.from(array).buffer)])) {
    first = Math.imul(first ^ word, 0x01000193);
    second = Math.imul((second ^ (second >>> 15)) + word, 0x2c1b3c6d);
  }
  return [first, second].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

/** Jobs on a generator, each of which gives arrays of numbers. */
function jobs(v) {
  const weights = [5, 0, 1, 3, 8, 2];
  const n = 70000;
  const numbers = ({ value, standardError }) => [value, standardError];
  const square = (x) => x * x;
  const each = familiesOf(v).map(({ name }) => [
    `sampleEach of ${name}`,
    (rng) => [rng.sampleEach(v[name], PARAMETERS[name], new Float64Array(2101))],
  ]);
  const sweep = Float64Array.from({ length: 999 }, (_, i) => (i + 1) / 40);
  return {
    ...Object.fromEntries(each),
    "sampleEach across thresholds": (rng) => [
      rng.sampleEach(v.gamma, { shape: sweep }),
      rng.sampleEach(v.beta, { alpha: sweep, beta: 2 }),
      rng.sampleEach(v.noncentralChiSquared, { df: sweep, lambda: 2 }),
      rng.sampleEach(v.poisson, { lambda: sweep }),
    ],
    random: (rng) => [Array.from({ length: 100 }, rng.random)],
    fork: (rng) => [rng.fork("a").fork(7).sample(v.uniform(), 10)],
    resample: (rng) => [rng.resample(sweep, { n: 500 }).indices, rng.resample(sweep, { log: true }).indices],
    shuffle: (rng) => [rng.permutation(5000), rng.shuffle(weights.slice())],
    choice: (rng) => [rng.choice(1e12, 50), rng.choice(6, 50, { weights })],
    "choice without replacement": (rng) => [
      ...[1e12, 400, 60].map((size) => rng.choice(size, 50, { replace: false })),
      rng.choice(6, 4, { replace: false, weights }),
    ],
    expectation: (rng) => [numbers(v.expectation(v.normal(), square, { n, rng }))],
    antithetic: (rng) =>
      [v.normal({ mean: 1 }), v.exponential()].map((d) =>
        numbers(v.expectation(d, square, { n, rng, antithetic: true })),
      ),
    latinHypercube: (rng) => [numbers(v.integrate(square, { min: 0, max: 1, n, rng, latinHypercube: true }))],
    "infinite ends": (rng) => [
      numbers(
        v.integrate(([x, y]) => 1 / ((1 + x * x * x * x) * (1 + y * y * y * y)), {
          min: [0, -Infinity],
          max: [Infinity, Infinity],
          n,
          rng,
        }),
      ),
    ],
    "sobol estimates": (rng) => [
      numbers(v.expectation(v.gamma({ shape: 2 }), square, { n, rng, sobol: true })),
      numbers(
        v.expectation(v.ornsteinUhlenbeck(PARAMETERS.ornsteinUhlenbeck), ([x, y]) => x * y, {
          n,
          rng,
          sobol: true,
          absoluteError: 1e-4,
        }),
      ),
    ],
    "driven trials": (rng) =>
      ["sobol", "latinHypercube"].flatMap(
        (design) => v.simulate(simulations(v)["simulation of a row"], { n: 5000, rng, [design]: true }).draws.others,
      ),
    fit: (rng) =>
      ["weibull", "gamma", "studentT", "generalizedExtremeValue", "triangular", "negativeBinomial"].map((name) => {
        const { parameters, standardErrors, aic } = v.fit(v[name], rng.sample(v[name](PARAMETERS[name]), 300));
        return [...Object.values(parameters), ...Object.values(standardErrors), aic];
      }),
    goodnessOfFit: (rng) => [
      Object.values(v.goodnessOfFit(v.gamma, rng.sample(v.logNormal({ sigma: 0.4 }), 50), { n: 99, rng })),
    ],
    compare(rng) {
      const severity = v.truncated(v.normal(), { min: 0 }),
        trial = (draw, { rate }) =>
          Array.from(
            { length: draw.poisson({ lambda: rate }) },
            () => draw.normal() * draw(severity) + draw.gamma({ shape: 1 + draw.uniform() }),
          ).reduce((sum, x) => sum + x, 0),
        first = v.simulation(trial, { rate: 3 });
      return [v.compare({ first, later: first.with({ rate: 4 }) }, { n: 2500, rng }).differences.later.draws];
    },
    sobolIndices: (rng) =>
      Object.values(
        v.sobolIndices({ a: v.normal(), b: v.uniform() }, ({ a, b }) => a * b, { n: 4096, rng }).indices.b,
      ).map(numbers),
    tailProbability: (rng) => [numbers(v.tailProbability(v.normal(), square, { above: 12, n: 2e4, rng }))],
    bootstrap: (rng) => [v.bootstrap(sweep, (values) => values[0] - values[500], { n: 200, rng }).draws],
    createDraw(rng) {
      const draw = v.createDraw(rng);
      return [Float64Array.from({ length: 100 }, (_, i) => draw.normal() + draw.gamma({ shape: 1 + (i % 2) }))];
    },
    controls: (rng) => [
      numbers(v.expectation(v.uniform(), square, { n, rng, controls: [{ fn: (x) => x, mean: 0.5 }] })),
    ],
    importance: (rng) => [
      numbers(v.probability(v.normal(), (x) => x > 4, { n, rng, proposal: v.normal({ mean: 4 }) })),
    ],
  };
}

/** The digest of a short run of `mcmc`, which is the one job that must be awaited. */
async function chainDigest(v) {
  const parameters = { x: v.normal(), rate: { min: 0 }, shares: { min: 0, max: 1, length: 2 } };
  const logDensity = ({ x, rate, shares }) => -rate * (1 + x * x) - 3 * shares[0] * shares[1];
  const { draws, summary } = await v.mcmc({ parameters, logDensity, n: 3000, rng: v.createRng("golden") });
  return digest(draws.x, draws.rate, ...draws.shares, [summary.x.rHat, summary.rate.standardError]);
}

async function constrainedDigest(v) {
  const parameters = { cuts: { length: 2, ordered: true, prior: v.normal() }, shares: v.dirichlet({ alpha: [2, 3] }) },
    { draws } = await v.mcmc({ parameters, logDensity: () => 0, n: 1000, rng: v.createRng("golden") });
  return digest(...draws.cuts, ...draws.shares);
}

export const OUTCOMES = (d) => {
  const xs = Array.from({ length: d.poisson({ lambda: 2 }) }, () => d.normal());
  return { name: xs.length > 2 ? "many" : "few", first: xs.length > 0 ? xs[0] : null, xs };
};

/** Trials that are no rows, steps over arrays, and a sweep. `prepare` compiles a trial, or leaves it plain. */
function trialDigests(v, prepare) {
  const options = () => ({ n: 5000, rng: v.createRng("golden") });
  const { draws } = v.simulate(v.simulation(prepare(OUTCOMES)), options());
  const step = v.simulation(
    prepare((d, { x, m }) => x + d.gamma({ shape: 1 + m })),
    { x: 0, m: 0 },
  );
  const { results } = v.sweep(step, { m: [0, 1, 2] }, options());
  return {
    outcomes: digest(
      draws.xs[1].filter((x) => !Number.isNaN(x)),
      draws.name.map((name) => name.length),
    ),
    step: digest(v.createRng("golden").sampleEach(step, { x: Float64Array.from({ length: 9000 }, (_, i) => i) })),
    sweep: digest(...results.map((result) => result.draws)),
  };
}

/** For each distribution: early in a stream, where tables take over, far into it, and single draws. */
export async function digests(v, compile) {
  const table = { mcmc: await chainDigest(v), "mcmc with constraints": await constrainedDigest(v) };
  for (const [name, distribution] of Object.entries({
    ...zoo(v),
    ...simulations(v),
    ...(compile && compiledZoo(v, compile)),
  })) {
    const rng = v.createRng("golden"),
      sampler = rng.sampler(distribution);
    const at = (position, n) => (sampler.seek(position), digest(sampler.take(n)));
    table[name] = [
      at(0, 600),
      at(16300, 200),
      at(1e15, 2048),
      digest(...[0, 1, 2].map(() => [rng.draw(distribution)].flatMap((x) => (x.length ? [...x] : x)))),
    ].join(" ");
  }
  for (const [name, job] of Object.entries(jobs(v))) table[name] = digest(...job(v.createRng("golden")));
  for (const [way, prepare] of Object.entries({ plain: (trial) => trial, ...(compile && { compiled: compile }) }))
    for (const [name, value] of Object.entries(trialDigests(v, prepare))) table[`${way} ${name}`] = value;
  if (compile) {
    const { draws } = v.simulate(compiledZoo(v, compile)["compiled branches"], {
      n: 5000,
      rng: v.createRng("golden"),
      sobol: true,
    });
    table["compiled trials under sobol"] = digest(draws.total);
  }
  return table;
}
