// What compiled functions need of the kernel, besides its typed calls.

import { OPS } from "./generated.js";
import { toHex } from "./hex.js";
import { instance } from "./instance.js";
import { laterModules, passes } from "./modules.js";
import type { Span } from "./span.js";

export { OPS };
export type Op = (typeof OPS)[number];

/** Makes `init` compile the passes too. */
export function includePassesInInit(): void {
  laterModules.add(passes);
}

/** Runs the program in a span on, and returns the offset of the instruction that stops it. */
export type Resume = (program: Span) => number;

const MOST_LINKED = 64;
/** Programs that differ only in their constants have the same module, and share its optimised code. */
const linked = /* @__PURE__ */ new Map<string, Resume | undefined>();

/** The `main` of a module that drives the passes; or nothing, on a host that compiles no new WebAssembly. */
export function linkToPasses(binary: Uint8Array<ArrayBuffer>): Resume | undefined {
  const key = toHex(binary);
  if (linked.has(key)) return linked.get(key);
  if (linked.size >= MOST_LINKED) linked.clear();
  const env = { memory: instance().exports.memory, resumeProgram: passes().resumeProgram };
  try {
    const main = new WebAssembly.Instance(new WebAssembly.Module(binary), { env }).exports.main as (
      base: number,
    ) => number;
    linked.set(key, (program) => main(program.address));
  } catch (refusal) {
    if (!WebAssembly.validate(binary)) throw refusal;
    linked.set(key, undefined);
  }
  return linked.get(key);
}
