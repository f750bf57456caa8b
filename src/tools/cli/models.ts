// What a file that is given to `variates run` holds: a trial's text, a simulation, or a program.

import { compile } from "../../compile/compile.js";
import { declaredParameters } from "../../compile/syntax/declared.js";
import { parseFunction } from "../../compile/syntax/parse.js";
import { Source } from "../../core/distributions/base/source.js";
import type { Samplable } from "../../core/distributions/base/types.js";
import { type Resolved, load, notOursError } from "../../hosts/parallel/reference.js";
import type { Figure } from "../../studies/results/content.js";
import { isSimulation, simulation, withoutReplays } from "../../studies/simulate/simulation.js";
import { checkProgramText } from "./program-checks.js";
import { type Params, Program, type ProgramFile } from "./program.js";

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

/** A trial's parameters are the names in the pattern of its second argument, whose defaults show their kinds. */
function fromText(text: string, repeatable: boolean): OpenModel {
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

async function fromExport(reference: Resolved, repeatable: boolean): Promise<OpenModel> {
  const exported = await load("run", reference);
  if (!(exported instanceof Source)) throw notOursError("run");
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
  const program = await Program.load(file);
  checkProgramText(program);
  return {
    params: program.params,
    defaults: [],
    program,
    with(changes) {
      const changed = Object.keys(changes);
      function trial(_draw: unknown, params: Params): number {
        program.assign(params, changed);
        // A simulation's parameters are frozen, and a program may write to its argument.
        return program.call({ ...params }) as number;
      }
      return simulation(trial, { ...program.params, ...changes }, { repeatable });
    },
  };
}

export async function openModel(file: ModelFile, repeatable: boolean): Promise<OpenModel> {
  if (file.kind === "text") return fromText(file.text, repeatable);
  return file.kind === "export" ? fromExport(file, repeatable) : fromProgram(file, repeatable);
}
