// What a file that is given to `variates run` holds: a trial's text, a simulation, or a program.

import { compile } from "../../compile/compile.js";
import { declaredParameters } from "../../compile/syntax/declared.js";
import { type Parsed, parseFunction } from "../../compile/syntax/parse.js";
import { Source } from "../../core/distributions/base/source.js";
import type { Samplable } from "../../core/distributions/base/types.js";
import { hasExport, importModule, noExportError } from "../../hosts/parallel/exports.js";
import { type Resolved, load, notOursError } from "../../hosts/parallel/reference.js";
import type { Figure } from "../../studies/results/content.js";
import { isSimulation, simulation, withoutReplays } from "../../studies/simulate/simulation.js";
import type { Params } from "./arguments.js";
import { checkProgramText } from "./program-checks.js";
import { type Program, type ProgramFile, loadProgram } from "./program.js";

/** It is plain data, from which any thread can open the model. */
export type ModelFile =
  { readonly kind: "text"; readonly text: string } | ({ readonly kind: "export" } & Resolved) | ProgramFile;

export interface OpenModel {
  /** Its parameters, if they are known. */
  readonly params: Params | undefined;
  /** The text of each default that a trial declares. */
  readonly defaults: readonly Figure[];
  readonly program?: Program;
  with(changes: Params): Samplable;
}

const GIVE_TRIAL = "To run a function of a program that calls Math.random, give --trial NAME";

function parseTrial(text: string): Parsed {
  try {
    return parseFunction(text);
  } catch (cause) {
    if (!text.includes("Math.random")) throw cause;
    throw new Error(`run: the file does not end with a trial. ${GIVE_TRIAL}.\n${(cause as Error).message}`, { cause });
  }
}

/** A trial's parameters are the names in the pattern of its second argument, whose defaults show their kinds. */
function fromText(text: string, repeatable: boolean): OpenModel {
  const declared = declaredParameters(parseTrial(text));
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

const withAdvice = (cause: Error): Error => new Error(`${cause.message}. ${GIVE_TRIAL}`, { cause });

async function fromExport(reference: Resolved, repeatable: boolean): Promise<OpenModel> {
  const module = await importModule(reference.url);
  if (!hasExport(module, reference.name)) throw withAdvice(noExportError("run", module, reference.name));
  const exported = await load("run", reference);
  if (!(exported instanceof Source)) throw withAdvice(notOursError("run"));
  if (!repeatable && !isSimulation(exported)) throw new Error("--no-repeatable needs an export that is a simulation");
  const source = !repeatable && isSimulation(exported) ? withoutReplays(exported) : exported;
  return {
    params: isSimulation(source) ? source.params : {},
    defaults: [],
    with: (changes) =>
      (isSimulation(source) && Object.keys(changes).length > 0 ? source.with(changes) : source) as Samplable,
  };
}

async function fromProgram(file: ProgramFile, repeatable: boolean): Promise<OpenModel> {
  const program = await loadProgram(file);
  const { call } = program.callable;
  return {
    params: program.arguments.known,
    defaults: [],
    program,
    with(changes) {
      const changed = Object.keys(changes);
      checkProgramText(program, changed);
      const argumentsOf = program.arguments.makerFor(changed);
      const trial = (_draw: unknown, params: Params): number => call(...argumentsOf(params)) as number;
      return simulation(trial, { ...program.arguments.params, ...changes }, { repeatable });
    },
  };
}

export async function openModel(file: ModelFile, repeatable: boolean): Promise<OpenModel> {
  if (file.kind === "text") return fromText(file.text, repeatable);
  return file.kind === "export" ? fromExport(file, repeatable) : fromProgram(file, repeatable);
}
