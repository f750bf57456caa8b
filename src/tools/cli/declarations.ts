// The names at the top level of a program's file, whether or not it exports them. Many scripts export nothing. So a line that hands
// the names over is added to the file's text as Node loads it.

import { readFileSync, realpathSync } from "node:fs";
import Module from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { tokTypes, tokenizer } from "acorn";
import { type Export, type Exports, exportOf, hasExport, importModule } from "../../hosts/parallel/exports.js";

const KEY = "variates.declarations";

type Loaded = { format: string; source: string | Uint8Array };
type Load = (url: string, context: object) => Loaded;

const handedOver = (): Exports | undefined => Reflect.get(globalThis, Symbol.for(KEY));

const isVariable = (name: string): boolean =>
  /^[\p{ID_Continue}$]+$/u.test(name) &&
  /^\D/.test(name) &&
  tokenizer(name, { ecmaVersion: "latest" }).getToken().type === tokTypes.name;

function lineFor(names: readonly string[]): string {
  const fields = names.map((name) => `${name}: typeof ${name} === "undefined" ? undefined : ${name}`);
  return `\n;globalThis[Symbol.for("${KEY}")] = { ${fields.join()} };`;
}

/** Every CommonJS file passes through `_compile`, after any loader has turned it into JavaScript. */
function addToCommonJs(path: string, line: string): void {
  const prototype = Module.prototype as unknown as {
    _compile(code: string, file: string, ...rest: unknown[]): unknown;
  };
  const compile = prototype._compile;
  prototype._compile = function (code, file, ...rest): unknown {
    return compile.call(this, file === path ? code + line : code, file, ...rest);
  };
}

/** Node 20 has only hooks that are a module on another thread, and later versions deprecate those. */
function addToEsModule(url: string, line: string): void {
  const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
  function load(each: string, context: object, next: Load): Loaded {
    const loaded = next(each, context);
    return each === url && loaded.format.startsWith("module")
      ? { ...loaded, source: Buffer.from(loaded.source) + line }
      : loaded;
  }
  if (registerHooks) return registerHooks({ load });
  const hooks = `export async function load(each, context, next) {
    const loaded = await next(each, context);
    return each === ${JSON.stringify(url)} && loaded.format.startsWith("module")
      ? { ...loaded, source: Buffer.from(loaded.source) + ${JSON.stringify(line)} }
      : loaded;
  }`;
  Module.register(`data:text/javascript,${encodeURIComponent(hooks)}`);
}

/** Loads a file, and gives a way to find each of the `wanted` names in it. An export comes before a declaration. */
export async function importDeclarations(
  given: string,
  wanted: readonly string[],
): Promise<(flag: string, name: string) => Export> {
  const path = realpathSync(fileURLToPath(given));
  const url = pathToFileURL(path).href;
  const text = readFileSync(path, "utf8");
  const names = wanted.filter((name) => isVariable(name) && text.includes(name));
  addToCommonJs(path, lineFor(names));
  let module = await importModule(url);
  // A hook slows every import, so an ES module gets one only once it proves to need it, and is then loaded again.
  if (!handedOver() && names.some((name) => !hasExport(module, name))) {
    addToEsModule(`${url}?declarations`, lineFor(names));
    module = await importModule(`${url}?declarations`);
  }
  const holder = handedOver() ?? {};
  return (flag, name) =>
    hasExport(module, name) || !names.includes(name) || holder[name] === undefined
      ? exportOf(flag, module, name)
      : { value: holder[name], holder };
}
