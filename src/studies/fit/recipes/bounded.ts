// Families whose support ends where their parameters say.

import { RATE } from "../../../core/checks/rules.js";
import { Fn, exp, kernel, scoped } from "../../../core/kernel/index.js";
import type { Data } from "../data.js";
import type { Values } from "../observations.js";
import type { Plan, Recipe } from "../plan.js";
import type { Sample } from "../sample.js";

/** Up to this many distinct values, each is tried as a triangle's mode. Past it, the best in each of some stretches are. */
const ALL_MODES_UP_TO = 40;
const FEW_STRETCHES_FROM = 5000;
/** Moving the ends cannot make up for a mode that is this much less likely. */
const RIVAL_MARGIN = 2;
/** Of samples whose density only rises, under one in 100 gains this much log-likelihood from a mode inside, or from one at the min. */
const [CLEAR_PEAK, CLEAR_START] = [3.5, 7];
/** A top of no more than this share may be censored whatever the mode, as little then rests on it. */
const SMALL_TOP = 0.2;

/** `centre` is the value whose log density is the mean of all. A censored value may push the top past the data. */
function flatPlan({ exact, censored, all }: Data, centre: number): Plan {
  const { min } = exact;
  const { max } = all;
  const shortcut: Plan["shortcut"] = (at, member) =>
    at.min > min || at.max < exact.max ? -Infinity : exact.size * member.evaluate(Fn.LogPdf, centre);
  if (!censored) return { starts: [{ min, max }], edges: { min, max }, solved: () => ({}), shortcut };
  return {
    starts: [{ min, max: max + (max - all.min) }],
    edges: { min },
    ranges: { max: [max, Infinity] },
    limits: [{ held: { max }, says: "max is the greatest value" }],
    shortcut,
  };
}

export const uniform: Recipe = { locations: ["min", "max"], plan: (data) => flatPlan(data, data.exact.min) };

export const logUniform: Recipe = {
  support: () => RATE,
  plan(data) {
    const { exact } = data;
    const geometricMean = exact.mean * exp(exact.meanLogRatio(exact.mean));
    return flatPlan(data, Math.min(Math.max(geometricMean, exact.min), exact.max));
  },
};

export const semicircle: Recipe = {
  plan({ exact, all }) {
    const reach = Math.max(all.max, -exact.min) || -all.min;
    return {
      starts: [{ radius: reach * (1 + 1 / Math.sqrt(all.size)) }],
      ranges: { radius: [reach, Infinity] },
      isIrregular: () => true,
    };
  },
};

/** A family of a min, a mode and a max. Its mode may also lie at either end, or beyond data whose top is censored. */
function peakedPlan({ exact, all }: Data, fixed: Values, modes: (min: number, max: number) => number[]): Plan {
  const low = Math.min(exact.min, fixed.mode ?? Infinity);
  const high = Math.max(all.max, fixed.mode ?? -Infinity);
  const margin = (all.max - all.min) / Math.sqrt(all.size);
  const { min = low - margin, max = high + margin } = fixed;
  const atEnd = (end: "min" | "max", value: number): NonNullable<Plan["limits"]>[number] => ({
    held: end in fixed ? { mode: fixed[end] } : "mode" in fixed ? { [end]: value } : { [end]: value, mode: value },
    says: `the mode is at the ${end}`,
  });
  return {
    starts: modes(min, max).map((mode) => ({ min, mode, max })),
    limits: [atEnd("min", low), atEnd("max", high)],
    ranges: { min: [-Infinity, low], max: [high, Infinity] },
    reach: { mode: [low, exact.max < all.max ? Infinity : high] },
    units: { mode: all.sd },
    isIrregular: () => !("min" in fixed && "max" in fixed),
  };
}

export const pert: Recipe = {
  locations: ["min", "mode", "max"],
  plan: (data, fixed) => peakedPlan(data, fixed, () => [0.5, 0.1, 0.9].map((p) => data.exact.sorted.quantile(p))),
};

/** The values that make the best modes for a triangle with these ends. */
function bestModes({ sorted }: Sample, min: number, max: number): number[] {
  const { values, weights, count } = sorted;
  if (count <= ALL_MODES_UP_TO) return Array.from(values.view());
  return scoped(() => {
    const scores = values.blank();
    const stretches = count < FEW_STRETCHES_FROM ? 12 : 1;
    kernel.scoreModes(scores, values, weights, min, max);
    const peaks = Array.from({ length: stretches }, (_, i) => {
      const [from, to] = [i, i + 1].map((part) => Math.floor((part * count) / stretches));
      return from + kernel.indexOfGreatest(scores.slice(from, to));
    }).sort((a, b) => scores.at(b) - scores.at(a));
    const beside = stretches === 1 ? [] : [-2, -1, 1, 2].map((step) => peaks[0] + step);
    return [...peaks, ...beside]
      .filter((i) => i >= 0 && i < count && scores.at(i) > scores.at(peaks[0]) - RIVAL_MARGIN)
      .map((i) => values.at(i));
  });
}

/** The share of the data that is censored beyond every exact value. */
function hiddenShare({ exact, censored, all }: Data): number {
  return censored ? (censored.size - censored.sorted.weightBelow(exact.max)) / all.size : 0;
}

export const triangular: Recipe = {
  locations: ["min", "mode", "max"],
  plan(data, fixed) {
    const { exact, all } = data;
    return {
      ...peakedPlan(data, fixed, () => [exact.sorted.quantile(0.5)]),
      kink: {
        name: "mode",
        rivals: ({ min, max }) => bestModes(exact, min, max),
        errors: ({ min, mode, max }) => ({ mode: Math.sqrt((mode - min) / all.size) * Math.sqrt(max - mode) }),
      },
      // With its mode beyond the data, a triangle shows only the slope of one side, which many modes and maxima share.
      obstacle: (gainOver, { min, mode }) =>
        hiddenShare(data) > SMALL_TOP &&
        !("mode" in fixed || "max" in fixed) &&
        gainOver({ mode: all.max }) < (mode === min ? CLEAR_START : CLEAR_PEAK) &&
        "the values that are not censored show no clear fall in the density, so the mode and the max cannot be told apart. Fix one of them, or try another family",
    };
  },
};
