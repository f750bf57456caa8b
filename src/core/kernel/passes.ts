// What compiled functions need of the kernel, besides its typed calls.

import QuickLRU from "quick-lru";
import { toHex } from "./hex.js";
import { type Instance, instance } from "./instance.js";
import { laterModules, passes } from "./modules.js";
import type { Span } from "./span.js";

/** Makes `init` compile the passes too. */
export function includePassesInInit(): void {
  laterModules.add(passes);
}

/** Runs the program in a span on, and returns the offset of the instruction that stops it. */
export type Resume = (program: Span, refill?: Refill) => number;
/** Makes the batch that holds a trial's next draw from the buffer with this index. */
export type Refill = (buffer: number, trial: number) => void;

/** Programs that differ only in their constants have the same module, and share its optimised code. */
const linked = /* @__PURE__ */ new QuickLRU<string, Resume | undefined>({ maxSize: 64 });

type Main = (base: number) => number;

/** Where the passes keep the tables that generated code reads. */
export function tablesOfPasses(): Record<"normal" | "exponential" | "powers" | "logTerms", number> {
  const { NORMAL_LAYERS, EXPONENTIAL_LAYERS, EXP_POWERS, LOG_TERMS } = passes();
  return {
    normal: NORMAL_LAYERS.value,
    exponential: EXPONENTIAL_LAYERS.value,
    powers: EXP_POWERS.value,
    logTerms: LOG_TERMS.value,
  };
}

/** What the running program does when it calls `refill`. A refill may run another program, so they nest. */
let onRefill: Refill | undefined;

/** Links a module to each instance that it is run in. */
function resumeWith(module: WebAssembly.Module): Resume {
  const mains = new WeakMap<Instance, Main>();
  function link(home: Instance): Main {
    const env = {
        ...home.exports,
        ...passes(),
        memory: home.exports.memory,
        refill: (buffer: number, trial: number) => onRefill?.(buffer, trial),
      },
      main = new WebAssembly.Instance(module, { env } as never).exports.main as Main;
    mains.set(home, main);
    return main;
  }
  link(instance());
  return (program, refill) => {
    const main = mains.get(instance()) ?? link(instance()),
      outer = onRefill;
    onRefill = refill;
    try {
      return main(program.address);
    } finally {
      onRefill = outer;
    }
  };
}

/** The `main` of a module that imports from the kernel; or nothing, on a host that compiles no new WebAssembly. */
export function linkToPasses(binary: Uint8Array<ArrayBuffer>): Resume | undefined {
  const key = toHex(binary);
  if (linked.has(key)) return linked.get(key);
  try {
    linked.set(key, resumeWith(new WebAssembly.Module(binary)));
  } catch (refusal) {
    if (!WebAssembly.validate(binary)) throw refusal;
    linked.set(key, undefined);
  }
  return linked.get(key);
}
