// The library's own distributions and builders, which a model's text may name. Their arguments must follow from its parameters,
// so each distribution is built once, as the text is compiled.

import { familyOf } from "../../core/distributions/base/family.js";
import { LawDistribution } from "../../core/distributions/base/law.js";
import { Source } from "../../core/distributions/base/source.js";
import { compound } from "../../core/distributions/composition/compound.js";
import { mixture } from "../../core/distributions/composition/mixture.js";
import { truncated } from "../../core/distributions/composition/truncated.js";
import { fromInterval } from "../../core/distributions/families/from-interval.js";
import { fromMoments } from "../../core/distributions/families/from-moments.js";
import { fromPercentiles } from "../../core/distributions/families/from-percentiles.js";
import * as families from "../../core/distributions/families/index.js";
import { piecewiseLinear } from "../../core/distributions/inversion/from-cdf.js";
import { tabulated } from "../../core/distributions/inversion/tabulated.js";
import * as processes from "../../core/distributions/processes/index.js";
import { gaussianCopula } from "../../core/distributions/vectors/copula.js";
import { independent } from "../../core/distributions/vectors/independent.js";
import * as vectors from "../../core/distributions/vectors/index.js";
import { correlated } from "../../core/distributions/vectors/linear.js";
import { studentTCopula } from "../../core/distributions/vectors/t-copula.js";
import { NO_PARAMETER, toHex } from "../../core/kernel/index.js";
import type { Builder } from "../lower/builder.js";
import { Fields } from "../lower/fields.js";
import { List } from "../lower/lists.js";
import { getMember } from "../lower/members.js";
import { Native, ObjectValue } from "../lower/objects.js";
import { present } from "../lower/unions.js";
import { type Value, isConstant, isNumber, titleOf } from "../plan/values.js";
import { RUN_PLAIN } from "../syntax/advice.js";
import { GivenDistribution, GivenFamily, Member } from "./distributions.js";

const BUILDERS: Record<string, (...args: never[]) => unknown> = {
  ...families,
  ...vectors,
  ...processes,
  compound,
  correlated,
  fromInterval,
  fromMoments,
  fromPercentiles,
  gaussianCopula,
  independent,
  mixture,
  piecewiseLinear,
  studentTCopula,
  tabulated,
  truncated,
};

/** The streams of built distributions are numbered from here. Those in params come before. */
const FIRST_NUMBER = 1 << 20;
const MOST_BUILT = 1000;

/** The distributions that a round has met, each with the outermost loop that it was in, if that repeats. */
export class Built {
  readonly met = new Map<GivenDistribution, object | undefined>();

  get isInLoop(): boolean {
    return [...this.met.values()].some((loop) => loop !== undefined);
  }

  /** Numbers them in the order in which this round met them. In a loop, those that its first iterations build come first. */
  number(): void {
    const places = new Map<object, number>();
    const ranked = Array.from(this.met, ([distribution, loop = distribution], i) => {
      if (!places.has(loop)) places.set(loop, i);
      return { distribution, place: places.get(loop) as number };
    });
    ranked.sort((x, y) => x.place - y.place || x.distribution.number - y.distribution.number);
    ranked.forEach(({ distribution }, i) => (distribution.number = FIRST_NUMBER + i));
  }
}

/** The JavaScript value that a known one stands for. */
function plainOf(b: Builder, name: string, given: Value): unknown {
  const inner = (part: Value): unknown => plainOf(b, name, present(b, part));
  const value = isNumber(given) ? b.known(given) : given;
  if (isConstant(value)) return value;
  if (value instanceof List && typeof value.length(b) === "number") return value.items(b).map(inner);
  if (value instanceof Fields)
    return Object.fromEntries(value.keys(b).map((key) => [key, inner(getMember(b, value, key))]));
  if (value instanceof GivenDistribution) return value.source;
  if (value instanceof GivenFamily) return BUILDERS[value.handle.name];
  if (value instanceof Member)
    return new LawDistribution(value.handle, [...(value.values.map(inner) as number[]), NO_PARAMETER], 0);
  return b.refuseVarying(
    value instanceof ObjectValue && value.isFunction
      ? `${titleOf(value)} cannot be an argument of ${name} here; build the distribution outside, and pass it in params`
      : `the arguments of ${name} must follow from the parameters, and not from a draw; build it before the trial, or ${RUN_PLAIN}`,
  );
}

const keyOf = (value: unknown): unknown =>
  value instanceof Source
    ? toHex(value.fingerprint())
    : typeof value === "object" && value !== null
      ? Object.entries(value).map(([key, part]) => [key, keyOf(part)])
      : typeof value === "function"
        ? familyOf(value)?.name
        : `${typeof value} ${value}`;

function build(b: Builder, name: string, args: readonly Value[]): Value {
  const built = b.lowering.once(Built, () => new Map<string, GivenDistribution>());
  const plain = args.map((arg) => plainOf(b, name, arg));
  const key = JSON.stringify([name, keyOf(plain)]);
  if (!built.has(key) && built.size >= MOST_BUILT)
    b.refuse(`a model may build at most ${MOST_BUILT} distributions; use a family's own draw`);
  try {
    // Until the plan is settled, its number only says when it was first met.
    if (!built.has(key))
      built.set(key, new GivenDistribution(BUILDERS[name](...(plain as never[])) as Source, built.size));
  } catch (error) {
    b.refuse((error as Error).message);
  }
  const distribution = built.get(key) as GivenDistribution;
  const { met } = b.part(Built);
  if (!met.has(distribution)) met.set(distribution, b.frame?.outermost);
  return distribution;
}

export const isBuilder = (name: string): boolean => Object.hasOwn(BUILDERS, name);

export function builderNamed(name: string): Value {
  const handle = familyOf(BUILDERS[name]);
  return handle ? new GivenFamily(handle) : new Native(`\`${name}\``, (b, args) => build(b, name, args));
}
