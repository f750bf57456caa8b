// Compiles each of the kernel's embedded modules, once, when it is first needed.

import { instantiateSync } from "@assemblyscript/loader";
import { fromHex } from "./hex.js";

function advice(failure: unknown, hex: string): string {
  if (typeof WebAssembly === "undefined") {
    return "WebAssembly is missing or turned off. Turn it on: drop --jitless in Node, or leave the browser's lockdown mode";
  }
  const message = String(failure);
  const onPage = "Add 'wasm-unsafe-eval' to script-src in the Content Security Policy";
  if (/Content Security|CSP|unsafe-eval/i.test(message)) return `the host blocks WebAssembly compilation. ${onPage}`;
  if (/disallowed by embedder/i.test(message))
    return `the host blocks WebAssembly compilation. ${onPage}; or on a server, import "variates/variates.wasm" as a module, and pass that to \`await init(module)\``;
  if (!WebAssembly.validate(fromHex(hex))) {
    return "this runtime has no WebAssembly SIMD. Use Node 20, Chrome 91, Firefox 90, Safari 16.4 or later, with SIMD on";
  }
  if (/memory/i.test(message))
    return "the kernel's memory could not be allocated. Free some, or raise the limit on address space";
  return "the host refused to compile synchronously. Call `await init()` once before the first draw";
}

/** A memory, or the number of pages for a new one. */
type Home = WebAssembly.Memory | number;

function importsFor(home: Home): WebAssembly.Imports {
  return { env: { memory: typeof home === "number" ? new WebAssembly.Memory({ initial: home }) : home } };
}

export class EmbeddedModule<Exports> {
  /** It may be set to the file that holds all of the modules. */
  compiled: WebAssembly.Module | undefined;

  constructor(readonly hex: string) {}

  #failure(cause: unknown): Error {
    return new Error(`variates: ${advice(cause, this.hex)}.`, { cause });
  }

  /** The loader's wrappers are left out, as they cost an array per call. */
  instantiate(home: Home): Exports {
    try {
      this.compiled ??= new WebAssembly.Module(fromHex(this.hex));
      return instantiateSync(this.compiled, importsFor(home) as never).instance.exports as Exports;
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  async instantiateAsync(home: Home): Promise<Exports> {
    try {
      this.compiled ??= await WebAssembly.compile(fromHex(this.hex));
      return (await WebAssembly.instantiate(this.compiled, importsFor(home))).exports as Exports;
    } catch (cause) {
      throw this.#failure(cause);
    }
  }
}
