// Families with a shape that only a search finds, and whose likelihood may be greatest at a limit of it.

import { POSITIVE } from "../../../core/checks/rules.js";
import { expm1, log, pow, scoped } from "../../../core/kernel/index.js";
import type { Values } from "../observations.js";
import type { Limit, Plan, Recipe } from "../plan.js";
import { SCORE_95 } from "../profile.js";
import type { Sample } from "../sample.js";
import { notCollapsed, robustSpread } from "./placed.js";

const powerCurve = (h: number, shape: number): number => (shape === 0 ? h : expm1(shape * h) / shape);

/** Past a shape of −1 the density has a pole at its end, and the likelihood has no bound (Smith, 1985). */
function extremeValuePlan(starts: Values[], atLimit: Values): Plan {
  const scale = Math.min(...starts.map((start) => start.scale));
  return {
    starts,
    limits: [
      {
        held: { shape: -1 },
        start: atLimit,
        says: "the shape is -1, below which the likelihood has no bound. The data stop short at their greatest value",
      },
    ],
    ranges: { shape: [-1, Infinity] },
    reach: { shape: [-0.999, 30], scale: notCollapsed(scale) },
    units: { location: scale },
    isIrregular: ({ shape }) => shape <= -0.5,
  };
}

/** A start whose support holds all of the data, by a wider scale or else by another location. */
function holding(all: Sample, fixed: Values, start: Values): Values {
  const { shape, location, scale } = { ...start, ...fixed };
  const extreme = shape < 0 ? all.max : all.min;
  const needed = shape === 0 ? (location - extreme) / 5 : 1.2 * shape * (location - extreme);
  if (needed <= scale) return { shape, location, scale };
  return "scale" in fixed ? { shape, location: extreme, scale } : { shape, location, scale: needed };
}

/** The Gumbel's quartiles and median. */
const [LOWER, MIDDLE, UPPER] = [-0.3266342599782809, 0.36651292058166435, 1.2458993237072382];

export const generalizedExtremeValue: Recipe = {
  locations: ["location"],
  plan({ all }, fixed) {
    const starts = ("shape" in fixed ? [fixed.shape] : [0, -0.4, 0.8]).map((shape) => {
      const scale = (2 * robustSpread(all)) / (powerCurve(UPPER, shape) - powerCurve(LOWER, shape));
      return holding(all, fixed, {
        shape,
        location: all.sorted.quantile(0.5) - scale * powerCurve(MIDDLE, shape),
        scale,
      });
    });
    const { scale = (all.max - (fixed.location ?? all.mean)) * (1 + 1e-12) } = fixed;
    return extremeValuePlan(starts, { location: all.max - scale * (1 - 1e-13), scale });
  },
};

export const generalizedPareto: Recipe = {
  locations: ["location"],
  plan({ exact, all }, fixed) {
    const { location = exact.min } = fixed;
    const median = Math.max(all.sorted.quantile(0.5) - location, 0) || all.sd;
    const starts = ("shape" in fixed ? [fixed.shape] : [0.1, -0.4, 1.5]).map((shape) =>
      holding(all, fixed, { shape, location, scale: median / powerCurve(log(2), shape) }),
    );
    return { ...extremeValuePlan(starts, { scale: (all.max - location) * (1 + 1e-12) }), edges: { location } };
  },
};

/** At this shape a skew normal is a half-normal to 12 digits. */
const STEEPEST = 1e12;

/** The skewness is this times the cube of the lean, which is how many sds the mean lies above the location. */
const SKEW_PER_LEAN = (4 - Math.PI) / 2;
const HALF_NORMAL_MEAN = Math.sqrt(2 / Math.PI);

/**
 * Near the normal it is the mean, the sd and the skewness that have normal errors (Azzalini, 1985). Each parameter's error
 * reaches the farthest of the normal and the members at the ends of the skewness's interval.
 */
