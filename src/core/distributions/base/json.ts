// Reads distributions back from their JSON.

import { checkNames, isRecord, show, wrongType } from "../../checks/arguments.js";
import { compound } from "../composition/compound.js";
import { mixture } from "../composition/mixture.js";
import { transform } from "../composition/transform.js";
import { truncated } from "../composition/truncated.js";
import { fromPercentiles } from "../families/from-percentiles.js";
import { tabulated } from "../inversion/tabulated.js";
import { conditionals } from "../vectors/conditionals.js";
import { gaussianCopula } from "../vectors/copula.js";
import { independent } from "../vectors/independent.js";
import { correlated } from "../vectors/linear.js";
import { spherical } from "../vectors/spherical.js";
import { studentTCopula } from "../vectors/t-copula.js";
import { type CatalogueEntry, catalogue, familyNamed } from "./catalogue.js";
import { type JsonReader, extensions } from "./compiled.js";
import { JSON_VERSION } from "./source.js";
import type { DistributionJSON, ModelJSON, Samplable } from "./types.js";

const CALL = "fromJSON";
const DEEPEST = 64;

/** Parameters come from outside, and each function checks its own. */
type Unchecked = Record<string, never>;

function compilerReader(): JsonReader {
  if (extensions.json) return extensions.json;
  throw new TypeError(`${CALL}: this JSON holds a compiled function or a model; import "variates/compile" first`);
}

function compose(name: unknown, params: Unchecked): Samplable | undefined {
  const { distribution, ...rest } = params;
  switch (name) {
    case "mixture":
      return mixture(params as never);
    case "truncated":
      return truncated(distribution, rest);
    case "tabulated":
      return tabulated(distribution, rest);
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
    case "studentTCopula":
      return studentTCopula(params as never);
    case "fromPercentiles":
      return fromPercentiles(params);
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
  if (typeof value.compiled === "string")
    return compilerReader().readFunction(value, (json) => read(json, entries, depth + 1));
  const fields = Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [name, read(entry, entries, depth + 1)]),
  );
  if ("family" in fields) fields.family = familyNamed(CALL, fields.family);
  if (depth === 0 && typeof fields.model === "string")
    return compilerReader().make("model", fields.model, fields.params);
  if (typeof fields.distribution !== "string") return fields;
  const { distribution: name, params = {} } = checkNames(CALL, ["distribution", "params"], fields);
  if (!isRecord(params)) throw wrongType(CALL, "params", "an object", params);
  if ("args" in params) return compilerReader().make("distribution", name as string, params);
  const made = entries.find((entry) => entry.name === name)?.create(params) ?? compose(name, params as Unchecked);
  if (!made) throw new RangeError(`${CALL}: unknown distribution ${show(name)}`);
  return made;
}

/**
 * The distribution or the model that `toJSON` wrote. It gives the same draws.
 * @example fromJSON(JSON.parse(JSON.stringify(gamma({ shape: 2 }))));
 */
export function fromJSON(json: DistributionJSON): Samplable;
export function fromJSON<Made>(json: ModelJSON<Made>): Made;
export function fromJSON(json: DistributionJSON | ModelJSON<unknown>): unknown {
  if (!isRecord(json)) throw wrongType(CALL, "json", "an object, parsed from its JSON", json);
  const { version, ...spec } = json as Record<string, unknown>;
  if (version !== JSON_VERSION) throw new RangeError(`${CALL}: version must be ${JSON_VERSION}, got ${show(version)}`);
  const name: unknown = spec.distribution ?? spec.model;
  if (typeof name !== "string" || name.endsWith("Infinity"))
    throw wrongType(CALL, "distribution", "the name of a distribution", name);
  return read(spec, catalogue(), 0);
}
