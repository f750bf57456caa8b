// The families that a compiled trial draws by a formula in standard draws, which its passes run two lanes at a time.
// Each holds for ordinary parameters. For the others, and for the other families, the family's own sampler is called.

import { LARGEST } from "../../core/checks/rules.js";
import type { Operand } from "../ir/instructions.js";
import type { Calculation, Draw } from "../ir/operations.js";
import { isFixed } from "../ir/prologue.js";
import { ANY } from "../ir/range-rules.js";
import type { Builder } from "../lower/builder.js";
import { branch } from "../lower/regions.js";
import { type CountTable, binomialTable, poissonTable } from "./thresholds.js";

type Standard = (op: "DrawUniform" | "DrawNormal") => Operand;

/** Within this, seven terms give (exp(x) − 1) / x to full precision. */
const POWER_SERIES_REACH = 0.02;

/** The mean from which the samplers of counts reject, and below which they search. */
export const REJECTION_FROM = 10;

/** Arithmetic that writes instructions. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- `Algebra` is read from it.
function algebraOf(b: Builder, standard: Standard = (op) => b.produce({ op, args: [] })) {
  const of =
    (op: Calculation) =>
    (...args: Operand[]): Operand =>
      b.calculate(op, ...args);
  const drawOf =
    (op: Draw) =>
    (...args: Operand[]): Operand =>
      b.produce({ op, args });
  const [add, sub, mul, div, exp, log, sqrt, less, select, min, max] = (
    ["Add", "Subtract", "Multiply", "Divide", "Exp", "Log", "Sqrt", "Less", "Select", "Min", "Max"] as const
  ).map(of);
  const [exponential, gammaFromOne, integer] = (["DrawExponential", "DrawGamma", "DrawInteger"] as const).map(drawOf),
    [uniform, normal] = (["DrawUniform", "DrawNormal"] as const).map((op) => () => standard(op));

  /** Marsaglia and Tsang (2000). A shape below 1 is the shape above it times U^(1/shape). */
  function gamma(shape: Operand): Operand {
    const isSmall = less(shape, 1),
      d = add(sub(shape, 1 / 3), isSmall),
      x = gammaFromOne(d, div(1, sqrt(mul(9, d))));
    return branch(
      b,
      isSmall,
      () => mul(x, exp(div(exponential(), sub(0, shape)))),
      () => x,
    ) as Operand;
  }

  /** The count for a uniform, by a table that follows from some fixed parameters. */
  function search(u: Operand, parameters: Operand[], tableOf: (...values: number[]) => CountTable): Operand {
    const table = b.prologue.table((setting) => tableOf(...parameters.map((each) => setting.valueOf(each))).table, ANY);
    return b.produce({ op: "Search", args: [u], table });
  }

  function poisson(mean: Operand): Operand {
    const bySearch = (): Operand =>
      isFixed(mean) ? search(uniform(), [mean], poissonTable) : of("InvertPoisson")(uniform(), mean, exp(sub(0, mean)));
    return branch(b, less(mean, REJECTION_FROM), bySearch, () => drawOf("DrawLargePoisson")(mean)) as Operand;
  }

  function smallBinomial(n: Operand, p: Operand): Operand {
    const bySearch = (): Operand => drawOf("DrawSmallBinomial")(n, p);
    if (!isFixed(n) || !isFixed(p)) return bySearch();
    const count = search(drawOf("DrawUniform")(), [n, p], binomialTable);
    const outlasted = b.prologue.derive(
      "outlasted",
      [n, p],
      (trials, chance) => binomialTable(trials, chance).outlasted,
    );
    return outlasted === Infinity ? count : (branch(b, less(count, outlasted), () => count, bySearch) as Operand);
  }

  /** It counts the rarer outcome. Adding 0 mends the sign of a zero. */
  function binomial(n: Operand, p: Operand): Operand {
    const isLikely = less(0.5, p),
      rarer = select(isLikely, sub(1, p), p),
      bySearch = (): Operand => smallBinomial(n, rarer),
      byRejection = (): Operand => drawOf("DrawLargeBinomial")(n, rarer),
      count = branch(b, less(mul(n, rarer), REJECTION_FROM), bySearch, byRejection) as Operand;
    return select(isLikely, add(sub(n, count), 0), count);
  }

  /** Adding a location of 0 could only lose the sign of a zero, which a scale of 1 never gives. */
  const placed = (z: Operand, location: Operand, scale: Operand): Operand =>
    location === 0 && scale === 1 ? z : add(mul(z, scale), location);
  const within = (x: Operand, low: number, high: number): Operand => mul(less(low, x), less(x, high));
  function beta(alpha: Operand, other: Operand): Operand {
    const x = gamma(alpha);
    return div(x, add(x, gamma(other)));
  }
  /** (exp(shape·h) − 1) / shape, by its series where the difference would cancel. */
  function powerCurve(h: Operand, shape: Operand): Operand {
    const x = mul(shape, h),
      series = [7, 6, 5, 4, 3, 2].reduce((sum: Operand, k) => add(mul(sum, mul(x, 1 / k)), 1), 1);
    return select(less(of("Abs")(x), POWER_SERIES_REACH), mul(h, series), div(sub(exp(x), 1), shape));
  }
  return {
    powerCurve,
    add,
    sub,
    mul,
    div,
    exp,
    log,
    sqrt,
    less,
    select,
    min,
    max,
    of,
    uniform,
    normal,
    exponential,
    integer,
    poisson,
    binomial,
    gamma,
    beta,
    placed,
    within,
  };
}

