// Reads distributions back from their JSON.

import { checkNames, isRecord, show, wrongType } from "../../checks/arguments.js";
import { compound } from "../composition/compound.js";
import { mixture } from "../composition/mixture.js";
import { transform } from "../composition/transform.js";
import { truncated } from "../composition/truncated.js";
import { conditionals } from "../vectors/conditionals.js";
import { gaussianCopula } from "../vectors/copula.js";
import { independent } from "../vectors/independent.js";
import { correlated } from "../vectors/linear.js";
import { spherical } from "../vectors/spherical.js";
import { type CatalogueEntry, catalogue, makers } from "./catalogue.js";
import { JSON_VERSION } from "./source.js";
import type { DistributionJSON, Samplable } from "./types.js";

const CALL = "fromJSON";
const DEEPEST = 64;

/** Parameters come from outside, and each function checks its own. */
type Unchecked = Record<string, never>;

function familyNamed(name: unknown): unknown {
  const family = makers().find(({ info }) => info.name === name);
  if (!family) throw new RangeError(`${CALL}: unknown family ${show(name)}`);
  return family;
}

function compose(name: unknown, params: Unchecked): Samplable | undefined {
  const { distribution, ...rest } = params;
  switch (name) {
    case "mixture":
      return mixture(params as never);
    case "truncated":
      return truncated(distribution, rest);
    case "transform":
      return transform(distribution, rest);
    case "correlated":
      return correlated(distribution, rest as never);
    case "compound":
      return compound(checkNames(name, ["family", "params"], params).family, params.params);
    case "independent":
      return independent(checkNames(name, ["parts"], params).parts);
    case "conditionals":
      return conditionals(checkNames(name, ["links"], params).links as never[]);
    case "gaussianCopula":
      return gaussianCopula(params as never);
    case "spherical":
      return spherical(params as never);
    default:
      return undefined;
  }
}

function read(value: unknown, entries: CatalogueEntry[], depth: number): unknown {
  if (depth > DEEPEST) throw new RangeError(`${CALL}: the JSON must be nested at most ${DEEPEST} deep`);
  if (value === "Infinity" || value === "-Infinity") return Number(value);
  if (Array.isArray(value)) return value.map((entry) => read(entry, entries, depth + 1));
  if (!isRecord(value)) return value;
  const fields = Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [name, read(entry, entries, depth + 1)]),
  );
  if ("family" in fields) fields.family = familyNamed(fields.family);
  if (typeof fields.distribution !== "string") return fields;
  const { distribution: name, params = {} } = checkNames(CALL, ["distribution", "params"], fields);
  if (!isRecord(params)) throw wrongType(CALL, "params", "an object", params);
  const made = entries.find((entry) => entry.name === name)?.create(params) ?? compose(name, params as Unchecked);
  if (!made) throw new RangeError(`${CALL}: unknown distribution ${show(name)}`);
  return made;
}

/**
 * The distribution that `toJSON` wrote. It gives the same draws.
 * @example fromJSON(JSON.parse(JSON.stringify(gamma({ shape: 2 }))));
 */
export function fromJSON(json: DistributionJSON): Samplable {
  if (!isRecord(json)) throw wrongType(CALL, "json", "an object, parsed from its JSON", json);
  const { version, ...spec } = json;
  if (version !== JSON_VERSION) throw new RangeError(`${CALL}: version must be ${JSON_VERSION}, got ${show(version)}`);
  const name: unknown = spec.distribution;
  if (typeof name !== "string" || name.endsWith("Infinity"))
    throw wrongType(CALL, "distribution", "the name of a distribution", name);
  return read(spec, catalogue(), 0) as Samplable;
}
