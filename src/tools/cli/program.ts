// `--trial`: a function of a program that knows nothing of this library, as a simulation.

import { createRng } from "../../core/streams/rng.js";
import type { Seed } from "../../core/streams/seed.js";
import { installMathRandom } from "../../hosts/register/install.js";
import { createUniforms } from "../../studies/simulate/draw/draw.js";
import { redirectMathRandom } from "../../studies/simulate/draw/math-random.js";
import { Arguments } from "./arguments.js";
import { type Callable, callableAt, follow } from "./callable.js";
import { importDeclarations } from "./declarations.js";
import { type Printed, silencePrograms } from "./quiet.js";

/** What the flags say of a program. */
export interface ProgramFile {
  readonly kind: "program";
  readonly url: string;
  readonly trial: string;
  /** What `--params` gives. */
  readonly argument?: { readonly name: string } | { readonly json: unknown };
  readonly seed: Seed;
}

export interface Program {
  readonly file: ProgramFile;
  readonly callable: Callable;
  readonly arguments: Arguments;
  /** Whether it called `Math.random` as it loaded. */
  readonly hasRandomSetUp: boolean;
  readonly printed: Printed;
}

const firstNameOf = (path: string): string => path.split(".")[0];

/** Whatever the module draws as it loads follows the seed too, or no run would repeat, and no two threads would agree. */
export async function loadProgram(file: ProgramFile): Promise<Program> {
  const { url, trial, argument, seed } = file;
  const paths = argument && "name" in argument ? [trial, argument.name] : [trial];
  installMathRandom();
  const printed = silencePrograms();
  const uniforms = createUniforms(createRng(seed).fork("loading"));
  // A script that reads its own command line must not see this one.
  process.argv.length = 2;
  redirectMathRandom(uniforms);
  const find = await importDeclarations(url, paths.map(firstNameOf)).finally(() => redirectMathRandom(undefined));
  printed.last = undefined;

  const callable = callableAt(find("--trial", firstNameOf(trial)), trial);
  const valueAt = (path: string): unknown => follow("--params", find("--params", firstNameOf(path)), path).value;
  const given = argument ? ["name" in argument ? valueAt(argument.name) : argument.json] : [];
  const args = new Arguments(trial, callable.parameters, given);
  return { file, callable, arguments: args, hasRandomSetUp: uniforms.limit > 0, printed };
}
