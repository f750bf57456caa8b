// Whether the draws bear out the means that a user gave for the controls.

import { figure } from "../../core/checks/format.js";
import { studentT } from "../../core/distributions/families/student-t.js";
import { FEW_HOLDERS, isNarrow, spreadHolders } from "../statistics/shape.js";
import { timesPowerOfTwo } from "../statistics/units.js";
import type { Evidence } from "./evidence.js";
import { controlOffset, isConstant, squaresOf } from "./fit.js";
import type { Tally } from "./tally.js";

/** A control's mean is doubted if the draws would miss it so widely this rarely. */
const UNLIKELY = 1e-9;

interface Doubted {
  /** What the draws show, as the words that follow "The draws put". */
  readonly finding: string;
  /**
   * It is not, if the function and the control have heavy tails. They may then lack the same rare values, which the control makes up for.
   * Nor is it if the control's own long tail has had too few draws to show how far it goes.
   */
  readonly isCertain: boolean;
}

/** At least so many observations hold the spread of a column. */
function leastHolders(tally: Tally, column: number): number {
  const { low, high } = tally.ranges[column];
  const mean = tally.sums[1 + column];
  const farthest = Math.max(high - mean, mean - low);
  return squaresOf(tally, column) / farthest / farthest;
}

/** Whether a column reaches farther from its mean on the side of `direction`'s sign. */
function isLongSide({ ranges, sums }: Tally, column: number, direction: number): boolean {
  const { low, high } = ranges[column];
  return direction * (low + high - 2 * sums[1 + column]) > 0;
}

/** How many draws at the far end of a column would give its mean, if all others were at the near end. */
function hitsOf({ ranges, sums }: Tally, column: number, n: number): number {
  const { low, high } = ranges[column];
  const share = (sums[1 + column] - low) / (high - low);
  return n * Math.min(share, 1 - share);
}

const isUnlikely = (score: number, df: number): boolean => df >= 1 && score > studentT({ df }).isf(UNLIKELY);

export function doubtedControls({ layout, tally, design, n }: Evidence): Doubted[] {
  const [count] = tally.sums;
  const isGrouped = design === "latinHypercube" || design === "sobol";
  const values = tally.uncontrolled.count > 0 ? tally.uncontrolled : tally.residuals;
  const isHeavy = spreadHolders(values) < FEW_HOLDERS && isNarrow(values);
  return layout.controlMeans.flatMap((mean, i) => {
    const column = 1 + i;
    if (isConstant(tally, column)) return [];
    const holders = leastHolders(tally, column);
    // A few hypercubes, or a few values that hold the spread, make a miss likelier than their number says.
    const df = Math.min(count - 1, isGrouped ? count / 4 : Math.max(spreadHolders(tally.residuals), holders));
    const error = Math.sqrt(squaresOf(tally, column) / (count * (count - 1)));
    const offset = controlOffset(layout, tally, i);
    const score = Math.abs(offset) / error;
    if (!isUnlikely(score, df)) return [];
    // A design cancels much of the spread that `holders` is read from.
    const inTail = design === "plain" ? holders : hitsOf(tally, column, n);
    const mayLackTail = isLongSide(tally, column, -offset) && !isUnlikely(score, inTail);
    const found = timesPowerOfTwo(tally.sums[1 + column], tally.ranges[column].exponent);
    return {
      finding: `the mean of controls[${i}] ${Math.round(score)} standard errors away from ${mean}, at ${figure(found)}`,
      isCertain: !mayLackTail && (!isHeavy || holders >= FEW_HOLDERS),
    };
  });
}
