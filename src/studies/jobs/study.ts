// The public face of a job: a function that runs it at once, with a `.model` that runs elsewhere.

import { checkNames } from "../../core/checks/arguments.js";
import type { Job } from "./job.js";
import { Run, TARGETS } from "./run.js";
import type { RunOptions } from "./types.js";

interface Study<Options> {
  readonly name: string;
  /** How many arguments come before the options. */
  readonly arity: number;
  /** The names of the job's own options. */
  readonly options: readonly (keyof Options & string)[];
  readonly takesTargets?: boolean;
  /** Checks the arguments, and makes the job. */
  job(args: readonly unknown[], options: Options): Job;
  /** The arguments of `.model` for a job's `args`, where those differ. */
  readonly argumentsOf?: ArgumentsOf;
}

type ArgumentsOf = (...args: never[]) => unknown[];

/** `Signature` is the type that users see. */
export function defineStudy<Signature, Options extends object = object>(study: Study<Options>): Signature {
  const { name, arity } = study;
  const runNames = ["n", "rng", ...(study.takesTargets ? TARGETS : []), ...study.options];
  function run(...args: unknown[]): unknown {
    const options = checkNames(name, runNames, args[arity] as RunOptions & Options);
    const own: Partial<Options> = {};
    for (const option of study.options) if (options[option] !== undefined) own[option] = options[option];
    return Run.now(name, study.job(args, own as Options), options);
  }
  function model(...args: unknown[]): Job {
    return study.job(args, checkNames(name, study.options, args[arity] as Options));
  }
  return Object.assign(run, { model: withArgumentsOf(model, study.argumentsOf) }) as Signature;
}

/** Tells `jobNamed` how to call a `.model` whose arguments are not those that its job saves. */
export function withArgumentsOf<Maker extends object>(model: Maker, argumentsOf: ArgumentsOf | undefined): Maker {
  return Object.defineProperty(model, "argumentsOf", { value: argumentsOf });
}

type ModelMaker = ((...args: unknown[]) => Job) & { readonly argumentsOf?: ArgumentsOf };

/** What makes a job again from its `args`, if some studies have one of that name. */
export function jobNamed(studies: object, name: string): ((...args: never[]) => Job) | undefined {
  const { model } = (Object.hasOwn(studies, name) ? Reflect.get(studies, name) : {}) as { model?: ModelMaker };
  return model && ((...args) => model(...(model.argumentsOf?.(...args) ?? args)));
}
