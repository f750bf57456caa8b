// `variates run`: the simulation that a module exports, or that of a trial's text.

import { pathToFileURL } from "node:url";
import { tokenizer } from "acorn";
import { InvalidArgumentError } from "commander";
import { compile } from "../compile/compile.js";
import { declaredParameters } from "../compile/declared.js";
import { parseFunction } from "../compile/parse.js";
import { Source } from "../distributions/base/source.js";
import type { Samplable } from "../distributions/base/types.js";
import { type Resolved, load, notOursError } from "../parallel/reference.js";
import { isSimulation, simulation } from "../simulations/simulation.js";
import { type DrawFlags, draw } from "./draw.js";
import { parseValue, readText } from "./flags.js";
import { outputsReport } from "./outputs-report.js";

type Setting = [name: string, value: unknown];

export interface RunFlags extends DrawFlags {
  set?: Setting[];
  export: string;
}

export function parseSetting(text: string, earlier: Setting[] = []): Setting[] {
  const at = text.indexOf("=");
  if (at < 1 || at === text.length - 1) throw new InvalidArgumentError("It must be name=value, such as rate=0.5.");
  return [...earlier, [text.slice(0, at), parseValue(text.slice(at + 1))]];
}

function kindOf(value: unknown): string {
  if (value instanceof Source) return "a distribution";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  return typeof value === "string" ? "text" : typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** A value of another kind than the model's own would run, and give nonsense. */
function asParameter([name, value]: Setting, params: Record<string, unknown>): Setting {
  if (!Object.hasOwn(params, name))
    throw new Error(
      `--set: the model has no parameter ${JSON.stringify(name)}; it has ${Object.keys(params).join(", ") || "none"}`,
    );
  const [wanted, given] = [params[name], value].map(kindOf);
  if (wanted === given || params[name] === undefined || params[name] === null) return [name, value];
  if (wanted === "a list" && given === "a number") return [name, [value]];
  if (wanted === "text" && given !== "a list" && given !== "an object") return [name, String(value)];
  throw new Error(`--set: ${name} must be ${wanted}, got ${given}`);
}

/** Whether a file exports anything. One that does not holds a trial's text, which is compiled and never evaluated. */
function isModule(text: string): boolean {
  try {
    for (const { start, end } of tokenizer(text, { ecmaVersion: "latest", sourceType: "module" }))
      if (/^exports?$/.test(text.slice(start, end))) return true;
  } catch {
    // The compiler shows where the text is wrong.
  }
  return false;
}

/** A trial's parameters are the names in the pattern of its second argument, whose defaults show their kinds. */
function fromText(text: string, set: readonly Setting[]): Samplable {
  const params = declaredParameters(parseFunction(text));
  const given = Object.fromEntries(set.map((setting) => (params ? asParameter(setting, params.examples) : setting)));
  const missing = params?.required.find((name) => !Object.hasOwn(given, name));
  if (missing !== undefined)
    throw new Error(`the trial's parameter ${missing} has no default; give it with --set ${missing}=VALUE`);
  return simulation(compile(text, given));
}

async function fromModule(reference: Resolved, set: readonly Setting[]): Promise<Samplable> {
  const exported = await load("run", reference);
  if (!(exported instanceof Source)) throw notOursError("run");
  const params = isSimulation(exported) ? exported.params : {};
  const changes = Object.fromEntries(set.map((setting) => asParameter(setting, params)));
  return (isSimulation(exported) && set.length > 0 ? exported.with(changes) : exported) as Samplable;
}

export async function run(file: string, { set = [], export: name, ...flags }: RunFlags): Promise<void> {
  const text = readText(file, (code) => new Error(`cannot read ${JSON.stringify(file)} (${code})`));
  const module = isModule(text) ? pathToFileURL(file) : undefined;
  const model = module ? await fromModule({ url: module.href, name }, set) : fromText(text, set);
  await draw(model, flags, {
    reference: module && { module, name },
    ...outputsReport(model as unknown as Source, flags.count),
  });
}
