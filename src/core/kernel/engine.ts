// The engine that every sampler in the kernel draws from.

import { instance } from "./instance.js";
import { Span, scoped } from "./span.js";

/** Where a stream is: a generator's key, and the stream's number under it. */
export interface StreamId {
  readonly key: Int32Array;
  readonly index: number;
}

/** Keys are never changed, so the same array needs no second copy. */
export function useKey(key: Int32Array): void {
  const home = instance();
  if (key === home.key) return;
  for (let i = 0; i < 8; i++) home.i32[home.engine.keyIndex + i] = key[i];
  home.key = key;
}

/** Seeds the engine for the block of a stream that starts at draw `start`. */
export function seedBlock({ key, index }: StreamId, start: number): void {
  useKey(key);
  instance().exports.seedBlock(index, start);
}

/** Seeds the engine for a generator's single draw number `index`, under the key in use. */
export function seedDraw(index: number): void {
  instance().exports.seedDraw(index);
}

/** Seeds the engine for draws that a set-up looks at, which are the same whatever the user's seed. */
export function seedPilot(block = 0): void {
  seedBlock({ key: new Int32Array(8), index: 0 }, block);
}

/** A scope for a user's code in the middle of a block. That code may draw too, so the engine is put back. */
export function keepingEngine<T>(job: () => T): T {
  return scoped(() => {
    const home = instance(),
      engine = new Span(home.f64, home.engine.address, home.engine.length),
      saved = engine.clone();
    const result = job();
    engine.set(saved);
    return result;
  });
}
