// Statistics whose truth is known, for the coverage of the bootstrap's intervals.

export function meanOf(values) {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

function covarianceOf(x, y) {
  const [meanX, meanY] = [meanOf(x), meanOf(y)];
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += (x[i] - meanX) * (y[i] - meanY);
  return sum / (x.length - 1);
}

export const sdOf = (values) => Math.sqrt(covarianceOf(values, values));
export const correlationOf = ({ x, y }) => covarianceOf(x, y) / (sdOf(x) * sdOf(y));
export const quantileAt = (p) => (values) => values.sort()[Math.round(p * (values.length - 1))];

/**
 * Each is [kind, name, data from a generator, statistic, truth]. A "tame" one must cover and seldom warn, a "coarse" one must
 * cover, and only an "unseen" one, with a heavy tail or a rare event, may warn instead.
 */
export function bootstrapProblems(v) {
  const from = (d, size, step) => (rng) => rng.sample(d, size).map(step ?? ((x) => x));
  const normals = (size) => from(v.normal(), size);
  const hits = (p, size, step) => from(v.bernoulli({ p }), size, step);
  function pairs(rng) {
    const x = rng.sample(v.normal(), 40);
    return { x, y: rng.sample(v.normal(), 40).map((z, i) => 0.6 * x[i] + 0.8 * z) };
  }
  const rangeOf = (values) => Math.max(...values) - Math.min(...values);
  return [
    ["tame", "a mean of 60", normals(60), meanOf, 0],
    ["tame", "a mean of 150 waits", from(v.exponential(), 150), meanOf, 1],
    ["tame", "a mean of 60 tenths and fifths", hits(0.2, 60, (x) => 0.1 + 0.1 * x), meanOf, 0.12],
    ["tame", "a 5% share of 200", hits(0.05, 200), meanOf, 0.05],
    ["tame", "a 5% share of 200 by a threshold", from(v.uniform(), 200), (x) => meanOf(x.map((u) => u < 0.05)), 0.05],
    ["tame", "an sd of 30", normals(30), sdOf, 1],
    ["tame", "an sd of 50", normals(50), sdOf, 1],
    ["tame", "a correlation of 40", pairs, correlationOf, 0.6],
    ["tame", "a median of 51", normals(51), quantileAt(0.5), 0],
    ["coarse", "a mean of 5", normals(5), meanOf, 0],
    ["coarse", "a mean of 6", normals(6), meanOf, 0],
    ["coarse", "a mean of 10", normals(10), meanOf, 0],
    ["coarse", "a median of 7", normals(7), quantileAt(0.5), 0],
    ["coarse", "a median of 15", normals(15), quantileAt(0.5), 0],
    ["coarse", "a median of 51 counts", from(v.poisson({ lambda: 3.5 }), 51), quantileAt(0.5), 3],
    ["coarse", "a maximum of 100", from(v.uniform(), 100), (values) => Math.max(...values), 1],
    ["coarse", "a range of 100", from(v.uniform(), 100), rangeOf, 1],
    ["coarse", "a 99% point of 100", normals(100), quantileAt(0.99), v.normal().quantile(0.99)],
    ["coarse", "a 95% point of 100", normals(100), quantileAt(0.95), v.normal().quantile(0.95)],
    ["unseen", "a 1% share of 200", hits(0.01, 200), meanOf, 0.01],
    ["unseen", "a mean of 80 with no variance", from(v.pareto({ shape: 1.3 }), 80), meanOf, 1.3 / 0.3],
    ["unseen", "an sd of 40 waits", from(v.exponential(), 40), sdOf, 1],
  ].map(([kind, name, dataFrom, statistic, truth]) => ({ kind, name, dataFrom, statistic, truth }));
}

/** The shares of runs that cover, that warn, and that do either. */
export function measureBootstrap(v, { name, dataFrom, statistic, truth }, seeds) {
  const runs = Array.from({ length: seeds }, (_, seed) => {
    const rng = v.createRng(name).fork(seed);
    const { interval, warnings } = v.bootstrap(dataFrom(rng), statistic, { n: 999, rng });
    const [low, high] = interval();
    // An end may be the truth itself, but for rounding.
    return { covers: low - 1e-12 <= truth && truth <= high + 1e-12, warns: warnings.length > 0 };
  });
  const shareOf = (holds) => runs.filter(holds).length / seeds;
  return {
    covers: shareOf(({ covers }) => covers),
    warns: shareOf(({ warns }) => warns),
    either: shareOf(({ covers, warns }) => covers || warns),
  };
}
