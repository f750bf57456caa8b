// Densities with known means, and some that no sampler should call converged. Their functions compile, or run as they are.

export function posteriorsOf(v) {
  const xs = Array.from({ length: 40 }, (_, i) => 1990 + i),
    ys = xs.map((x, i) => 3 + 0.5 * (x - 2000) + 2 * Math.sin(i * i));
  const mean = (values) => values.reduce((sum, x) => sum + x) / values.length,
    [xMean, yMean] = [xs, ys].map(mean);
  const slope = mean(xs.map((x, i) => (x - xMean) * (ys[i] - yMean))) / mean(xs.map((x) => (x - xMean) ** 2)),
    intercept = yMean - slope * xMean,
    residual = 40 * mean(xs.map((x, i) => (ys[i] - intercept - slope * x) ** 2));
  const scales = Array.from({ length: 20 }, (_, i) => 1 + i / 2);
  const chain = ({ x }, { rho, scales, centres }) => {
    let sum = 0,
      before = 0;
    for (let i = 0; i < x.length; i++) {
      const z = (x[i] - centres[i]) / scales[i];
      sum -= i === 0 ? (z * z) / 2 : (z - rho * before) ** 2 / (2 * (1 - rho * rho));
      before = z;
    }
    return sum;
  };
  const normalIn = (rho, scales, centres) => ({
    parameters: { x: { length: scales.length } },
    logDensity: chain,
    data: { rho, scales, centres },
    means: centres,
    sds: scales,
  });
  return {
    // With flat priors and 1 / variance, the variance is inverse-gamma with the shape (40 − 2) / 2.
    regression: {
      parameters: { intercept: {}, slope: {}, variance: { min: 0 } },
      logDensity: ({ intercept, slope, variance }, { xs, ys }) => {
        let sum = 0;
        for (let i = 0; i < xs.length; i++) sum += (ys[i] - intercept - slope * xs[i]) ** 2;
        return -sum / (2 * variance) - (xs.length / 2 + 1) * Math.log(variance);
      },
      data: { xs, ys },
      means: [intercept, slope, residual / 36],
    },
    "a correlated normal in 20 dimensions": normalIn(
      0.9,
      scales,
      scales.map((_, i) => i),
    ),
    "scales 1e6 apart, correlated at 0.9999": normalIn(0.9999, [1e-3, 1e3, 1, 30], [5, -2e4, 100, 0]),
    "bounded and skewed": {
      parameters: { rate: { min: 0 }, share: { min: 0, max: 1 }, loss: { max: 2 }, size: v.logNormal({ sigma: 0.7 }) },
      logDensity: ({ rate, share, loss }) =>
        -0.5 * Math.log(rate) - rate + Math.log(share) + 7 * Math.log(1 - share) + loss,
      data: {},
      means: [0.5, 0.2, 1, Math.exp(0.245)],
    },
    banana: {
      parameters: { x: {}, y: {} },
      logDensity: ({ x, y }) => -(x * x) / 200 - (y + 0.03 * x * x - 3) ** 2 / 2,
      data: {},
      means: [0, 0],
    },
  };
}

/** Normals of equal mass: a standard one about −centre, and one of that sd about +centre. */
function twoModes(length, centre, sd) {
  function logDensity({ x }, { centre, sd }) {
    let wide = 0,
      narrow = 0;
    for (const each of x) {
      wide -= (each + centre) ** 2 / 2;
      narrow -= ((each - centre) / sd) ** 2 / 2 + Math.log(sd);
    }
    return Math.max(wide, narrow);
  }
  return [{ x: { length } }, logDensity, { centre, sd }];
}

export const DOUBTFUL = {
  "a flat direction": [{ a: {}, b: {} }, ({ a }) => -a * a],
  "a ridge with no end": [{ a: {}, b: {} }, ({ a, b }) => -((a + b) ** 2)],
  "1 / scale": [{ scale: { min: 0 } }, ({ scale }) => -Math.log(scale)],
  "a funnel": [
    { level: {}, x: { length: 9 } },
    ({ level, x }) => {
      let sum = -(level * level) / 18 - 4.5 * level;
      for (const each of x) sum -= (each * each * Math.exp(Math.min(-level, 600))) / 2;
      return sum;
    },
  ],
  "unlike modes": twoModes(4, 6, 1 / 3),
  "a narrow mode that few walkers find": twoModes(5, 3, 0.3),
};

/** Each parameter's summary, in order. */
export const summariesOf = ({ summary }) => Object.values(summary).flat();
