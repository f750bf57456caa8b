// Samples a typed density by inversion or by rejection, and draws how that works.

import {
  type Distribution,
  type Seed,
  bestProposal,
  cauchy,
  createRng,
  fromPdf,
  rejection,
  truncated,
  uniform,
} from "variates";
import { parseFormula } from "./formula.js";
import { type Filling, fillHistogram, windowOf } from "./histogram.js";

export interface DensitySettings {
  formula: string;
  min: number;
  max: number;
  method: string;
  seed: Seed;
}

export interface DensityStep extends Filling {
  /** On the first step: the inverse cdf, or the target, the envelope, and the accepted and rejected points. */
  working?: (number | null)[][];
  figures: Record<string, number>;
}

const DRAWS = 2e6;
const POINTS = 1500;
const CURVE = 300;

function proposalFor(target: (x: number) => number, inverted: Distribution, min: number, max: number): Distribution {
  if (Number.isFinite(max - min)) return uniform({ min, max });
  const [low, location, high] = inverted.quantile([0.1, 0.5, 0.9]);
  const family = (scale: number): Distribution => truncated(cauchy({ location, scale }), { min, max });
  return bestProposal({ target, family, min: (high - low) / 20, max: 5 * (high - low) }).proposal;
}

function scatter(
  target: (x: number) => number,
  proposal: Distribution,
  bound: number,
  [min, max]: number[],
  seed: Seed,
): (number | null)[][] {
  const rng = createRng(seed);
  const ceiling = (x: number): number => bound * proposal.pdf(x);
  const curve = Array.from({ length: CURVE }, (_, i) => min + ((i + 0.5) * (max - min)) / CURVE);
  const rows = curve.map((x) => [x, null, null, target(x), ceiling(x)]);
  for (const x of rng.sample(proposal, POINTS).filter((each) => each >= min && each <= max)) {
    const y = rng.random() * ceiling(x);
    rows.push(y < target(x) ? [x, y, null, null, null] : [x, null, y, null, null]);
  }
  rows.sort((a, b) => Number(a[0]) - Number(b[0]));
  return rows[0].map((_, column) => rows.map((row) => row[column]));
}

/** The library's errors speak of its own arguments. Here they are all about the formula. */
export function* density(settings: DensitySettings): Generator<DensityStep> {
  if (!(settings.min < settings.max)) throw new RangeError("max must be above min");
  const target = parseFormula(settings.formula);
  try {
    yield* sample(target, settings);
  } catch (cause) {
    const reason = (cause as Error).message.replace(/^\w+: /, "").replace(/^(fn|target)\b/, "it");
    throw new Error(`This formula cannot be sampled by ${settings.method}: ${reason}.`, { cause });
  }
}

function* sample(target: (x: number) => number, { min, max, method, seed }: DensitySettings): Generator<DensityStep> {
  const start = performance.now();
  const inverted = fromPdf(target, { min, max });
  let sampled: Distribution = inverted;
  let figures: Record<string, number>;
  let working: DensityStep["working"];
  if (method === "inversion") {
    figures = {
      "set-up, ms": performance.now() - start,
      "error in probability": inverted.error,
      integral: inverted.normalizer,
    };
    const us = Array.from({ length: CURVE }, (_, i) => (i + 0.5) / CURVE);
    working = [us, Array.from(inverted.quantile(us))];
  } else {
    const proposal = proposalFor(target, inverted, min, max);
    const { bound } = (sampled = rejection({ target, proposal }));
    figures = { bound, "accepted in theory, %": (100 * inverted.normalizer) / bound };
    working = scatter(target, proposal, bound, Number.isFinite(max - min) ? [min, max] : windowOf(inverted), seed);
  }
  for (const filling of fillHistogram(sampled, seed, DRAWS)) {
    yield { ...filling, figures, working };
    working = undefined;
  }
}
