// Writes the TypeScript side of the kernel from its AssemblyScript signatures, so that the two cannot drift apart.

import { readFileSync } from "node:fs";

const TYPES = { usize: "Span", bool: "boolean", u64: "bigint", i64: "bigint", void: "void" };
/** A function's `count` and `width` are those of its array with one of these names, or else of the one before `count`. */
const MEASURED = ["rows", "values", "out"];

/** The exported globals and functions, from the compiler's declarations, whose comments keep the kernel's types. */
export function readExports(path) {
  const declarations = readFileSync(path, "utf8");
  const globals = Array.from(declarations.matchAll(/^export declare const (\w+): \{/gm), ([, name]) => name);
  const signatures = declarations.matchAll(/\/\*\*\n((?: \*.*\n)+?) \*\/\nexport declare function (\w+)\(/g);
  const functions = Array.from(signatures, ([, comment, name]) => ({
    name,
    parameters: Array.from(comment.matchAll(/@param (\w+) `(.+)`/g), ([, name, type]) => ({ name, type })),
    result: /@returns `(.+)`/.exec(comment)?.[1] ?? "void",
  }));
  return { globals, functions };
}

/** In the raw exports an array is its address, and a result of true is 1. */
const rawType = (type) => (type === "usize" ? "number" : (TYPES[type] ?? "number"));
const resultType = (type) => (type === "bool" ? "number" : rawType(type));

export function rawInterface(title, { globals, functions }) {
  const lines = functions.map(({ name, parameters, result }) => {
    const list = parameters.map((parameter) => `${parameter.name}: ${rawType(parameter.type)}`);
    return `  ${name}(${list.join(", ")}): ${resultType(result)};`;
  });
  const values = globals.map((name) => `  ${name}: { value: number };`);
  return [`export interface ${title} {`, "  memory: WebAssembly.Memory;", ...values, ...lines, "}"].join("\n");
}

/** The arguments that follow from a function's arrays, by their names. */
function impliedArguments({ parameters }) {
  const names = parameters.map(({ name }) => name);
  const arrays = parameters.flatMap(({ name, type }) => (type === "usize" ? name : []));
  const array = [...MEASURED, names[names.indexOf("count") - 1]].find((name) => arrays.includes(name));
  if (!array || !names.includes("count")) return {};
  return names.includes("width") ? { count: `${array}.count`, width: `${array}.width` } : { count: `${array}.length` };
}

function typedCall(home, signature) {
  const { name, parameters, result } = signature;
  const implied = impliedArguments(signature);
  const own = parameters
    .filter(({ name }) => !implied[name])
    .map(({ name, type }) => `${name}: ${TYPES[type] ?? "number"}`);
  const passed = parameters.map(({ name, type }) => implied[name] ?? (type === "usize" ? `${name}.address` : name));
  const call = `${home}.${name}(${passed.join(", ")})`;
  const [type, value] = result === "bool" ? ["boolean", `${call} !== 0`] : [rawType(result), call];
  return `export function ${name}(${own.join(", ")}): ${type} {\n  return ${value};\n}`;
}

/** A function on spans for each export that is not `wrapped` by hand. */
export function typedCalls(home, { functions }, wrapped) {
  return functions.filter(({ name }) => !wrapped.includes(name)).map((signature) => typedCall(home, signature));
}
