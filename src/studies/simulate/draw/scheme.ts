// The ways to make a trial's draws have this in common. plain.ts, paired.ts and designed.ts each hold one.

import type { DrawBuffer } from "./buffer.js";
import type { FamilyDraws, Slot } from "./family-draws.js";

/** How draws are made: plainly, paired with those of other scenarios, or as quantiles at the points of a design. */
export interface Scheme {
  /** Readies the next trial. It returns false if no more are wanted. */
  beginTrial(): boolean;
  /** Gives an empty buffer at least one draw. */
  refill(buffer: DrawBuffer): void;
  /** A draw of a built-in family, for parameters that have been checked. `slot` is that of their hash. */
  drawMember(family: FamilyDraws, slot: Slot, a: number, b: number, c: number): number;
  /** A draw of any other distribution, which is the buffer's. */
  drawOther(buffer: DrawBuffer): number | Float64Array;
}

function refuse(): never {
  throw new Error("draw: its trial has ended; draw inside the trial, or use createDraw for a loop of your own");
}

/** The scheme of a context that has been closed. */
export const ENDED: Scheme = { beginTrial: refuse, refill: refuse, drawMember: refuse, drawOther: refuse };
