// What compiled functions need of the kernel, besides its typed calls.

import { toHex } from "./hex.js";
import { type Instance, instance } from "./instance.js";
import { laterModules, passes } from "./modules.js";
import type { Span } from "./span.js";

/** Makes `init` compile the passes too. */
export function includePassesInInit(): void {
  laterModules.add(passes);
}

/** Runs the program in a span on, and returns the offset of the instruction that stops it. */
export type Resume = (program: Span) => number;

const MOST_LINKED = 64;
/** Programs that differ only in their constants have the same module, and share its optimised code. */
const linked = /* @__PURE__ */ new Map<string, Resume | undefined>();

type Main = (base: number) => number;

/** Links a module to each instance that it is run in. */
function resumeWith(module: WebAssembly.Module): Resume {
  const mains = new WeakMap<Instance, Main>();
  function link(home: Instance): Main {
    const env = { memory: home.exports.memory, resumeProgram: passes().resumeProgram },
      main = new WebAssembly.Instance(module, { env }).exports.main as Main;
    mains.set(home, main);
    return main;
  }
  link(instance());
  return (program) => (mains.get(instance()) ?? link(instance()))(program.address);
}

/** The `main` of a module that drives the passes; or nothing, on a host that compiles no new WebAssembly. */
export function linkToPasses(binary: Uint8Array<ArrayBuffer>): Resume | undefined {
  const key = toHex(binary);
  if (linked.has(key)) return linked.get(key);
  if (linked.size >= MOST_LINKED) linked.clear();
  try {
    linked.set(key, resumeWith(new WebAssembly.Module(binary)));
  } catch (refusal) {
    if (!WebAssembly.validate(binary)) throw refusal;
    linked.set(key, undefined);
  }
  return linked.get(key);
}
