// Where a curve that is known at a few points rises through 0.
//
// Between two points the curve is not known, but it is bounded if it bends one way. A convex curve lies under its chord, and over
// each neighbouring chord drawn on; a concave one the other way round. So it crosses between where those lines do. If the neighbours
// disagree on the bend, it may cross wherever any of the three does.

export type Point = readonly [x: number, y: number];
type Range = [low: number, high: number];

const HALVINGS = 60;

const clamp = (x: number, [low, high]: Range): number => Math.min(Math.max(x, low), high);

/** Where the line through two points is 0. One that does not rise never gets there from `anchor`, on the side on which it is sought. */
function zeroOfLine([x, y]: Point, [otherX, otherY]: Point): number {
  const slope = (otherY - y) / (otherX - x);
  if (slope > 0) return x - y / slope;
  return y === 0 ? x : -y * Infinity;
}

function finiteAt(points: readonly Point[], index: number): Point | undefined {
  return Number.isFinite(points[index]?.[1]) ? points[index] : undefined;
}

/** The range in which the curve rises through 0, between the point at `index` and the next. */
export function rangeOfZero(points: readonly Point[], index: number): Range {
  const step: Range = [points[index][0], points[index + 1][0]];
  const [before, left, right, after] = [-1, 0, 1, 2].map((offset) => finiteAt(points, index + offset));
  if (!left || !right || (!before && !after)) return step;
  const chord = clamp(zeroOfLine(left, right), step);
  const fromLeft = before && clamp(zeroOfLine(left, before), step) - chord;
  const fromRight = after && clamp(zeroOfLine(right, after), step) - chord;
  // At an end of the values, nothing shows that the bend keeps its direction.
  const [one, other] = [fromLeft ?? -(fromRight as number), fromRight ?? -(fromLeft as number)];
  const offsets = one * other > 0 ? [0, Math.abs(one) < Math.abs(other) ? one : other] : [one, other];
  return [clamp(chord + Math.min(0, ...offsets), step), clamp(chord + Math.max(0, ...offsets), step)];
}

/** Lagrange's polynomial through some points. */
function polynomialAt(points: readonly Point[], x: number): number {
  const terms = points.map(([own, y]) =>
    points.reduce((term, [other]) => (other === own ? term : (term * (x - other)) / (own - other)), y),
  );
  return terms.reduce((sum, term) => sum + term);
}

/** The best guess within that range: where the cubic through the nearest points is 0. */
export function zeroOf(points: readonly Point[], index: number): number {
  const near = [-1, 0, 1, 2].flatMap((offset) => (finiteAt(points, index + offset) ? [points[index + offset]] : []));
  let [low, high] = rangeOfZero(points, index);
  const exact = near.find(([x, y]) => y === 0 && x >= low && x <= high);
  if (exact) return exact[0];
  if (!finiteAt(points, index) || !finiteAt(points, index + 1)) return low / 2 + high / 2;
  for (let i = 0; i < HALVINGS; i++) {
    const middle = low / 2 + high / 2;
    if (polynomialAt(near, middle) < 0) low = middle;
    else high = middle;
  }
  return high;
}
