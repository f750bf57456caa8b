// Draws from a built-in family whose parameters may change at every call. New parameters get one draw from the
// kernel, with no set-up. Parameters that keep coming back earn a buffer.

import { byPosition, isRecord } from "../../checks/arguments.js";
import type { LawHandle } from "../../distributions/base/declaration.js";
import { LawDistribution } from "../../distributions/base/law.js";
import { type DrawContext, DrawBuffer } from "./buffer.js";
import { NO_PARAMETER } from "../../kernel/index.js";

/** The repeats, within a context, that earn a buffer, and the draws in its first batch. */
const REPEATS = 24;
/** Parameters are remembered in this many slots, by their hash. */
const SLOT_BITS = 7;
/** So many distributions are kept from context to context, for the sake of their tables. */
const MOST_KEPT = 256;

const mixed = /* @__PURE__ */ new Float32Array(1);
const mixedBits = /* @__PURE__ */ new Int32Array(mixed.buffer);

/** The parameters that were last seen with one hash. */
class Slot {
  a = NaN;
  b = NaN;
  c = NaN;
  serial = 0;
  repeats = 0;
  buffer: DrawBuffer | undefined = undefined;
}

export class FamilyDraws {
  /** The slot that was last drawn from in batches. */
  recent = new Slot();
  readonly #slots: (Slot | undefined)[] = new Array(1 << SLOT_BITS).fill(undefined);
  readonly #kept = new Map<string, DrawBuffer>();
  readonly #values = [NO_PARAMETER, NO_PARAMETER, NO_PARAMETER];

  constructor(
    readonly context: DrawContext,
    readonly handle: LawHandle,
  ) {}

  #bufferFor(a: number, b: number, c: number): DrawBuffer {
    const key = `${a} ${b} ${c}`;
    if (this.#kept.size >= MOST_KEPT) this.#kept.clear();
    const buffer =
      this.#kept.get(key) ??
      new DrawBuffer(this.context, new LawDistribution(this.handle, [a, b, c, NO_PARAMETER], 0), REPEATS);
    this.#kept.set(key, buffer);
    return buffer;
  }

  /** A draw for parameters that have been checked, in their declared order. */
  draw(a: number, b: number, c: number): number {
    const { context } = this;
    if (context.design?.hasMore) return context.design.drawMember(this.handle, a, b, c);
    mixed[0] = a + 1.618033988749895 * b + 2.414213562373095 * c;
    const slot = (this.#slots[Math.imul(mixedBits[0], 0x9e3779b1) >>> (32 - SLOT_BITS)] ??= new Slot());
    const isCurrent = slot.serial === context.serial;
    if (isCurrent && slot.a === a && slot.b === b && slot.c === c) {
      if (++slot.repeats === REPEATS) slot.buffer = this.#bufferFor(a, b, c);
      if (slot.buffer) return ((this.recent = slot), slot.buffer.next());
    } else if (!isCurrent || !slot.buffer) {
      slot.a = a;
      slot.b = b;
      slot.c = c;
      slot.serial = context.serial;
      slot.repeats = 0;
      slot.buffer = undefined;
    }
    context.check();
    context.lane.takeUp();
    return this.handle.draw(a, b, c);
  }

  /** Checks named parameters in full, and returns their values in the declared order. */
  check(params: unknown = {}, second?: unknown, third?: unknown): readonly number[] {
    const { handle } = this;
    if (!isRecord(params)) throw byPosition(`draw.${handle.name}`, handle.usualNames, [params, second, third]);
    if (handle.read(params, this.#values) !== 0)
      throw new TypeError(
        `draw.${handle.name}: for a method, draw from the distribution: draw(${handle.name}({ method }))`,
      );
    return this.#values;
  }

  /** A draw for named parameters. */
  drawNamed(params: unknown, second?: unknown, third?: unknown): number {
    const values = this.check(params, second, third);
    return this.draw(values[0], values[1], values[2]);
  }
}
