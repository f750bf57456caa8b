// Draws from a built-in family whose parameters may change at every call. New parameters get one draw from the
// kernel, with no set-up. Parameters that keep coming back earn a buffer.

import QuickLRU from "quick-lru";
import { type Rule, byPosition, isRecord, obeys } from "../../../core/checks/arguments.js";
import { FINITE, LARGEST } from "../../../core/checks/rules.js";
import type { LawHandle } from "../../../core/distributions/base/declaration.js";
import { LawDistribution } from "../../../core/distributions/base/law.js";
import type { Scalar } from "../../../core/distributions/base/scalar.js";
import { checkScale, isOrdinary, scalesOf } from "../../../core/distributions/base/scales.js";
import { uniform } from "../../../core/distributions/families/uniform.js";
import { Fn, NO_PARAMETER, kernel } from "../../../core/kernel/index.js";
import { DrawBuffer, type DrawContext, NO_BUFFER, type Pairing } from "./buffer.js";
import { SHORTCUTS, SLOTS, hashOf, shortcutOf } from "./hash.js";

/** The repeats, within a context, that earn a buffer, and the draws in its first batch. */
const REPEATS = 24;
/** At least so many distributions are kept from context to context, for the sake of their tables. */
const KEPT = 128;
/** The least uniform, since the quantile at 0 may be infinite. */
const ABOVE_0 = Number.EPSILON / 2;

/** A family's function on `draw`. scripts/quick-draws.js writes one for each. */
export type QuickDraw = (params?: Record<string, unknown>, second?: unknown, third?: unknown) => number;
export type Standards = Record<"normal" | "uniform" | "exponential", DrawBuffer>;

export interface QuickDrawMakers {
  quick(family: FamilyDraws, standards: Standards): QuickDraw;
  /** The same with a look at every call's names. */
  checking(family: FamilyDraws, quick: QuickDraw): QuickDraw;
}

/** The parameters that were last seen with one hash. Once they have a buffer, they keep the slot for the rest of the context. */
export class Slot {
  a = NaN;
  b = NaN;
  c = NaN;
  serial = 0;
  repeats = 0;
  buffer = NO_BUFFER;
  /** In paired trials, another setting with the same hash. */
  next: Slot | undefined = undefined;
}

/** The stream of the uniforms whose quantiles are a family's paired draws. It follows from the name, so that a new family moves no other. */
export function streamOfUniforms(family: string): number {
  return Array.from(family).reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) % 0x7fffffff, 7);
}

/**
 * The same number, which V8 holds as an integer if it is one. A double that happened to be whole would make doubles of a trial's own
 * arrays and sums for as long as it ran. It keeps −0.
 */
const asInteger = (x: number): number => (Object.is(x | 0, x) ? x | 0 : x);

const UNUSED = /* @__PURE__ */ new Slot();

export class FamilyDraws {
  /** In paired trials, a draw that has no buffer is the quantile at the next of these. */
  #uniforms: DrawBuffer | undefined;
  /** The slot whose buffer was filled last. Most trials have one setting of a family, and then need no hash. */
  recent = UNUSED;
  /** The slots with buffers, by `shortcutOf`. For whole parameters that is quicker than their hash. */
  readonly shortcuts: Slot[] = new Array(SHORTCUTS).fill(UNUSED);
  readonly #ruleOfA: Rule;
  readonly #ruleOfB: Rule;
  readonly #ruleOfC: Rule;
  /** The places of the scales that may be too extreme for the shape. */
  readonly #scales: readonly number[];
  readonly #slots: Slot[] = new Array(SLOTS).fill(UNUSED);
  readonly #kept = new QuickLRU<string, DrawBuffer>({ maxSize: KEPT });
  readonly #values = [NO_PARAMETER, NO_PARAMETER, NO_PARAMETER];

  constructor(
    readonly context: DrawContext,
    readonly handle: LawHandle,
  ) {
    const parameters = handle.law.parameters.filter(({ onlyFor }) => !onlyFor);
    [this.#ruleOfA, this.#ruleOfB, this.#ruleOfC] = [0, 1, 2].map((i) => parameters[i]?.rule ?? FINITE);
    this.#scales = scalesOf(handle);
  }

  #bufferFor(a: number, b: number, c: number): DrawBuffer {
    const key = `${a} ${b} ${c}`;
    const buffer =
      this.#kept.get(key) ??
      new DrawBuffer(this.context, new LawDistribution(this.handle, [a, b, c, NO_PARAMETER], 0), REPEATS);
    this.#kept.set(key, buffer);
    return buffer;
  }

