// Formulas lose their digits long before their mass is negligible: (1 − cos x) / x² towards a point, and lnΓ(x) − lnΓ(x + 3) far out.
// There the density is continued, as a power of the distance, from where it is still sound.

import { log } from "../../kernel/index.js";
import type { Density } from "./density.js";
import { type Domain, FARTHEST, ulp } from "./domain.js";

/** The continuation starts where the noise in the log density has grown to between these. A failure is sudden. */
const NOISY = 1e-6;
const BROKEN = 1e-3;
/** Third differences over steps of this share of the distance hold nothing but noise. */
const STEP = 5e-4;
const NEAREST = 1e-30;

/** A heavy tail has much of its mass far out, so it is continued sooner. */
const NOISY_IN_TAIL = 3e-8;
/** Powers from neighbouring octaves of a tail agree to this much if it is a power law. */
const SAME_POWER = 1e-3;

/** The density at the distances from `anchor` that are `from` to `to` times `reach`. */
interface Patch {
  readonly anchor: number;
  readonly reach: number;
  readonly from: number;
  readonly to: number;
  /** At the distance `reach`. */
  readonly level: number;
  readonly power: number;
}

/** A density with its noise smoothed away, and the log of how much mass that may move. */
interface Mended {
  readonly density: Density;
  readonly logError: number;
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
      return { anchor, reach: 2 * reach, from: 0, to: 1, level, power: Math.abs(power) < BROKEN ? 0 : power };
    }
    sound = noise <= NOISY ? sound + 1 : 0;
  }
  return undefined;
}

/** The same in the tail from `start` to `end`, as a power of x. Noise counts only where the density is such a power before it. */
function patchOfTail(density: Density, start: number, end: number): Patch | undefined {
  const farthest = Math.min(Math.abs(end), FARTHEST) / 4;
  for (let reach = 16 * Math.sign(end) * Math.max(Math.abs(start), 1); Math.abs(reach) < farthest; reach *= 2) {
    const noise = noiseAt(density, 2 * reach, 2 * STEP * reach);
    if (!(noise > NOISY_IN_TAIL && noise < BROKEN)) continue;
    const [level, nearer, nearest] = [1, 4, 16].map((times) => density.logAt(reach / times)),
      [power, before] = [level - nearer, nearer - nearest].map((rise) => rise / (2 * Math.LN2));
    if (Math.abs(power - before) < SAME_POWER) return { anchor: 0, reach, from: 1, to: Infinity, level, power };
  }
  return undefined;
}

function withPatches(density: Density, patches: readonly Patch[]): Mended {
  const continued = ({ anchor, reach, level, power }: Patch, x: number): number =>
    power === 0 ? level : level + power * log((x - anchor) / reach);
  function logAt(x: number): number {
    const patch = patches.find(
      ({ anchor, reach, from, to }) => (x - anchor) / reach >= from && (x - anchor) / reach < to,
    );
    return patch ? continued(patch, x) : density.logAt(x);
  }
  const logErrors = patches.map((patch) => {
    const x = patch.anchor + patch.reach * (patch.from === 0 ? 0.5 : 2);
    return patch.level + log(Math.abs(patch.reach * (continued(patch, x) - density.logAt(x))));
  });
  return { density: { ...density, logAt }, logError: Math.max(...logErrors) };
}

function patchesAtAnchors(density: Density, { anchors }: Domain): Patch[] {
  return anchors.flatMap((anchor, i) =>
    [anchors[i - 1], anchors[i + 1]].flatMap((other) => {
      const start = Math.sign(other - anchor) * Math.min(Math.abs(other - anchor) / 4, 1);
      return (Number.isFinite(anchor + start) && patchTowards(density, anchor, start)) || [];
    }),
  );
}

/** The ways to mend a density that may help: beside each anchor, and then in its far tails too. */
export function* mendings(density: Density, domain: Domain): Generator<Mended> {
  const near = patchesAtAnchors(density, domain);
  if (near.length > 0) yield withPatches(density, near);
  const far = [domain.anchors.slice(0, 2).reverse(), domain.anchors.slice(-2)].flatMap(
    ([start, end]) => patchOfTail(density, start, end) ?? [],
  );
  if (far.length > 0) yield withPatches(density, [...far, ...near]);
}
