// What a `draw` keeps for a built-in family whose parameters may change at every call: their checks, and the buffers of the settings that
// its scheme has chosen.

import QuickLRU from "quick-lru";
import { type Rule, byPosition, isRecord, obeys } from "../../../core/checks/arguments.js";
import { FINITE } from "../../../core/checks/rules.js";
import type { LawHandle } from "../../../core/distributions/base/declaration.js";
import { LawDistribution } from "../../../core/distributions/base/law.js";
import type { Scalar } from "../../../core/distributions/base/scalar.js";
import { checkScale, isOrdinary } from "../../../core/distributions/base/scales.js";
import { uniform } from "../../../core/distributions/families/uniform.js";
import { NO_PARAMETER } from "../../../core/kernel/index.js";
import { DrawBuffer, NO_BUFFER } from "./buffer.js";
import type { DrawContext } from "./context.js";
import { SHORTCUTS, SLOTS, hashOf, shortcutOf } from "./hash.js";

/** The repeats, within a context, after which plain draws of a setting get a buffer, and the draws in its first batch. */
export const REPEATS = 24;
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

const UNUSED = /* @__PURE__ */ new Slot();

export class FamilyDraws {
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
    this.#scales = handle.scales;
  }

  /** The uniforms whose quantiles are the family's paired draws. */
  get uniforms(): DrawBuffer {
    this.#uniforms ??= new DrawBuffer(
      this.context,
      uniform({ min: ABOVE_0 }) as Scalar,
      0,
      streamOfUniforms(this.handle.name),
    );
    return this.#uniforms;
  }

  bufferFor(a: number, b: number, c: number): DrawBuffer {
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

  /** The next draw of a slot's buffer, which quick draws then find at once. */
  drawFromBuffer(slot: Slot): number {
    this.recent = slot;
    this.shortcuts[shortcutOf(slot.a, slot.b)] = slot;
    return slot.buffer.next();
  }

  /** A draw for parameters that have been checked, in their declared order. */
  draw(a: number, b: number, c: number): number {
    return this.drawAnew(a, b, c, true);
  }

  /**
   * The same for a quick draw that has found nothing in a buffer. It is one function so that it is too long for V8 to inline, at over
   * 460 bytes of bytecode. Otherwise it would use up a trial's room for inlining, which the quick draws need.
   */
  drawAnew(a: number, b: number, c: number, isChecked: boolean): number {
    const { law } = this.handle;
    if (isChecked === false) {
      const isWithin = obeys(this.#ruleOfA, a) && obeys(this.#ruleOfB, b) && obeys(this.#ruleOfC, c);
      if (!isWithin || law.findConflict?.(a, b, c)) {
        // The full check throws, and its message names the parameter.
        const values = [a, b, c];
        const named = law.parameters.flatMap(({ name, onlyFor }, i) => (onlyFor ? [] : [[name, values[i]]]));
        this.check(Object.fromEntries(named));
      }
      if (this.#scales.length > 0 && !(isOrdinary(Math.abs(b)) && isOrdinary(c))) this.#checkScales([a, b, c]);
    }
    const hash = hashOf(a, b, c);
    if (this.#slots[hash] === UNUSED) this.#slots[hash] = new Slot();
    // Adding 0 turns −0 into 0.
    const x = this.context.scheme.drawMember(this, this.#slots[hash], a + 0, b + 0, c + 0);
    // V8 then holds a whole number as an integer. As a double, it would make doubles of a trial's own arrays and sums from then on.
    return Object.is(x | 0, x) ? x | 0 : x;
  }

  #checkScales(values: readonly number[]): void {
    const { handle } = this;
    for (const place of this.#scales) checkScale(handle.name, handle, values, place);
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
