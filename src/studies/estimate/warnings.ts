// The reasons not to trust an estimate that its draws cannot settle, each as a sentence that says what to try.

import { counted } from "../../core/checks/format.js";
import { tooFewTrials } from "../statistics/dependence.js";
import { VERY_FEW_HITS } from "../statistics/mean-interval.js";
import { doubtedControls } from "./controls.js";
import { type Evidence, isPlainEvent, rarerCount } from "./evidence.js";

/** A ratio of means needs this many effective draws to be about normal. */
const FEW_WEIGHTS = 30;

const about = (count: number, noun: string): string => counted(Math.max(Math.round(count), 1), noun);

function fewWeights({ layout, n, fewHolders, effectiveSampleSize: size = n }: Evidence): string | undefined {
  const decide = size < Math.min(FEW_WEIGHTS, n / 2) && (layout.selfNormalized || fewHolders !== undefined);
  if (!decide) return undefined;
  return `A few weights decide the result: the ${n} draws are worth about ${about(size, "plain one")}. Use a proposal that is closer to the target, with tails at least as heavy, or raise n.`;
}

function fewHits(evidence: Evidence): string | undefined {
  const { layout, hits, n } = evidence;
  const rarer = rarerCount(evidence);
  if (!layout.isEvent || rarer >= VERY_FEW_HITS) return undefined;
  return `${rarer === 0 ? "None" : `Only ${rarer}`} of the ${n} draws ${rarer === hits ? "passed" : "failed"} the test, so the value and its standard error are rough. Read the interval, raise n, use a proposal under which that is common, or use tailProbability, which needs none.`;
}

function noSpread(evidence: Evidence): string | undefined {
  if (!evidence.flat || isPlainEvent(evidence)) return undefined;
  const { design, layout, tally } = evidence;
  const drawsAlike =
    tally.ranges[0].low === tally.ranges[0].high || (design === "plain" && layout.controlMeans.length === 0);
  const advice = drawsAlike
    ? "raise n, or draw from a proposal or a range that fits where it varies"
    : `run it once without ${design === "plain" ? "controls" : design}, or raise n`;
  return `The draws showed no spread, so the standard error says nothing. The value is exact only if the function does nothing else where no draw fell: ${advice}.`;
}

function fewValues(evidence: Evidence): string | undefined {
  const { fewHolders, layout } = evidence;
  if (fewHolders === undefined || isPlainEvent(evidence)) return undefined;
  const advice = layout.weighted
    ? "use a proposal with heavier tails, or with more of its mass where the values are large"
    : "use a proposal that favours the large values, or report a quantile";
  return `A few values decide the result: the spread rests on about ${about(fewHolders, "value")}, so the error may be far larger than stated, and the mean may not exist. Raise n, ${advice}.`;
}

function fewTrials({ isTooShort }: Evidence): string | undefined {
  return isTooShort ? tooFewTrials("the value") : undefined;
}

/** Why the standard error cannot be trusted, if it cannot. */
export function doubtOf(evidence: Evidence): string | undefined {
  return fewWeights(evidence) ?? fewHits(evidence) ?? noSpread(evidence) ?? fewValues(evidence) ?? fewTrials(evidence);
}

const NO_MEAN =
  "A few values decide the result, as the function has no finite mean here, so it never settles. Report a quantile, or cap the function.";

export function warningsOf(evidence: Evidence): string[] {
  const doubt = evidence.unbounded ? NO_MEAN : doubtOf(evidence);
  const controls = doubtedControls(evidence).map(
    ({ finding }) =>
      `The draws put ${finding}. A heavy tail can do that, but a mistake in that mean would pass into the result, so check it.`,
  );
  return doubt ? [doubt, ...controls] : controls;
}
