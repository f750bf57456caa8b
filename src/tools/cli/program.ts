// `--trial`: a function of a program that knows nothing of this library, as a simulation.

import { isRecord, show } from "../../core/checks/arguments.js";
import { createRng } from "../../core/streams/rng.js";
import type { Seed } from "../../core/streams/seed.js";
import { type Export, type Exports, exportOf, importModule } from "../../hosts/parallel/exports.js";
import { installMathRandom } from "../../hosts/register/install.js";
import { createUniforms } from "../../studies/simulate/draw/draw.js";
import { redirectMathRandom } from "../../studies/simulate/draw/math-random.js";
import { type Printed, silencePrograms } from "./quiet.js";

export type Params = Record<string, unknown>;

/** What the flags say of a program. */
export interface ProgramFile {
  readonly kind: "program";
  readonly url: string;
  readonly trial: string;
  /** The trial's one argument, if it has one. */
  readonly argument?: { readonly name: string } | { readonly json: unknown };
  readonly seed: Seed;
}

/** The name under which an argument that has no named fields is a parameter. */
const WHOLE = "argument";

/** An export, or with a path such as `league.play`, something that one holds. */
function exportAt(flag: string, module: Exports, path: string): Export {
  const [name, ...fields] = path.split(".");
  let found = exportOf(flag, module, name);
  for (const field of fields) {
    const holder: Exports = Object(found.value);
    if (!(field in holder)) {
      const names = Object.keys(holder).join(", ") || "none";
      throw new RangeError(`${flag}: ${path} has no ${show(field)} there; the fields are ${names}`);
    }
    found = { value: holder[field], holder };
  }
  return found;
}

function isPlainObject(value: unknown): value is Params {
  return isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

export class Program {
  readonly #call: (...args: unknown[]) => unknown;
  /** The function's text, and how many arguments it declares. */
  readonly text: string;
  readonly arity: number;
  /** The argument, if it is an object of named parameters. The program may also read that object by its own name. */
  readonly named: Params | undefined;
  /** The parameters of its simulation. */
  readonly params: Params;

  private constructor(
    readonly file: ProgramFile,
    module: Exports,
    /** Whether it called `Math.random` as it loaded. */
    readonly hasRandomSetUp: boolean,
    readonly printed: Printed,
  ) {
    const { trial, argument } = file;
    const { value, holder } = exportAt("--trial", module, trial);
    if (typeof value !== "function") throw new TypeError(`--trial: ${trial} must be a function, got ${show(value)}`);
    this.#call = value.bind(holder);
    this.text = String(value);
    this.arity = value.length;
    const given = argument && ("name" in argument ? exportAt("--params", module, argument.name).value : argument.json);
    this.named = isPlainObject(given) ? given : undefined;
    this.params = this.named ? { ...this.named } : argument ? { [WHOLE]: given } : {};
  }

  /** Whatever the module draws as it loads follows the seed too, or no run would repeat, and no two threads would agree. */
  static async load(file: ProgramFile): Promise<Program> {
    installMathRandom();
    const printed = silencePrograms();
    const uniforms = createUniforms(createRng(file.seed).fork("loading"));
    // A script that reads its own command line must not see this one.
    process.argv.length = 2;
    redirectMathRandom(uniforms);
    const module = await importModule(file.url).finally(() => redirectMathRandom(undefined));
    printed.last = undefined;
    return new Program(file, module, uniforms.limit > 0, printed);
  }

  /** Puts some parameters into the program's own object, for the helpers that read them there. */
  assign(params: Params, names: readonly string[]): void {
    for (const name of names) Reflect.set(this.named as Params, name, params[name]);
  }

  /** One trial, which may write to `params`. */
  call(params: Params): unknown {
    const call = this.#call;
    if (this.named) return call(params);
    return this.file.argument ? call(params[WHOLE]) : call();
  }
}