function errorsNearNormal({ shape, scale }: Values, size: number): Values {
  const offset = (HALF_NORMAL_MEAN * shape) / Math.sqrt(1 + shape * shape);
  const sd = scale * Math.sqrt(1 - offset * offset);
  const lean = (scale * offset) / sd;
  const ends = [-1, 1].map((side) => {
    const cube = lean * lean * lean + (side * SCORE_95 * Math.sqrt(6 / size)) / SKEW_PER_LEAN;
    return Math.sign(cube) * pow(Math.abs(cube), 1 / 3);
  });
  const errorOf = (parameterAt: (lean: number) => number): number =>
    Math.max(...[0, ...ends].map((other) => Math.abs(parameterAt(other) - parameterAt(lean)))) / SCORE_95;
  // Past a half-normal's lean, the shape is infinite.
  const shapeAt = (x: number): number => x / Math.sqrt(Math.max((2 / Math.PI) * (1 + x * x) - x * x, 0));
  return {
    shape: errorOf(shapeAt),
    location: sd * (errorOf((x) => x) + 1 / Math.sqrt(size)),
    scale: sd * (errorOf((x) => Math.sqrt(1 + x * x)) + 1 / Math.sqrt(2 * size)),
  };
}

export const skewNormal: Recipe = {
  locations: ["location"],
  plan({ exact, all }, fixed) {
    const starts = ("shape" in fixed ? [fixed.shape] : [2, -2]).map((shape) => {
      const mean = (HALF_NORMAL_MEAN * shape) / Math.sqrt(1 + shape * shape);
      const scale = all.sd / Math.sqrt(1 - mean * mean);
      return { shape, location: all.mean - scale * mean, scale };
    });
    function halfNormal(side: number, edge: number): Limit {
      const scale = all.spreadAbout(fixed.location ?? edge);
      const location = "location" in fixed ? {} : { location: edge - (8 * side * (fixed.scale ?? scale)) / STEEPEST };
      return {
        held: { shape: side * STEEPEST, ...location } as Values,
        start: { scale },
        says: "the shape is as good as infinite, where the skew normal is a half-normal",
        endsAtData: !("location" in fixed),
      };
    }
    return {
      starts,
      limits: [halfNormal(1, exact.min), halfNormal(-1, all.max)],
      reach: { shape: [-1e3 - all.size, 1e3 + all.size] },
      units: { location: all.sd },
      ...(!("location" in fixed) && {
        singularity: {
          at: { shape: 0 },
          says: "The data show no clear skew, so the shape cannot be told from the location. Fit normal instead",
          errors: (parameters) => errorsNearNormal(parameters, all.size),
        },
      }),
    };
  },
};

/** Degrees of freedom that stand for infinity and for 0. */
const [MANY, FEW] = [1e12, 1e-12];
const DF_REACH = [1e-8, 1e9] as const;

const manyDf = (name: string): Limit => ({ held: { [name]: MANY }, says: `${name} is as good as infinite` });
const CENTRAL: Limit = { held: { lambda: 0 }, says: "lambda is 0. Fit the central family instead" };

/** log F has a variance of about 2 / df1 + 2 / df2. */
function degreesFor(all: Sample): number {
  const sd = scoped(() => all.map(all.logRatio(1)).sd);
  return Math.min(Math.max(4 / (sd * sd), 4 / sd), 1e8);
}

export const fisherF: Recipe = {
  support: () => POSITIVE,
  plan({ all }) {
    const df = degreesFor(all);
    return {
      starts: [{ df1: df, df2: df }],
      limits: [manyDf("df1"), manyDf("df2")],
      reach: { df1: [0, DF_REACH[1]], df2: [0, DF_REACH[1]] },
    };
  },
};

export const noncentralChiSquared: Recipe = {
  support: () => POSITIVE,
  plan({ all }): Plan {
    const half = Math.min(all.mean / 2, MANY / 2);
    return {
      starts: [{ df: half, lambda: half }],
      limits: [
        { ...CENTRAL, start: { df: 2 * half, lambda: 0 } },
        { held: { df: FEW }, start: { df: FEW, lambda: 2 * half }, says: "df is as good as 0" },
      ],
      reach: { df: [DF_REACH[0], Infinity], lambda: [DF_REACH[0], Infinity] },
    };
  },
};

export const noncentralF: Recipe = {
  support: () => POSITIVE,
  plan({ all }): Plan {
    const df = degreesFor(all);
    const lambda = Math.min(df * Math.max(all.sorted.quantile(0.5) - 1, 0.2), 1e6);
    return {
      starts: [{ df1: df, df2: df, lambda }],
      limits: [CENTRAL, manyDf("df2")],
      pastReach: { held: {}, says: "a parameter runs on towards 0 or infinity" },
      reach: { df1: [DF_REACH[0], 1e7], df2: [0, DF_REACH[1]], lambda: [DF_REACH[0], 1e11] },
    };
  },
};