type Algebra = ReturnType<typeof algebraOf>;
/** It takes the parameters in their declared order. */
type Expression = (algebra: Algebra, ...parameters: Operand[]) => Operand;

/** With a shape above the first, a gamma variate does not underflow. With scales below the second, no draw overflows. */
const [TINY_SHAPE, HUGE] = [0.1, 1e100];

const isShape: Expression = ({ within }, shape) => within(shape, TINY_SHAPE, 1e15);
const isShapeAndScale: Expression = (a, shape, scale) => a.mul(isShape(a, shape), a.less(scale, HUGE));
const isWide: Expression = ({ within, sub }, min, _, max) => within(sub(max, min), 1 / HUGE, HUGE);
const isMildShape: Expression = ({ mul, less, within }, shape, _, scale) =>
  mul(within(shape, -1 / TINY_SHAPE, 1 / TINY_SHAPE), less(scale, HUGE));

const FORMULAS: Record<string, { draw: Expression; holds?: Expression }> = {
  normal: { draw: ({ placed, normal }, mean, sd) => placed(normal(), mean, sd) },
  halfNormal: { draw: ({ mul, of, normal }, scale) => mul(of("Abs")(normal()), scale) },
  exponential: { draw: ({ mul, div, exponential }, rate, scale) => div(mul(exponential(), scale), rate) },
  rayleigh: { draw: ({ mul, sqrt, exponential }, scale) => mul(sqrt(mul(exponential(), 2)), scale) },
  gumbel: { draw: ({ sub, mul, log, exponential }, location, scale) => sub(location, mul(log(exponential()), scale)) },
  laplace: {
    draw: ({ placed, sub, exponential }, location, scale) => placed(sub(exponential(), exponential()), location, scale),
  },
  logistic: {
    draw: ({ placed, log, div, exponential }, location, scale) =>
      placed(log(div(exponential(), exponential())), location, scale),
  },
  bernoulli: { draw: ({ less, uniform }, p) => less(uniform(), p) },
  geometric: {
    draw: ({ max, div, sub, of, exponential }, p) =>
      max(of("Ceil")(div(exponential(), sub(0, of("Log1p")(sub(0, p))))), 1),
  },
  uniform: {
    draw({ placed, sub, of, uniform }, min, max) {
      const x = placed(uniform(), min, sub(max, min));
      if (min === 0 && max === 1) return x;
      return isFixed(max) ? of("Min")(x, of("Below")(max, max)) : of("Below")(x, max);
    },
  },
  logNormal: {
    draw({ add, mul, less, exp, placed, min, normal }, mu, sigma) {
      const x = exp(placed(normal(), mu, sigma));
      return isFixed(mu) && isFixed(sigma) && less(add(mu, mul(sigma, 40)), 700) ? x : min(x, LARGEST);
    },
  },
  weibull: {
    holds: isShapeAndScale,
    draw: ({ mul, div, exp, log, exponential }, shape, scale) =>
      mul(exp(mul(log(exponential()), div(1, shape))), scale),
  },
  pareto: {
    holds: isShapeAndScale,
    draw: ({ mul, div, exp, min, exponential }, shape, scale) =>
      min(mul(exp(mul(exponential(), div(1, shape))), scale), LARGEST),
  },
  generalizedPareto: {
    holds: isMildShape,
    draw: ({ placed, min, powerCurve, exponential }, shape, location, scale) =>
      min(placed(powerCurve(exponential(), shape), location, scale), LARGEST),
  },
  generalizedExtremeValue: {
    holds: isMildShape,
    draw: ({ placed, sub, log, powerCurve, exponential }, shape, location, scale) =>
      placed(powerCurve(sub(0, log(exponential())), shape), location, scale),
  },
  logLogistic: {
    holds: isShapeAndScale,
    draw: ({ mul, div, exp, log, min, exponential }, shape, scale) =>
      min(mul(exp(mul(log(div(exponential(), exponential())), div(1, shape))), scale), LARGEST),
  },
  logUniform: {
    holds: ({ within, div }, min, max) => within(div(max, min), 1 + 1e-3, HUGE),
    draw: ({ mul, div, exp, log, min: least, uniform }, min, max) =>
      least(mul(exp(mul(uniform(), log(div(max, min)))), min), max),
  },
  skewNormal: {
    draw({ add, mul, div, sqrt, of, placed, normal }, shape, location, scale) {
      const sum = add(mul(of("Abs")(normal()), shape), normal());
      return placed(mul(sum, div(1, sqrt(add(mul(shape, shape), 1)))), location, scale);
    },
  },
  poisson: { draw: ({ poisson }, lambda) => poisson(lambda) },
  binomial: { draw: ({ binomial }, n, p) => binomial(n, p) },
  integers: { draw: ({ integer }, min, max) => integer(min, max) },
  gamma: {
    holds: (a, shape, rate, scale) => isShapeAndScale(a, shape, a.div(scale, rate)),
    draw: ({ mul, div, gamma }, shape, rate, scale) => mul(gamma(shape), div(scale, rate)),
  },
  chiSquared: {
    holds: (a, df) => isShape(a, a.mul(df, 0.5)),
    draw: ({ mul, gamma }, df) => mul(gamma(mul(df, 0.5)), 2),
  },
  inverseGamma: {
    holds: isShapeAndScale,
    draw: ({ div, min, gamma }, shape, scale) => min(div(scale, gamma(shape)), LARGEST),
  },
  beta: {
    holds: (a, alpha, beta) => a.mul(isShape(a, alpha), isShape(a, beta)),
    draw: ({ beta }, alpha, other) => beta(alpha, other),
  },
  studentT: {
    holds: (a, df, _, scale) => isShapeAndScale(a, a.mul(df, 0.5), scale),
    draw: ({ placed, mul, div, sqrt, normal, gamma }, df, location, scale) =>
      placed(mul(normal(), sqrt(div(mul(df, 0.5), gamma(mul(df, 0.5))))), location, scale),
  },
  pert: {
    holds: isWide,
    draw({ add, sub, mul, div, min: least, placed, beta }, min, mode, max) {
      const shape = (side: Operand): Operand => add(div(mul(side, 4), sub(max, min)), 1);
      return least(placed(beta(shape(sub(mode, min)), shape(sub(max, mode))), min, sub(max, min)), max);
    },
  },
  triangular: {
    holds: isWide,
    draw({ add, sub, mul, sqrt, less, select, min: least, max: most, uniform }, min, mode, max) {
      const u = uniform(),
        width = sub(max, min),
        isRising = less(mul(u, width), sub(mode, min));
      const reach = sqrt(mul(select(isRising, mul(u, sub(mode, min)), mul(sub(1, u), sub(max, mode))), width));
      return select(isRising, least(add(min, reach), mode), most(sub(max, reach), mode));
    },
  },
};

