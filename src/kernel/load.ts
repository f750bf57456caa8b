// Compiles the embedded kernel, once, when it is first needed.

import { instantiateSync } from "@assemblyscript/loader";
import { BINARY, type Exports } from "./generated.js";

let compiled: WebAssembly.Module | undefined;

function binary(): Uint8Array<ArrayBuffer> {
  const { Buffer } = globalThis as Partial<typeof globalThis>;
  if (Buffer) return Buffer.from(BINARY, "hex");
  const digit = (index: number): number => (BINARY.charCodeAt(index) + 9 * (BINARY.charCodeAt(index) >> 6)) & 15;
  const bytes = new Uint8Array(BINARY.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digit(2 * i) + digit(2 * i + 1);
  return bytes;
}

function advice(failure: unknown): string {
  if (typeof WebAssembly === "undefined") {
    return "WebAssembly is missing or turned off. Turn it on: drop --jitless in Node, or leave the browser's lockdown mode";
  }
  const message = String(failure);
  if (/Content Security|CSP|unsafe-eval|disallowed by embedder/i.test(message)) {
    return "the host blocks WebAssembly compilation. Add 'wasm-unsafe-eval' to script-src in the Content Security Policy";
  }
  if (!WebAssembly.validate(binary())) {
    return "this runtime has no WebAssembly SIMD. Use Node 20, Chrome 91, Firefox 90, Safari 16.4 or later, with SIMD on";
  }
  if (/memory/i.test(message))
    return "the kernel's memory could not be allocated. Free some, or raise the limit on address space";
  return "the host refused to compile synchronously. Call `await init()` once before the first draw";
}

function loadFailure(cause: unknown): Error {
  return new Error(`variates: ${advice(cause)}.`, { cause });
}

/** A new instance of the kernel. The loader's wrappers are left out, as they cost an array per call. */
export function instantiate(): Exports {
  try {
    compiled ??= new WebAssembly.Module(binary());
    return instantiateSync(compiled, {}).instance.exports as unknown as Exports;
  } catch (cause) {
    throw loadFailure(cause);
  }
}

export async function instantiateAsync(): Promise<Exports> {
  try {
    compiled ??= await WebAssembly.compile(binary());
    return (await WebAssembly.instantiate(compiled)).exports as unknown as Exports;
  } catch (cause) {
    throw loadFailure(cause);
  }
}
