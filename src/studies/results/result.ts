// A result is plain data, so that it compares and clones as such. How it prints, its JSON and its report are hidden properties.

import { INSPECT, isRecord, wrongType } from "../../core/checks/arguments.js";
import type { Content } from "./content.js";
import type { Provenance } from "./foot.js";
import { originOf } from "./origin.js";

/** What a study says of a result. Nothing here is called until it is wanted. */
export interface Description {
  /** What it prints as, before its warnings. */
  lines(): string[];
  /** What its JSON holds, where that is not its own fields. */
  json?(): unknown;
  /** What its report shows. */
  content(origin: Provenance): Content;
  /** The report of an array of results that starts with this one, where there is such a thing. */
  contentOfAll?(results: readonly unknown[], origin: Provenance, call: string): Content;
}

interface Warned {
  readonly warnings: readonly string[];
}

/** It is shared, as a result may come from another copy of the library. */
const DESCRIPTION = /* @__PURE__ */ Symbol.for("variates.description");

function descriptionOf(value: unknown): Description | undefined {
  return (value as { [DESCRIPTION]?: Description } | null | undefined)?.[DESCRIPTION];
}

/** JSON has no infinities and no NaN, so they are written as text, as in a distribution's JSON. */
function jsonOf(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (Array.isArray(value)) return value.map(jsonOf);
  if (!isRecord(value) || typeof value.toJSON === "function") return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, jsonOf(field)]));
}

/** Gives data with warnings the behaviour of a result, and returns the same object. */
export function asResult<T extends Warned>(data: T, description: Description): T {
  const print = (): string => [...description.lines(), ...data.warnings.map((text) => `Warning: ${text}`)].join("\n");
  Object.defineProperty(data, DESCRIPTION, { value: description });
  Object.defineProperty(data, INSPECT, { value: print });
  Object.defineProperty(data, "toString", { value: print });
  return Object.defineProperty(data, "toJSON", { value: () => jsonOf(description.json?.() ?? { ...data }) });
}

/** What a result's report shows. */
export function contentOf(call: string, result: unknown, view: Pick<Provenance, "fullInputs" | "main"> = {}): Content {
  const isList = Array.isArray(result) && !descriptionOf(result);
  const first: unknown = isList ? result[0] : result;
  const description = descriptionOf(first);
  const origin = originOf(first);
  if (description && origin) {
    const provenance = { ...origin, fullInputs: view.fullInputs, main: view.main };
    if (!isList) return description.content(provenance);
    if (description.contentOfAll) return description.contentOfAll(result, provenance, call);
  }
  throw wrongType(
    call,
    "result",
    "what simulate, expectation, fit or the like returned, and not a copy or a part of it",
    result,
  );
}
