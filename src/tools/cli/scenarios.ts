// `--set`, `--compare` and `--sweep`: the settings of a model that a run is of.

import type { Params } from "./arguments.js";
import { locate } from "./data/index.js";
import { GROUPED, PLAIN } from "./data/numbers.js";
import type { DataFlags } from "./data/table.js";
import type { Setting } from "./flags.js";
import type { Study } from "./job.js";
import type { OpenModel } from "./models.js";
import { isPage } from "./page.js";
import { field } from "./report.js";
import { readSetting } from "./settings.js";
import { print } from "./stdout.js";

export interface ScenarioFlags extends DataFlags {
  set?: Setting[];
  compare?: Setting[];
  sweep?: Setting[];
  out?: string;
  fullInputs?: boolean;
}

/** A list of JSON values, which may have commas of their own, or else of any text between commas. */
function itemsOf(list: string): string[] {
  const pieces = list.split(",").map((piece) => piece.trim());
  try {
    const items: unknown[] = JSON.parse(`[${list}]`);
    return items.length < pieces.length ? items.map((item) => JSON.stringify(item)) : pieces;
  } catch {
    return pieces;
  }
}

/** The values of a flag such as `--compare name=a,b,c`. */
function listedValues(flag: string, [[name, list], ...others]: readonly Setting[], set: readonly Setting[]): string[] {
  const values = itemsOf(list);
  if (others.length > 0) throw new Error(`${flag} may be given once`);
  if (values.every((value) => PLAIN.test(value)) && GROUPED.test(list))
    throw new Error(`${flag}: commas part the numbers in ${JSON.stringify(list)}; write thousands without one`);
  if (values.length < 2 || values.includes("") || new Set(values).size < values.length)
    throw new Error(`${flag} needs two or more different values, as in ${name}=1,2, got ${JSON.stringify(list)}`);
  if (set.some(([other]) => other === name)) throw new Error(`give ${name} to --set or to ${flag}, not both`);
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

/** It prints what a discreet name stands for. */
function namesOf(name: string, values: readonly string[], { out, fullInputs }: ScenarioFlags): string[] {
  const fullNames = values.map((value) => `${name}=${value}`);
  const names = isPage(out) && !fullInputs ? discreetNames(name, values) : fullNames;
  for (const [i, shown] of names.entries())
    if (shown !== fullNames[i]) print(field("scenario", `${shown} is ${fullNames[i]}`));
  if (names.some((shown, i) => shown !== fullNames[i]))
    print(field("", "--full-inputs lets the page show these values"));
  return names;
}

/** What is read from files on the way is added to `notes`. */
export async function studyOf(model: OpenModel, flags: ScenarioFlags, notes: string[]): Promise<Study> {
  async function changeOf(flag: string, setting: Setting): Promise<Params> {
    const [name] = setting;
    const inner = model.program?.arguments.valueAt(name);
    const params = inner === undefined ? model.params : { [name]: inner };
    if (model.program && params && Object.keys(params).length === 0)
      throw new Error(`${flag}: the function takes no argument; name the object that holds ${name} in --params`);
    const data = await readSetting(flag, setting, params, flags);
    notes.push(...data.notes);
    return { [name]: data.value };
  }
  const { set = [], compare, sweep } = flags;
  let changes: Params = {};
  for (const setting of set) changes = { ...changes, ...(await changeOf("--set", setting)) };
  const listed = compare ?? sweep;
  if (!listed) return { kind: "simulate", settings: [changes] };

  const flag = compare ? "--compare" : "--sweep";
  const [[name]] = listed;
  const values = listedValues(flag, listed, set);
  const settings: Params[] = [];
  for (const value of values) settings.push({ ...changes, ...(await changeOf(flag, [name, value])) });
  if (compare) return { kind: "compare", settings, names: namesOf(name, values, flags) };
  if (settings.some((setting) => typeof setting[name] !== "number"))
    throw new Error(`--sweep needs numbers for ${name}; for other values, use --compare`);
  return { kind: "sweep", settings, name };
}
