// Nelder and Mead's (1965) search, for a likelihood that has kinks or edges.

import { type Ascent, type Surface, type Vector, moved, scaled } from "./newton.js";

const MOST_MOVES = 1500;
const MOST_RESTARTS = 6;

interface Vertex {
  readonly point: Vector;
  readonly height: number;
}

/** The best vertex once all are level, or nothing better than the last if they never are. */
function settle(surface: Surface, start: Vertex, axes: readonly Vector[]): [best: Vertex, isLevel: boolean] {
  const at = (point: Vector): Vertex => ({ point, height: surface.heightAt(point) });
  const between = (from: Vector, to: Vector, share: number): Vertex => at(moved(from, moved(to, from, -1), share));
  const byHeight = (a: Vertex, b: Vertex): number => b.height - a.height || 0;
  let vertices = [start, ...axes.map((axis) => at(moved(start.point, axis)))].sort(byHeight);
  for (let move = 0; move < MOST_MOVES && !surface.isLost(vertices[0].point); move++) {
    const [best] = vertices;
    const others = vertices.slice(0, -1);
    const worst = vertices[axes.length];
    if (best.height - worst.height < 1e-6 * surface.drop) return [best, true];
    const centre = others.reduce((sum, { point }) => moved(sum, point, 1 / axes.length), scaled(best.point, 0));
    let next = between(centre, worst.point, -1);
    if (next.height > best.height) [next] = [next, between(centre, worst.point, -2)].sort(byHeight);
    const isPoor = next.height <= others[axes.length - 1].height;
    const toBeat = Math.max(next.height, worst.height);
    if (isPoor) next = between(centre, worst.point, next.height > worst.height ? -0.5 : 0.5);
    vertices =
      isPoor && next.height <= toBeat
        ? [best, ...vertices.slice(1).map(({ point }) => between(best.point, point, 0.5))]
        : [...others, next];
    vertices.sort(byHeight);
  }
  return [vertices[0], false];
}

/** A simplex can flatten against an edge, so it starts again, facing the other way, until that gains nothing. */
export function crawl(surface: Surface, point: Vector, axes: readonly Vector[]): Ascent {
  let best: Vertex = { point, height: surface.heightAt(point) };
  for (let restart = 0; restart < MOST_RESTARTS; restart++) {
    const facing = axes.map((axis) => scaled(axis, restart % 2 === 0 ? 1 : -1));
    const [found, isLevel] = settle(surface, best, facing);
    const gain = found.height - best.height;
    best = found;
    if (surface.isLost(best.point)) break;
    if (isLevel && restart > 0 && gain < 1e-4 * surface.drop) return { ...best, end: "stuck", axes };
  }
  return { ...best, end: "rising", axes };
}
