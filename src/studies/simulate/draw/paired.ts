// The draws of a trial that is paired with those of other scenarios. A pairing fills the buffers, and says which settings of a family
// have one. Every other draw of a family is the quantile at the next of its uniforms.

import { LARGEST } from "../../../core/checks/rules.js";
import { Fn, NO_PARAMETER, kernel } from "../../../core/kernel/index.js";
import type { DrawBuffer } from "./buffer.js";
import type { DrawContext } from "./context.js";
import { type FamilyDraws, Slot } from "./family-draws.js";
import type { Scheme } from "./scheme.js";

/** Hands out draws in such a way that a trial's do not depend on what earlier trials drew. src/studies/compare has it. */
export interface Pairing {
  /** Readies trial number `context.trials`. It returns false if no more are wanted. */
  beginTrial(context: DrawContext): boolean;
  refill(buffer: DrawBuffer): void;
  /** Whether these parameters draw from a buffer of their own. The others each take a uniform of their family's. */
  hasBuffer(family: string, a: number, b: number, c: number): boolean;
}

export class PairedScheme implements Scheme {
  constructor(
    readonly context: DrawContext,
    readonly pairing: Pairing,
  ) {}

  beginTrial(): boolean {
    return this.pairing.beginTrial(this.context);
  }

  refill(buffer: DrawBuffer): void {
    this.pairing.refill(buffer);
  }

  /** The settings that have buffers and one hash form a list, whose head is the slot that quick draws look at. */
  drawMember(family: FamilyDraws, head: Slot, a: number, b: number, c: number): number {
    const { serial } = this.context;
    const { handle } = family;
    for (let slot: Slot | undefined = head; slot?.serial === serial; slot = slot.next)
      if (slot.a === a && slot.b === b && slot.c === c) return family.drawFromBuffer(slot);
    if (this.pairing.hasBuffer(handle.name, a, b, c)) {
      const next = head.serial === serial ? Object.assign(new Slot(), head) : undefined;
      Object.assign(head, { a, b, c, serial, buffer: family.bufferFor(a, b, c), next });
      return head.buffer.next();
    }
    const share = family.uniforms.next();
    handle.select(0, [a, b, c, NO_PARAMETER]);
    return Math.max(Math.min(kernel.evaluateLaw(Fn.Quantile, share), LARGEST), -LARGEST);
  }

  drawOther(buffer: DrawBuffer): number | Float64Array {
    return buffer.nextDraw();
  }
}
