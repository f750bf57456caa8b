// The von Mises. Its data are angles, and those that differ by whole turns are the same.

import { Fn, type Span, kernel, scoped } from "../../../core/kernel/index.js";
import type { Recipe } from "../plan.js";
import type { Sample } from "../sample.js";

export const TURN = 2 * Math.PI;

/** Replaces angles by the same ones within half a turn of a centre. */
export function wrapAbout(angles: Span, centre: number): void {
  kernel.standardiseEach(angles, centre, TURN);
  kernel.wrapTurns(angles);
  kernel.affine(angles, TURN, centre);
}

/** Replaces angles by the sines of their distances from a centre, and reserves 1 − cos of those. Half angles keep small ones exact. */
function sinesAndVersines(angles: Span, centre: number): [Span, Span] {
  const cosines = angles.blank();
  kernel.standardiseEach(angles, centre, 2 * TURN);
  kernel.wrapTurns(angles);
  kernel.sineCosineEach(angles, cosines);
  const versines = angles.clone();
  kernel.squareEach(versines);
  kernel.multiplyEach(angles, cosines);
  for (const halves of [angles, versines]) kernel.affine(halves, 2, 0);
  return [angles, versines];
}

const meansAbout = (sample: Sample, centre: number): number[] =>
  sample.sumsOf((block) => sinesAndVersines(block, centre)).map((sum) => sum / sample.size);

function sineAndVersine(angle: number): number[] {
  return scoped(() => sinesAndVersines(kernel.steps(1, angle), 0).map((span) => span.at(0)));
}

/** The angle of a point. Each step turns by the sine of what is left, which cubes the error. */
function directionOf(x: number, y: number): number {
  const length = Math.sqrt(x * x + y * y) || 1;
  let angle = x < 0 ? (y < 0 ? -Math.PI : Math.PI) : 0;
  for (let step = 0; step < 6; step++) {
    const [sine, versine] = sineAndVersine(angle);
    angle += (y * (1 - versine) - x * sine) / length;
  }
  return angle;
}

export const vonMises: Recipe = {
  refusal: (_, isCensored) => isCensored && "an angle has no order, so it cannot be censored",
  plan({ all }) {
    const [sine, versine] = meansAbout(all, all.mean);
    const direction = all.mean + directionOf(1 - versine, sine);
    const [, spread] = meansAbout(all, direction);
    const length = Math.max(1 - spread, 1e-9);
    // Banerjee and others (2005).
    const kappa = (length * (2 - length * length)) / (spread * (1 + length));
    return {
      starts: [{ mean: direction, kappa }],
      limits: [{ held: { kappa: 0, mean: direction }, says: "kappa is 0, where every angle is as likely" }],
      units: { mean: Math.min(1, 1 / Math.sqrt(kappa)) },
      shortcut(at, member) {
        const [, offset] = sineAndVersine(at.mean - direction);
        return all.size * (member.evaluate(Fn.LogPdf, at.mean) - at.kappa * (spread + (1 - spread) * offset));
      },
    };
  },
};
