// The library's own distributions and builders, which a model's text may name. Their arguments must follow from its parameters,
// so each distribution is built once, as the text is compiled.

import { familyOf } from "../../distributions/base/family.js";
import { LawDistribution } from "../../distributions/base/law.js";
import { Source } from "../../distributions/base/source.js";
import { compound } from "../../distributions/composition/compound.js";
import { mixture } from "../../distributions/composition/mixture.js";
import { truncated } from "../../distributions/composition/truncated.js";
import { fromInterval } from "../../distributions/families/from-interval.js";
import { fromMoments } from "../../distributions/families/from-moments.js";
import { fromPercentiles } from "../../distributions/families/from-percentiles.js";
import * as families from "../../distributions/families/index.js";
import { piecewiseLinear } from "../../distributions/inversion/from-cdf.js";
import { tabulated } from "../../distributions/inversion/tabulated.js";
import * as processes from "../../distributions/processes/index.js";
import { gaussianCopula } from "../../distributions/vectors/copula.js";
import { independent } from "../../distributions/vectors/independent.js";
import * as vectors from "../../distributions/vectors/index.js";
import { correlated } from "../../distributions/vectors/linear.js";
import { studentTCopula } from "../../distributions/vectors/t-copula.js";
import { NO_PARAMETER, toHex } from "../../kernel/index.js";
import { RUN_PLAIN } from "../syntax/advice.js";
import type { Builder } from "../values/builder.js";
import { Fields } from "../values/fields.js";
import { List } from "../values/lists.js";
import { Native } from "../values/objects.js";
import { type Value, isIdentity, titleOf } from "../values/values.js";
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

/** The streams of built distributions are numbered from here, in the order in which they are built. Those in params come before. */
const FIRST_NUMBER = 1 << 20;
const MOST_BUILT = 100;

/** The JavaScript value that a known one stands for. */
function plainOf(b: Builder, name: string, value: Value): unknown {
  const inner = (part: Value): unknown => plainOf(b, name, part);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof List) return value.items(b).map(inner);
  if (value instanceof Fields) return Object.fromEntries(value.entries(b).map(([key, part]) => [key, inner(part)]));
  if (value instanceof GivenDistribution) return value.source;
  if (value instanceof GivenFamily) return BUILDERS[value.handle.name];
  if (value instanceof Member)
    return new LawDistribution(value.handle, [...(value.values.map(inner) as number[]), NO_PARAMETER], 0);
  return b.refuse(
    isIdentity(value)
      ? `${titleOf(value)} cannot be an argument of ${name} here; build the distribution outside, and pass it in params`
      : `the arguments of ${name} must follow from the parameters, and not from a draw or a long loop; build it before the trial, or ${RUN_PLAIN}`,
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
  const { built } = b.requirements,
    plain = args.map((arg) => plainOf(b, name, arg)),
    key = JSON.stringify([name, keyOf(plain)]);
  if (built.size >= MOST_BUILT)
    b.refuse(`a model may build at most ${MOST_BUILT} distributions; use a family's own draw`);
  try {
    if (!built.has(key))
      built.set(key, new GivenDistribution(BUILDERS[name](...(plain as never[])) as Source, FIRST_NUMBER + built.size));
  } catch (error) {
    b.refuse((error as Error).message);
  }
  return built.get(key);
}

export const isBuilder = (name: string): boolean => Object.hasOwn(BUILDERS, name);

export function builderNamed(name: string): Value {
  const handle = familyOf(BUILDERS[name]);
  return handle ? new GivenFamily(handle) : new Native(`\`${name}\``, (b, args) => build(b, name, args));
}
