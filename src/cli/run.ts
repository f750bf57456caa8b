// `variates run`: the simulation that a module exports, or that of a trial's text.

import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { compare } from "../analysis/compare.js";
import { compile } from "../compile/compile.js";
import { declaredParameters } from "../compile/syntax/declared.js";
import { parseFunction } from "../compile/syntax/parse.js";
import { Source } from "../distributions/base/source.js";
import type { Samplable } from "../distributions/base/types.js";
import { type Resolved, load, notOursError } from "../parallel/reference.js";
import { isSimulation, simulation } from "../simulations/simulation.js";
import { readBytes, textOf } from "./data/files.js";
import { readData } from "./data/index.js";
import { PLAIN } from "./data/numbers.js";
import type { DataFlags, Request } from "./data/request.js";
import { type DrawFlags, draw } from "./draw.js";
import { type Setting, parseNumber } from "./flags.js";
import { runModel } from "./model.js";
import { isModule } from "./modules.js";
import { outputsReport } from "./outputs-report.js";

/** Gives the parameters that were set, given those that a model has, if they are known. */
type Changes = (params: Record<string, unknown> | undefined) => Record<string, unknown>;

export interface RunFlags extends DrawFlags, DataFlags {
  set?: Setting[];
  compare?: Setting[];
  export: string;
}

function kindOf(value: unknown): string {
  if (value instanceof Source) return "a distribution";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  return typeof value === "string" ? "text" : typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** A number, a truth value, data in the shape of the model's `own` value, or else text. */
function readValue([name, text]: Setting, own: unknown, flags: DataFlags, notes: string[]): unknown {
  if (typeof own === "string" && !/^[@"]/.test(text)) return text;
  if (/^[+-]?inf(inity)?$/i.test(text) || PLAIN.test(text)) return parseNumber(text);
  if (text === "true" || text === "false") return text === "true";
  if (!/^[@[{"]|^[-+.\d][-+.\de,\s]*,[-+.\de,\s]+$/.test(text)) return text;
  const isKnown = kindOf(own) === "a list" && (own as unknown[]).length > 0,
    shape: Request["shape"] = !isKnown ? "any" : kindOf((own as unknown[])[0]) === "a list" ? "rows" : "list";
  const { value, notes: remarks } = readData(
    `--set ${name}`,
    text,
    text.startsWith('"') ? undefined : { ...flags, shape },
  );
  notes.push(...remarks);
  const plain = (part: unknown): unknown => (part instanceof Float64Array ? Array.from(part) : part);
  if (value instanceof Float64Array && value.length === 1 && typeof own === "number") return value[0];
  return Array.isArray(value) ? value.map(plain) : plain(value);
}

/** A value of another kind than the model's own would run, and give nonsense. */
function asParameter(name: string, value: unknown, own: unknown): unknown {
  const [wanted, given] = [own, value].map(kindOf);
  if (wanted === given || own === undefined || own === null) return value;
  if (wanted === "a list" && given === "a number") return [value];
  if (wanted === "text" && given !== "a list" && given !== "an object") return String(value);
  throw new Error(`--set: ${name} must be ${wanted}, got ${given}`);
}

/** A trial's parameters are the names in the pattern of its second argument, whose defaults show their kinds. */
function fromText(text: string, changes: Changes): Samplable {
  const params = declaredParameters(parseFunction(text)),
    given = changes(params?.examples);
  const missing = params?.required.find((name) => !Object.hasOwn(given, name));
  if (missing !== undefined)
    throw new Error(`the trial's parameter ${missing} has no default; give it with --set ${missing}=VALUE`);
  return simulation(compile(text, given));
}

async function fromModule(reference: Resolved, changes: Changes): Promise<Samplable> {
  const exported = await load("run", reference);
  if (!(exported instanceof Source)) throw notOursError("run");
  const given = changes(isSimulation(exported) ? exported.params : {});
  return (isSimulation(exported) && Object.keys(given).length > 0 ? exported.with(given) : exported) as Samplable;
}

function readModel(file: string): string {
  try {
    return textOf(readBytes(file));
  } catch (cause) {
    throw new Error(`${JSON.stringify(file)}: ${(cause as Error).message}`, { cause });
  }
}

/** The model with some settings. */
type Maker = (settings: readonly Setting[]) => Promise<Samplable>;

/** The scenarios of `--compare name=a,b,c`, each under its own setting. */
async function scenariosOf(
  [name, list]: Setting,
  set: readonly Setting[],
  make: Maker,
): Promise<Record<string, Samplable>> {
  const values = list.split(",").map((value) => value.trim()),
    scenarios: Record<string, Samplable> = {};
  if (values.length < 2 || values.includes("") || new Set(values).size < values.length)
    throw new Error(`--compare needs two or more different values, as in ${name}=1,2, got ${JSON.stringify(list)}`);
  if (set.some(([other]) => other === name)) throw new Error(`give ${name} to --set or to --compare, not both`);
  for (const value of values) scenarios[`${name}=${value}`] = await make([...set, [name, value]]);
  return scenarios;
}

export async function run(
  file: string,
  { set = [], compare: compared, export: name, header, rowNames, decimal, separator, ...flags }: RunFlags,
): Promise<void> {
  const text = readModel(file),
    module = isModule(text) ? pathToFileURL(file) : undefined,
    notes: string[] = [];
  function changeOf(setting: Setting, params: Record<string, unknown> | undefined): [string, unknown] {
    const [key] = setting,
      flag = set.includes(setting) ? "--set" : "--compare";
    if (params && !Object.hasOwn(params, key))
      throw new Error(
        `${flag}: the model has no parameter ${JSON.stringify(key)}; it has ${Object.keys(params).join(", ") || "none"}`,
      );
    return [
      key,
      asParameter(
        key,
        readValue(setting, params?.[key], { header, rowNames, decimal, separator }, notes),
        params?.[key],
      ),
    ];
  }
  const make: Maker = async (settings) => {
    const changes: Changes = (params) => Object.fromEntries(settings.map((setting) => changeOf(setting, params)));
    return module ? fromModule({ url: module.href, name }, changes) : fromText(text, changes);
  };
  const setNames = [...set, ...(compared ?? [])].map(([key]) => key),
    defaults = (!module && declaredParameters(parseFunction(text))?.defaults) || [],
    labels = { title: basename(file), foot: defaults.filter(([key]) => !setNames.includes(key)) };
  if (compared) {
    if (compared.length > 1) throw new Error("--compare may be given once");
    return runModel(compare.model(await scenariosOf(compared[0], set, make)), { ...flags, notes }, labels);
  }
  const model = await make(set);
  await draw(
    model,
    { ...flags, notes },
    { reference: module && { module, name }, labels, ...outputsReport(model as unknown as Source, flags.count) },
  );
}
