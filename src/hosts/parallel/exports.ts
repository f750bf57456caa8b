// A module's exports by name, whether it is an ES module or CommonJS.

import { show } from "../../core/checks/arguments.js";

export type Exports = Record<string, unknown>;

export interface Export {
  readonly value: unknown;
  /** The object that holds it, which a method needs as its `this`. */
  readonly holder: Exports;
}

/** Node's marks on a CommonJS module. */
const MARKS = ["__esModule", "module.exports"];

const USE_TSX = 'install tsx and set NODE_OPTIONS="--import tsx"';
/** Node's errors for an import of "./deck", where there is deck.js or deck/index.js. */
const LEFT_TO_BUNDLERS = ["ERR_MODULE_NOT_FOUND", "ERR_UNSUPPORTED_DIR_IMPORT"];

/** A file that `import` does not know, which a hook of `require` may, as that of ts-node does. */
function requireUnknown(url: string, cause: unknown): Exports {
  const require = process.getBuiltinModule("node:module").createRequire(url);
  const path = process.getBuiltinModule("node:url").fileURLToPath(url);
  if (Object.keys(require.extensions).some((ending) => path.endsWith(ending))) return { default: require(path) };
  throw new TypeError(`this Node cannot load ${show(path)}. For TypeScript, use Node 22.18 or later, or ${USE_TSX}`, {
    cause,
  });
}

export async function importModule(url: string): Promise<Exports> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ url);
  } catch (error) {
    const { code, message, url: sought = "" } = Object(error);
    if (LEFT_TO_BUNDLERS.includes(code) && /\/[^/.]+$/.test(sought))
      throw new Error(
        `${message}. Node needs a file's whole name in an import. For code that leaves it to a bundler, ${USE_TSX}`,
        { cause: error },
      );
    if (code === "ERR_UNKNOWN_FILE_EXTENSION" && message.includes(decodeURIComponent(url.replace(/.*\//, ""))))
      return requireUnknown(url, error);
    throw error;
  }
}

/** `module.exports` comes as the default export, and Node gives only those of its fields that it can find in the text. */
function commonExports({ default: whole }: Exports): Exports {
  const isHolder = typeof whole === "function" || Object(whole).constructor === Object;
  return isHolder && whole ? (whole as Exports) : {};
}

function namesIn(module: Exports): string[] {
  const common = commonExports(module);
  const fields = Object.keys(common);
  const isOnlyHolder = common === module.default && typeof common !== "function";
  const own = Object.keys(module).filter((name) => name !== "default" || !isOnlyHolder);
  return [...new Set([...own, ...fields])].filter((name) => !MARKS.includes(name));
}

function holderOf(module: Exports, name: string): Exports | undefined {
  const common = commonExports(module);
  const isOwn = Object.hasOwn(module, name);
  if (Object.hasOwn(common, name) && (!isOwn || common.__esModule || common[name] === module[name])) return common;
  return isOwn ? module : undefined;
}

export function hasExport(module: Exports, name: string): boolean {
  return holderOf(module, name) !== undefined;
}

export function noExportError(call: string, module: Exports, name: string): RangeError {
  return new RangeError(
    `${call}: the module has no export ${show(name)}; it has ${namesIn(module).join(", ") || "none"}`,
  );
}

export function exportOf(call: string, module: Exports, name: string): Export {
  const holder = holderOf(module, name);
  if (!holder) throw noExportError(call, module, name);
  return { value: holder[name], holder };
}
