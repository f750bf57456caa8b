/** The shorter part of the golden section. */
const SHORT = 0.3819660112501051;
const MOST_STEPS = 1600;

export interface Summit {
  x: number;
  level: number;
  /** Whether the levels around it came within the given spread. If not, it is a pole or a jump. */
  smooth: boolean;
}

/** Golden-section search for a maximum, from a point between `low` and `high` that is above both. */
export function climb(levelAt: (x: number) => number, low: number, x: number, high: number, spread: number): Summit {
  let level = levelAt(x),
    lowLevel = -Infinity,
    highLevel = -Infinity;
  for (let step = 0; step < MOST_STEPS && level < Infinity; step++) {
    if (level - Math.min(lowLevel, highLevel) < spread) return { x, level, smooth: true };
    const far = high - x > x - low ? high : low;
    let next = x + SHORT * (far - x);
    if (next === x) next = x + 0.5 * (far - x);
    if (next === x || next === far) break;
    let nextLevel = levelAt(next);
    if (nextLevel > level) [x, level, next, nextLevel] = [next, nextLevel, x, level];
    if (next < x) [low, lowLevel] = [next, nextLevel];
    else [high, highLevel] = [next, nextLevel];
  }
  return { x, level, smooth: false };
}
