// One run of every study. Each export is a function of the library that gives its model, so that a pool's workers can import it.

const square = (x) => x * x;
const isInDisc = ([x, y]) => x * x + y * y < 1;
const claims = (v) =>
  v.simulation((draw, { fee }) => ({ cost: fee + draw.exponential(), isLate: draw.uniform() < 0.2 }), { fee: 1 });

/** The arguments of each study that has a model, before and among its options, and an `n` of several shards. */
export const CALLS = {
  expectation: (v) => [[v.normal(), square], { antithetic: true }, 2e4],
  probability: (v) => [[v.normal(), (z) => z > 1], {}, 2e4],
  integrate: () => [[square], { min: 0, max: 2, sobol: true }, 2 ** 14],
  volume: () => [[isInDisc], { min: [-1, -1], max: [1, 1], latinHypercube: true }, 2 ** 14],
  simulate: (v) => [[claims(v)], {}, 2e4],
  compare: (v) => [[{ now: claims(v), dearer: claims(v).with({ fee: 2 }) }], {}, 2e4],
  sweep: (v) => [[claims(v), { fee: [1, 2, 4] }], {}, 2e4],
  sobolIndices: (v) => [[{ a: v.normal(), b: v.uniform() }, ({ a, b }) => a + a * b], {}, 2 ** 13],
  tailProbability: (v) => [[v.normal(), (z) => z], { above: 4 }, 2e4],
  mcmc: (v) => [[], { parameters: { x: v.normal() }, logDensity: ({ x }) => -x * x }, 1e4],
};

const modelOf = (name) => (v) => {
  const [args, options] = CALLS[name](v);
  return v[name].model(...args, options);
};

export const expectation = modelOf("expectation");
export const probability = modelOf("probability");
export const integrate = modelOf("integrate");
export const volume = modelOf("volume");
export const simulate = modelOf("simulate");
export const compare = modelOf("compare");
export const sweep = modelOf("sweep");
export const sobolIndices = modelOf("sobolIndices");
export const tailProbability = modelOf("tailProbability");
export const mcmc = modelOf("mcmc");
