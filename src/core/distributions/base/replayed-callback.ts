import type { Point, Span } from "../../kernel/index.js";
import { Callback, showPoint } from "./callback.js";
import { compiledOf } from "./compiled.js";
import { withReplays } from "./replay.js";

export const atPoint = (point: Span): string => `at x = ${showPoint(point.point(0))}`;

/** A user's function of draws, which is refused if it does not repeat. A compiled one always does. */
export class ReplayedCallback<X extends Point = number> extends Callback<X> {
  readonly #apply = withReplays(this.call, this.name, (out, points) => super.apply(out, points), atPoint);

  override apply(out: Span, points: Span): void {
    if (compiledOf(this.fn)) super.apply(out, points);
    else this.#apply(out, points);
  }
}
