// `variates run`: the simulation that a module exports, or that of a trial's text.

import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { compare } from "../../studies/compare/compare.js";
import { compile } from "../../compile/compile.js";
import { declaredParameters } from "../../compile/syntax/declared.js";
import { parseFunction } from "../../compile/syntax/parse.js";
import { ReplayError } from "../../core/distributions/base/replay.js";
import { Source, checkRepeatable } from "../../core/distributions/base/source.js";
import type { Samplable } from "../../core/distributions/base/types.js";
import { type Reference, load, notOursError } from "../../hosts/parallel/reference.js";
import type { Figure } from "../../studies/results/content.js";
import { isSimulation, simulation, withoutReplays } from "../../studies/simulate/simulation.js";
import { naming, readBytes, textOf } from "./data/files.js";
import { locate } from "./data/index.js";
import { GROUPED, PLAIN } from "./data/numbers.js";
import type { DataFlags } from "./data/table.js";
import { type DrawFlags, draw } from "./draw.js";
import type { Setting } from "./flags.js";
import { protectAllReads } from "./inputs.js";
import { runModel } from "./model.js";
import { isModule } from "./modules.js";
import { outputsReport } from "./outputs-report.js";
import { isPage } from "./page.js";
import { field } from "./report.js";
import { readSetting } from "./settings.js";
import { print } from "./stdout.js";

export interface RunFlags extends DrawFlags, DataFlags {
  set?: Setting[];
  compare?: Setting[];
  export: string;
  repeatable: boolean;
  fullInputs?: boolean;
}

type Params = Record<string, unknown>;

/** What a model's file holds. */
interface Model {
  /** Its parameters, if they are known. */
  readonly params: Params | undefined;
  /** The text of each default that a trial declares. */
  readonly defaults: readonly Figure[];
  readonly reference?: Reference;
  with(changes: Params): Samplable;
}

/** A default that tells no more than a number does. */
const ARITHMETIC = /^(true|false|[-+*/().\de_\s]+)$/;

/** A trial's parameters are the names in the pattern of its second argument, whose defaults show their kinds. */
function fromText(text: string, { repeatable }: RunFlags): Model {
  const declared = declaredParameters(parseFunction(text));
  return {
    params: declared?.examples,
    defaults: declared?.defaults ?? [],
    with(changes) {
      const missing = declared?.required.find((name) => !Object.hasOwn(changes, name));
      if (missing !== undefined)
        throw new Error(`the trial's parameter ${missing} has no default; give it with --set ${missing}=VALUE`);
      return simulation(compile(text, changes), undefined, { repeatable });
    },
  };
}

async function fromModule(file: string, { export: name, repeatable }: RunFlags): Promise<Model> {
  const module = pathToFileURL(file);
  protectAllReads();
  const exported = await load("run", { url: module.href, name });
  if (!(exported instanceof Source)) throw notOursError("run");
  if (!repeatable && !isSimulation(exported)) throw new Error("--no-repeatable needs an export that is a simulation");
  const source = !repeatable && isSimulation(exported) ? withoutReplays(exported) : exported;
  return {
    params: isSimulation(source) ? source.params : {},
    defaults: [],
    reference: { module, name },
    with: (changes) =>
      (isSimulation(source) && Object.keys(changes).length > 0 ? source.with(changes) : source) as Samplable,
  };
}

/** The values of `--compare name=a,b,c`. */
function comparedValues([[name, list], ...others]: readonly Setting[], set: readonly Setting[]): string[] {
  const values = list.split(",").map((value) => value.trim());
  if (others.length > 0) throw new Error("--compare may be given once");
  if (values.every((value) => PLAIN.test(value)) && GROUPED.test(list))
    throw new Error(`--compare: commas part the numbers in ${JSON.stringify(list)}; write thousands without one`);
  if (values.length < 2 || values.includes("") || new Set(values).size < values.length)
    throw new Error(`--compare needs two or more different values, as in ${name}=1,2, got ${JSON.stringify(list)}`);
  if (set.some(([other]) => other === name)) throw new Error(`give ${name} to --set or to --compare, not both`);
  return values;
}

/** Names of scenarios that a report may show: a number, a truth value or a file's base name, and otherwise a place in the list. */
function discreetNames(name: string, values: readonly string[]): string[] {
  const shown = values.map((value) => {
    const { title } = locate(value);
    if (title !== undefined) return `@${title}`;
    return PLAIN.test(value) || /^(true|false|-?Infinity)$/.test(value) ? value : undefined;
  });
  return shown.map((value, i) =>
    value && shown.indexOf(value) === shown.lastIndexOf(value) ? `${name}=${value}` : `${name} #${i + 1}`,
  );
}

async function runFile(file: string, flags: RunFlags): Promise<void> {
  const { set = [], compare: compared = [], fullInputs } = flags;
  const text = await naming("run", file, async () => textOf(await readBytes(file)));
  const model = isModule(text) ? await fromModule(file, flags) : fromText(text, flags);
  const notes: string[] = [];
  async function changeOf(flag: string, setting: Setting): Promise<Params> {
    const data = await readSetting(flag, setting, model.params, flags);
    notes.push(...data.notes);
    return { [setting[0]]: data.value };
  }
  let changes: Params = {};
  for (const setting of set) changes = { ...changes, ...(await changeOf("--set", setting)) };
  const foot = model.defaults
    .filter(([name]) => ![...set, ...compared].some(([other]) => other === name))
    .map(([name, text]): Figure => [name, fullInputs || ARITHMETIC.test(text) ? text : "its default"]);
  const labels = { title: basename(file), foot, fullInputs };
  if (compared.length === 0) {
    const source = model.with(changes);
    if (flags.workers !== undefined) checkRepeatable("--workers", source);
    return draw(
      source,
      { ...flags, notes },
      { reference: model.reference, labels, ...outputsReport(source as unknown as Source, flags.count) },
    );
  }
  const [[name]] = compared;
  const values = comparedValues(compared, set);
  const fullNames = values.map((value) => `${name}=${value}`);
  const names = isPage(flags.out) && !fullInputs ? discreetNames(name, values) : fullNames;
  // The first is the baseline, as no such name is a whole number.
  const scenarios: Record<string, Samplable> = {};
  for (const [i, value] of values.entries()) {
    scenarios[names[i]] = model.with({ ...changes, ...(await changeOf("--compare", [name, value])) });
    if (names[i] !== fullNames[i]) print(field("scenario", `${names[i]} is ${fullNames[i]}`));
  }
  checkRepeatable("--compare", Object.values(scenarios));
  return runModel(compare.model(scenarios), { ...flags, notes }, labels);
}

export async function run(file: string, flags: RunFlags): Promise<void> {
  try {
    await runFile(file, flags);
  } catch (error) {
    if (error instanceof ReplayError && error.message.includes("repeatable: false"))
      error.message += ", or give --no-repeatable";
    throw error;
  }
}
