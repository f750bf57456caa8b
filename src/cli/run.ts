// `variates run`: the simulation that a module exports.

import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InvalidArgumentError } from "commander";
import { Source } from "../distributions/base/source.js";
import type { Samplable } from "../distributions/base/types.js";
import { load, notOursError } from "../parallel/reference.js";
import { isSimulation } from "../simulations/simulation.js";
import { type DrawFlags, draw } from "./draw.js";
import { parseValue } from "./flags.js";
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

export async function run(file: string, { set = [], export: name, ...flags }: RunFlags): Promise<void> {
  if (!existsSync(file)) throw new Error(`cannot read ${JSON.stringify(file)} (ENOENT)`);
  const module = pathToFileURL(file);
  const exported = await load("run", { url: module.href, name });
  if (!(exported instanceof Source)) throw notOursError("run");
  const params = isSimulation(exported) ? exported.params : {};
  const changes = Object.fromEntries(set.map((setting) => asParameter(setting, params)));
  const model = isSimulation(exported) && set.length > 0 ? exported.with(changes) : exported;
  await draw(model as Samplable, flags, {
    reference: { module, name },
    ...outputsReport(model as Source, flags.count),
  });
}
