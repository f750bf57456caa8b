// Plain draws, which the trials of a block take in turn from shared batches. New parameters of a family get one draw from the kernel,
// with no set-up, and those that keep coming back get a buffer. docs/reproducibility.md specifies which.

import { blockRows, generateRows } from "../../../core/distributions/base/source.js";
import { Lane, scoped, seedBlock } from "../../../core/kernel/index.js";
import { type DrawBuffer, LARGEST_BATCH, NO_BUFFER } from "./buffer.js";
import type { DrawContext, Start } from "./context.js";
import { type FamilyDraws, REPEATS, type Slot } from "./family-draws.js";
import type { Scheme } from "./scheme.js";

/** A distribution that is drawn from in this many trials is taken to last for the whole stream, and so may get a table. */
const LASTING_TRIALS = 16;

/** How far a buffer has come in its stream. */
interface Progress {
  readonly stream: number;
  readonly firstTrial: number;
  drawn: number;
}

export class PlainScheme implements Scheme {
  readonly #lane = new Lane();
  readonly #progress = new Map<DrawBuffer, Progress>();

  constructor(
    readonly context: DrawContext,
    { laneKey }: Start,
  ) {
    this.#lane.seed(laneKey);
  }

  beginTrial(): boolean {
    return true;
  }

  #enrol(buffer: DrawBuffer): Progress {
    const place = this.context.enrol(buffer);
    const progress = { stream: buffer.stream ?? -place, firstTrial: this.context.trials, drawn: 0 };
    this.#progress.set(buffer, progress);
    return progress;
  }

  refill(buffer: DrawBuffer): void {
    const { key, depth, trials } = this.context;
    const { source } = buffer;
    const progress = this.#progress.get(buffer) ?? this.#enrol(buffer);
    const { stream, firstTrial, drawn } = progress;
    const most = Math.min(blockRows(source.width), Math.ceil(LARGEST_BATCH / source.width));
    const count = Math.min(Math.max(drawn, buffer.least), most);
    if (buffer.values.length < count * source.width) buffer.values = new Float64Array(count * source.width);
    const isLasting = trials - firstTrial >= LASTING_TRIALS;
    scoped(() => {
      seedBlock({ key, index: stream }, drawn);
      buffer.values.set(generateRows(source, count, drawn + (isLasting ? depth : 0)).view());
    });
    progress.drawn += count;
    buffer.cursor = 0;
    buffer.limit = count | 0;
  }

  drawMember(family: FamilyDraws, slot: Slot, a: number, b: number, c: number): number {
    const { serial } = this.context;
    const isCurrent = slot.serial === serial;
    if (isCurrent && slot.a === a && slot.b === b && slot.c === c) {
      slot.repeats++;
      if (slot.repeats === REPEATS) slot.buffer = family.bufferFor(a, b, c);
      if (slot.buffer !== NO_BUFFER) return family.drawFromBuffer(slot);
    } else if (!isCurrent || slot.buffer === NO_BUFFER) {
      slot.a = a;
      slot.b = b;
      slot.c = c;
      slot.serial = serial;
      slot.repeats = 0;
      slot.buffer = NO_BUFFER;
    }
    return this.#lane.draw(family.handle, a, b, c);
  }

  drawOther(buffer: DrawBuffer): number | Float64Array {
    return buffer.nextDraw();
  }
}