const inOrder: Expression = ({ mul, of }, ...values) =>
  values
    .slice(1)
    .map((value, i) => of("AtMost")(values[i], value))
    .reduce((all, test) => mul(all, test));

/** Where a family's `findConflict` finds nothing. One that is not here is checked by a call into JavaScript. */
const ADMITS: Record<string, Expression> = {
  integers: (a, min, max) => inOrder(a, min, max),
  uniform: ({ less }, min, max) => less(min, max),
  logUniform: ({ less }, min, max) => less(min, max),
  triangular: inOrder,
  pert: inOrder,
  hypergeometric: (a, population, successes, draws) => inOrder(a, a.max(successes, draws), population),
};

/** Whether a family's parameters, each valid alone, go together; or nothing, if there is no formula for that. */
export function areAdmissible(b: Builder, family: string, parameters: readonly Operand[]): Operand | undefined {
  return Object.hasOwn(ADMITS, family) ? ADMITS[family](algebraOf(b), ...parameters) : undefined;
}

const LOG_SQRT_2PI = 0.9189385332046728;

/** The normal's log density, which likelihoods sum more than any other. An sd of 0 puts all the mass on the mean. */
export function normalLogPdf(b: Builder, [mean, sd]: readonly Operand[], x: Operand): Operand {
  const { sub, mul, div, add, log, less, select, of } = algebraOf(b);
  const z = div(sub(x, mean), sd),
    logDensity = sub(mul(mul(z, z), -0.5), add(log(sd), LOG_SQRT_2PI));
  return select(less(0, sd), logDensity, select(of("Equal")(x, mean), Infinity, -Infinity));
}

/** Whether the words that a family's draw takes, or the way from them to its value, can jump with its parameters. */
export function mayReject(family: string): boolean {
  const byGamma = ["gamma", "chiSquared", "inverseGamma", "beta", "studentT", "pert"];
  return !Object.hasOwn(FORMULAS, family) || [...byGamma, "poisson", "binomial"].includes(family);
}

/** A draw of a family: by its formula in the trials where that holds, and otherwise by `sampler`. */
export function drawByFormula(
  b: Builder,
  family: string,
  parameters: readonly Operand[],
  sampler: () => Operand,
  standard?: Standard,
): Operand {
  if (!Object.hasOwn(FORMULAS, family)) return sampler();
  const { draw, holds } = FORMULAS[family],
    algebra = algebraOf(b, standard);
  return branch(b, holds?.(algebra, ...parameters) ?? 1, () => draw(algebra, ...parameters), sampler) as Operand;
}
