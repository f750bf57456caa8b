// Writes the kernel's side of the compiler's table of operations and of its layout of memory. A row that names a function
// which the kernel lacks fails the kernel's build.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { importSource } from "./sources.js";

const call =
  (name) =>
  (...args) =>
    `${name}(${args.join(", ")})`;
const each = (prefix, names) => Object.fromEntries(names.split(" ").map((name) => [name, call(`${prefix}.${name}`)]));

/** The `Simd` of src/compile/ir/forms.ts, as AssemblyScript. A pass keeps `one` in a register. */
const SIMD = {
  ...each("f64x2", "add sub mul div neg abs sqrt floor ceil trunc min max pmin lt le eq ne"),
  ...each("v128", "not and or xor"),
  constant: (value) => `f64x2.splat(${Object.is(value, -0) ? "-0.0" : value})`,
  truthOf: call("truthOf"),
  oneWhere: (mask) => `v128.and(${mask}, one)`,
  select: call("v128.bitselect"),
  addBits: call("i64x2.add"),
  subBits: call("i64x2.sub"),
  shiftBits: call("i64x2.shl"),
  keep: (pair) => pair,
};

/** A fast path's lines. V8 would build each of its many constants anew in every iteration, and a load costs less. */
function fastPathOf(op, fastPath) {
  const lines = [],
    keep = (pair) => `kept${lines.push(`const kept${lines.length + 1} = ${pair};`)}`,
    bitsOf = (value) => `0x${new BigUint64Array(Float64Array.of(value).buffer)[0].toString(16)}`,
    constant = (value) => `v128.load(memory.data<u64>([${bitsOf(value)}, ${bitsOf(value)}], 16))`,
    { value, holds } = fastPath({ ...SIMD, keep, constant }, "x", "y");
  return `if (op == ${op}) {\n    ${lines.join("\n    ")}\n    v128.store(out, ${value});\n    return ${holds};\n  }`;
}

const classOf = (name, fields) =>
  `@unmanaged export class ${name} {\n${fields.map((field) => `  ${field}: i32;\n`).join("")}}`;

function layoutOf({ OPCODES }, { LANES, COLUMN, DOUBLE, FRAME_FIELDS, INSTRUCTION_FIELDS, SCRATCH }, { GUIDE_CELLS }) {
  return [
    `export const LANES = ${LANES};`,
    `export const GUIDE_CELLS = ${GUIDE_CELLS};`,
    ...Object.entries(SCRATCH).map(([name, offset]) => `export const SCRATCH_${name.toUpperCase()} = ${offset};`),
    `export const COLUMN_BYTES = ${COLUMN * DOUBLE};`,
    `export const enum Op {\n${Object.entries(OPCODES)
      .map(([op, code]) => `  ${op} = ${code},\n`)
      .join("")}}`,
    classOf("Frame", FRAME_FIELDS),
    classOf("Instruction", INSTRUCTION_FIELDS),
  ];
}

function dispatchOf({ OPERATIONS }) {
  const rows = Object.entries(OPERATIONS),
    lines = (kinds, write) =>
      rows.flatMap(([op, row]) => (kinds.includes(row.pass.by) ? `  ${write(`Op.${op}`, row)}` : [])).join("\n");
  const passOf = (op, { pass: { by, name, fastPath }, arity }) =>
    by === "columns"
      ? `${name}(out, ${["a", "b", "c"].slice(0, arity).join(", ")}, end)`
      : `${by === "form" ? "formPass" : fastPath ? "fastPathPass" : "scalarPass"}(${op}, out, a, b, c, end)`;
  return [
    'import { Frame, Instruction, Op } from "./layout";',
    'import { truthOf } from "../operand";',
    ...["columns", "scalar", "steps"].map((name) => `import * as ${name} from "../${name}";`),
    `@inline export function applyForm(op: Op, a: v128, b: v128, c: v128, one: v128): v128 {
${lines(["form"], (op, { form }) => `if (op == ${op}) return ${form(SIMD, "a", "b", "c")};`)}
  return unreachable();
}`,
    `@inline export function applyFastPath(op: Op, out: usize, x: v128, y: v128): v128 {
${lines(["expression"], (op, { pass }) => (pass.fastPath ? fastPathOf(op, pass.fastPath) : "")).trimEnd()}
  return unreachable();
}`,
    `export function applyExpression(op: Op, x: f64, y: f64): f64 { switch (op) {
${lines(["expression"], (op, { pass }) => `case ${op}: return ${pass.code};`)}
  } return unreachable();
}`,
    `export function calculatePass(op: Op, out: usize, a: usize, b: usize, c: usize, end: usize): void { switch (op) {
${lines(["form", "expression", "columns"], (op, row) => `case ${op}: columns.${passOf(op, row)}; break;`)}
} }`,
    `@inline export function runInstruction(frame: Frame, step: Instruction): bool { switch (step.op) {
${lines(["step"], (op, { pass }) => `case ${op}: return steps.${pass.name}(frame, step);`)}
  } return steps.calculate(frame, step);
}`,
  ];
}

/** A file that would not change is left alone, so that the kernel is not built again. */
export async function writeOperations(folder) {
  const [operations, layout, instructions] = await importSource(
    "src/compile/ir/operations.ts",
    "src/compile/backends/machine/layout.ts",
    "src/compile/ir/instructions.ts",
  );
  for (const [name, parts] of Object.entries({
    layout: layoutOf(operations, layout, instructions),
    dispatch: dispatchOf(operations),
  })) {
    const path = `${folder}/${name}.ts`,
      text = `// Written by scripts/operations.js.\n\n${parts.join("\n\n")}\n`;
    if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
  }
}
