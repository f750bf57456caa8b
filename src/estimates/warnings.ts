// The reasons not to trust an estimate, each as a sentence that says what to try.

import { studentT } from "../distributions/families/student-t.js";
import { spreadHolders } from "../statistics/shape.js";
import { type Evidence, isPlainEvent, rarerCount } from "./evidence.js";
import { controlOffset, isConstant, squaresOf } from "./fit.js";
import { VERY_FEW_HITS } from "./interval.js";

/** A ratio of means needs this many effective draws to be about normal. */
const FEW_WEIGHTS = 30;
/** A control's mean is doubted if the draws would miss it so widely this rarely. */
const UNLIKELY = 1e-9;

function counted(count: number, noun: string): string {
  const whole = Math.max(Math.round(count), 1);
  return `${whole} ${noun}${whole === 1 ? "" : "s"}`;
}

function fewWeights({ layout, n, fewHolders, effectiveSampleSize: size = n }: Evidence): string | undefined {
  const decide = size < Math.min(FEW_WEIGHTS, n / 2) && (layout.selfNormalized || fewHolders !== undefined);
  if (!decide) return undefined;
  return `A few weights decide the result: the ${n} draws are worth about ${counted(size, "plain one")}. Use a proposal that is closer to the target, with tails at least as heavy, or raise n.`;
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
  return `A few values decide the result: the spread rests on about ${counted(fewHolders, "value")}, so the error may be far larger than stated, and the mean may not exist. Raise n, ${advice}.`;
}

/** Why the standard error cannot be trusted, if it cannot. */
export function doubtOf(evidence: Evidence): string | undefined {
  return fewWeights(evidence) ?? fewHits(evidence) ?? noSpread(evidence) ?? fewValues(evidence);
}

function wrongMeans({ layout, tally, design }: Evidence): string[] {
  const [count] = tally.sums;
  // A few hypercubes, or a few values that hold the spread, make a miss likelier than their number says.
  const df = Math.min(
    count - 1,
    design === "latinHypercube" || design === "sobol" ? count / 4 : spreadHolders(tally.residuals),
  );
  if (layout.controlMeans.length === 0 || !(df >= 1)) return [];
  const limit = studentT({ df }).isf(UNLIKELY);
  return layout.controlMeans.flatMap((mean, i) => {
    const score =
      Math.abs(controlOffset(layout, tally, i)) / Math.sqrt(squaresOf(tally, 1 + i) / (count * (count - 1)));
    if (isConstant(tally, 1 + i) || !(score > limit)) return [];
    return `The draws put the mean of controls[${i}] ${Math.round(score)} standard errors away from ${mean}, and any mistake in that mean passes into the result. Check it, or leave the control out.`;
  });
}

const UNDERFLOWS = "The value is too small for a double, so it has lost its digits. Scale the function up.";

export const MISSES_MASS =
  "The proposal rarely or never draws from a part of the distribution that matters, so the value is biased by more than its error shows. Use a wider proposal.";

export function warningsOf(evidence: Evidence): string[] {
  const doubt = doubtOf(evidence);
  return [...(doubt ? [doubt] : []), ...wrongMeans(evidence), ...(evidence.underflows ? [UNDERFLOWS] : [])];
}
