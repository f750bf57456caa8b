// Formulas such as (1 − cos x) / x² lose their digits towards a point, long before their mass is negligible.
// There the density is continued, as a power of the distance, from where it is still sound.

import { log } from "../../kernel/index.js";
import { type Domain, ulp } from "./domain.js";
import type { Density } from "./survey.js";

/** The continuation starts where the noise in the log density has grown to between these. A failure is sudden. */
const NOISY = 1e-6;
const BROKEN = 1e-3;
/** Third differences over steps of this share of the distance hold nothing but noise. */
const STEP = 5e-4;
const NEAREST = 1e-30;

/** The density from `anchor` to `anchor + reach`. */
interface Patch {
  readonly anchor: number;
  readonly reach: number;
  readonly level: number;
  readonly power: number;
}

/** The rounding noise in the levels at sixteen points from x on. */
export function noiseAt(density: Density, x: number, step: number): number {
  const levels = Array.from({ length: 16 }, (_, k) => density.logAt(x + k * step));
  const differences = levels
    .slice(3)
    .map((level, k) => Math.abs(level - levels[k] - 3 * (levels[k + 2] - levels[k + 1])));
  return Math.max(...differences) / 4;
}

function patchTowards(density: Density, anchor: number, start: number): Patch | undefined {
  let sound = 0;
  for (let reach = start; Math.abs(reach) > Math.max(NEAREST, 1e4 * ulp(anchor)); reach /= 2) {
    const noise = noiseAt(density, anchor + reach, STEP * reach);
    if (noise > NOISY && noise < BROKEN && sound >= 2) {
      const [level, outer] = [2, 4].map((times) => density.logAt(anchor + times * reach));
      const power = (outer - level) / Math.LN2;
      // A finite limit must stay finite, whatever the noise makes of its power.
      return { anchor, reach: 2 * reach, level, power: Math.abs(power) < BROKEN ? 0 : power };
    }
    sound = noise <= NOISY ? sound + 1 : 0;
  }
  return undefined;
}

/** The density with its noise beside each anchor smoothed away, and how much mass that may move; or undefined if it has none. */
export function patched(density: Density, { anchors }: Domain): { density: Density; logError: number } | undefined {
  const patches = anchors.flatMap((anchor, i) =>
    [anchors[i - 1], anchors[i + 1]].flatMap((other) => {
      const start = Math.sign(other - anchor) * Math.min(Math.abs(other - anchor) / 4, 1);
      return (Number.isFinite(anchor + start) && patchTowards(density, anchor, start)) || [];
    }),
  );
  if (patches.length === 0) return undefined;
  const continued = ({ anchor, reach, level, power }: Patch, x: number): number =>
    power === 0 ? level : level + power * log((x - anchor) / reach);
  function logAt(x: number): number {
    const patch = patches.find(({ anchor, reach }) => (x - anchor) / reach >= 0 && (x - anchor) / reach < 1);
    return patch ? continued(patch, x) : density.logAt(x);
  }
  const logErrors = patches.map((patch) => {
    const x = patch.anchor + patch.reach / 2;
    return patch.level + log(Math.abs(patch.reach * (continued(patch, x) - density.logAt(x))));
  });
  return { density: { ...density, logAt }, logError: Math.max(...logErrors) };
}