  slotOf(a: number, b: number, c: number): Slot {
    return this.#slots[hashOf(a, b, c)];
  }

  /** A draw for parameters that have been checked, in their declared order. */
  draw(a: number, b: number, c: number): number {
    const { design } = this.context;
    return design?.hasMore ? design.drawMember(this.handle, a, b, c) : this.drawAnew(a, b, c, true);
  }

  /**
   * The same outside a design, for a quick draw that has found nothing in a buffer. It is one function so that it is too long for V8
   * to inline, at over 460 bytes of bytecode. Otherwise it would use up a trial's room for inlining, which the quick draws need.
   */
  drawAnew(a: number, b: number, c: number, isChecked: boolean): number {
    const { context, handle } = this,
      hash = hashOf(a, b, c),
      slot = this.#slots[hash] === UNUSED ? (this.#slots[hash] = new Slot()) : this.#slots[hash];
    if (isChecked === false) {
      const isWithin = obeys(this.#ruleOfA, a) && obeys(this.#ruleOfB, b) && obeys(this.#ruleOfC, c);
      if (!isWithin || handle.law.findConflict?.(a, b, c)) this.#refuse([a, b, c]);
      if (this.#scales.length > 0 && !(isOrdinary(Math.abs(b)) && isOrdinary(c))) this.#checkScales([a, b, c]);
    }
    // Adding 0 turns −0 into 0.
    if (context.pairing !== undefined) return asInteger(this.#drawPaired(context.pairing, slot, a + 0, b + 0, c + 0));
    const isCurrent = slot.serial === context.serial;
    if (isCurrent && slot.a === a && slot.b === b && slot.c === c) {
      if (++slot.repeats === REPEATS) slot.buffer = this.#bufferFor(slot.a, slot.b, slot.c);
      if (slot.buffer !== NO_BUFFER) return asInteger(this.#drawFromBuffer(slot));
    } else if (!isCurrent || slot.buffer === NO_BUFFER) {
      slot.a = a + 0;
      slot.b = b + 0;
      slot.c = c + 0;
      slot.serial = context.serial;
      slot.repeats = 0;
      slot.buffer = NO_BUFFER;
    }
    context.check();
    return asInteger(context.lane.draw(handle, a + 0, b + 0, c + 0));
  }

  #checkScales(values: readonly number[]): void {
    const { handle } = this;
    for (const place of this.#scales) checkScale(handle.name, handle, values, place);
  }

  #refuse(values: readonly number[]): void {
    const { parameters } = this.handle.law;
    this.check(Object.fromEntries(parameters.flatMap(({ name, onlyFor }, i) => (onlyFor ? [] : [[name, values[i]]]))));
  }

  #drawFromBuffer(slot: Slot): number {
    this.recent = this.shortcuts[shortcutOf(slot.a, slot.b)] = slot;
    return slot.buffer.next();
  }

  #drawPaired(pairing: Pairing, first: Slot, a: number, b: number, c: number): number {
    const { context, handle } = this,
      { serial } = context;
    let slot: Slot | undefined = first;
    while (slot?.serial === serial && !(slot.a === a && slot.b === b && slot.c === c)) slot = slot.next;
    if (slot?.serial === serial) return this.#drawFromBuffer(slot);
    if (pairing.hasBuffer(handle.name, a, b, c)) {
      const next = first.serial === serial ? Object.assign(new Slot(), first) : undefined;
      return Object.assign(first, { a, b, c, serial, buffer: this.#bufferFor(a, b, c), next }).buffer.next();
    }
    this.#uniforms ??= new DrawBuffer(context, uniform({ min: ABOVE_0 }) as Scalar, 0, streamOfUniforms(handle.name));
    const share = this.#uniforms.next();
    handle.select(0, [a, b, c, NO_PARAMETER]);
    return Math.max(Math.min(kernel.evaluateLaw(Fn.Quantile, share), LARGEST), -LARGEST);
  }

  /** Checks named parameters in full, and returns their values in the declared order. */
  check(params: unknown = {}, second?: unknown, third?: unknown): readonly number[] {
    const { handle } = this;
    if (!isRecord(params)) throw byPosition(`draw.${handle.name}`, handle.usualNames, [params, second, third]);
    if (handle.read(params, this.#values) !== 0)
      throw new TypeError(
        `draw.${handle.name}: for a method, draw from the distribution: draw(${handle.name}({ method }))`,
      );
    this.#checkScales(this.#values);
    return this.#values;
  }

  /** A draw for named parameters. */
  drawNamed(params: unknown, second?: unknown, third?: unknown): number {
    const values = this.check(params, second, third);
    return this.draw(values[0], values[1], values[2]);
  }
}
