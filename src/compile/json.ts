// Reads back what holds a compiled function: the function, the distributions that are built on one, and models.

import { checkNames, isRecord, show, wrongType } from "../core/checks/arguments.js";
import { familyNamed } from "../core/distributions/base/catalogue.js";
import { type JsonReader, UNHASHED, extensions } from "../core/distributions/base/compiled.js";
import { transform } from "../core/distributions/composition/transform.js";
import { fromCdf } from "../core/distributions/inversion/from-cdf.js";
import { fromLogPdf, fromPdf } from "../core/distributions/inversion/from-pdf.js";
import { fromLogPmf, fromPmf } from "../core/distributions/inversion/from-pmf.js";
import { fromQuantile } from "../core/distributions/inversion/from-quantile.js";
import { poissonProcess } from "../core/distributions/processes/poisson.js";
import { rejection } from "../core/distributions/rejection/rejection.js";
import { uniformRegion } from "../core/distributions/vectors/box.js";
import { includePassesInInit } from "../core/kernel/index.js";
import { jobNamed } from "../studies/jobs/study.js";
import * as studies from "../studies/registry.js";
import { simulation } from "../studies/simulate/simulation.js";
import { posterior } from "../studies/statistics/posteriors.js";
import { type Path, withHiddenNames } from "./bind/params.js";
import { functionOf } from "./compile.js";
import { TYPED_KINDS } from "./lower/typed.js";

const CALL = "fromJSON";
const DEEPEST = 40;

type Maker = (...args: never[]) => unknown;

const DISTRIBUTIONS: Record<string, Maker> = {
  fromPdf,
  fromLogPdf,
  fromCdf,
  fromPmf,
  fromLogPmf,
  fromQuantile,
  rejection,
  transform,
  uniformRegion,
  poissonProcess,
  posterior,
  simulation,
};

function readNumber(value: unknown): number {
  if (typeof value === "number" || ["NaN", "Infinity", "-Infinity", "-0"].includes(value as string))
    return Number(value);
  throw wrongType(CALL, "a number in params", "a number", value);
}

const unhashed = (data: unknown): Record<string, unknown> =>
  isRecord(data) && isRecord(data[UNHASHED]) ? data[UNHASHED] : {};

/** Puts one object back in the places that held it. */
function share(params: object, pairs: unknown): void {
  const at = (path: Path): unknown =>
    path.reduce<unknown>(
      (holder, key) => (Object.hasOwn(Object(holder), key) ? Reflect.get(holder as object, key) : undefined),
      params,
    );
  for (const pair of Array.isArray(pairs) ? pairs : []) {
    const [place, first] =
      Array.isArray(pair) && pair.length === 2 && pair.every(Array.isArray) ? (pair as Path[]) : [];
    if (place && at(place) !== undefined && at(first) !== undefined)
      Reflect.set(at(place.slice(0, -1)) as object, place[place.length - 1], at(first));
  }
}

/** The inverse of `data` in params.ts. */
function readParam(data: unknown, readSource: (json: unknown) => unknown, depth: number): unknown {
  if (depth > DEEPEST) throw new RangeError(`${CALL}: params must be nested at most ${DEEPEST} deep`);
  const inner = (part: unknown): unknown => readParam(part, readSource, depth + 1);
  if (Array.isArray(data)) {
    const items = new Array<unknown>(data.length);
    for (const [i, item] of data.entries()) if (!unhashed(item).isHole) items[i] = inner(item);
    return items;
  }
  if (!isRecord(data)) return data;
  if (isRecord(data.fields)) {
    const { hidden, shared } = unhashed(data);
    const fields = Object.fromEntries(Object.entries(data.fields).map(([name, part]) => [name, inner(part)]));
    share(fields, shared);
    return withHiddenNames(fields, Array.isArray(hidden) ? hidden.filter((name) => typeof name === "string") : []);
  }
  if (Array.isArray(data.numbers)) {
    const numbers = data.numbers.map(readNumber);
    const kind = TYPED_KINDS.find((name) => name === unhashed(data).kind);
    return kind ? new globalThis[kind](numbers) : numbers;
  }
  if ("number" in data) return readNumber(data.number);
  if ("absent" in data) return undefined;
  if ("source" in data) return readSource(data.source);
  if ("family" in data) return familyNamed(CALL, data.family);
  if (typeof data.compiled === "string") {
    const params = inner(data.params);
    if (!isRecord(params)) throw wrongType(CALL, "params", "an object of named parameters", params);
    return functionOf(data.compiled, params, depth === 0 ? "text" : "helper");
  }
  throw new RangeError(`${CALL}: params hold an unknown kind of value, with ${show(Object.keys(data).join(", "))}`);
}

function argumentsIn(params: unknown): never[] {
  const { args } = checkNames(CALL, ["args"], params as { args: unknown });
  if (!Array.isArray(args)) throw wrongType(CALL, "args", "an array", args);
  return args as never[];
}

const JSON_READER: JsonReader = {
  readFunction: (json, readSource) => readParam(json, readSource, 0),
  make(kind, name, params) {
    const maker =
      kind === "model" ? jobNamed(studies, name) : Object.hasOwn(DISTRIBUTIONS, name) && DISTRIBUTIONS[name];
    if (!maker) throw new RangeError(`${CALL}: unknown ${kind} ${show(name)}`);
    return maker(...argumentsIn(params));
  },
};

/** Makes `fromJSON` and `init` aware of the compiler. */
export function installCompiler(): void {
  extensions.json = JSON_READER;
  includePassesInInit();
}
