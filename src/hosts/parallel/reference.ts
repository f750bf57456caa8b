// Functions cannot be sent to a worker, so whatever holds one lives in a module that both sides import.

import { checkNames, show, wrongType } from "../../core/checks/arguments.js";
import { holdsNoFunction } from "../../core/distributions/base/source.js";
import { type Job, isJob } from "../../studies/jobs/job.js";
import { registration } from "../../studies/simulate/draw/registration.js";
import * as library from "../../index.js";
import { installMathRandom } from "../register/install.js";
import { exportOf, importModule } from "./exports.js";

/**
 * An export of a module. It is a model or a distribution, or a function that is given this
 * library and returns one, so that the module needs no imports.
 */
export interface Reference {
  module: string | URL;
  /** "default" if left out. */
  name?: string;
}

export interface Resolved {
  url: string;
  name: string;
  /** Whether the caller has loaded variates/register, which must then come before the module. */
  register?: boolean;
}

/** Where a worker finds a model: in a module, or in its JSON. */
export type ModelSource = Resolved | { json: string };

/** A model that is plain data travels as its JSON. Any other is named by a reference. */
export function checkModelSource(call: string, given: unknown, toUrl: (module: string) => string): ModelSource {
  return isJob(given) && holdsNoFunction(given.args)
    ? { json: JSON.stringify(given) }
    : checkReference(call, given, toUrl);
}

export function checkReference(call: string, given: unknown, toUrl: (module: string) => string): Resolved {
  if (isJob(given) || typeof given === "function") {
    throw new TypeError(
      `${call}: a model holds functions, which cannot be sent to workers. Export it from a module, and pass { module, name }; or compile its functions`,
    );
  }
  const { module, name = "default" } = checkNames(call, ["module", "name"], given as Reference);
  if (typeof module !== "string" && !(module instanceof URL))
    throw wrongType(call, "module", "the URL or path of a module", module);
  if (typeof name !== "string") throw wrongType(call, "name", "the name of an export", name);
  return { url: module instanceof URL ? module.href : toUrl(module), name, register: registration() !== undefined };
}

const made = /* @__PURE__ */ new WeakMap<object, unknown>();

export async function load(call: string, { url, name, register }: Resolved): Promise<unknown> {
  if (register) installMathRandom();
  const { value } = exportOf(call, await importModule(url), name);
  if (typeof value !== "function") return value;
  if (!made.has(value)) made.set(value, await value(library));
  return made.get(value);
}

let lastRead: { json: string; model: unknown } | undefined;

export async function loadModel(call: string, reference: ModelSource): Promise<Job> {
  if ("json" in reference) {
    const { json } = reference;
    if (lastRead?.json !== json) lastRead = { json, model: library.fromJSON(JSON.parse(json)) };
    if (isJob(lastRead.model)) return lastRead.model;
    throw new TypeError(`${call}: the JSON must be that of a model`);
  }
  const model = await load(call, reference);
  if (isJob(model)) return model;
  throw wrongType(
    call,
    `the export ${show(reference.name)}`,
    "a model, such as expectation.model(distribution, fn)",
    model,
  );
}

/** The error for an export that is no distribution of this copy of the library, which alone can fill its memory. */
export function notOursError(call: string): TypeError {
  return new TypeError(
    `${call}: the export must be a distribution; if the module loads another copy of variates, export a function that is given the library and returns one`,
  );
}
