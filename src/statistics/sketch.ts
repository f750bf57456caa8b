// The order of a stream, in constant memory.
//
// Some of the values are edges. The sketch counts the copies of each edge exactly, and the values in each gap between
// two. A gap has room for a small share of its distance, in rank, from the nearer end. So the error is one of rank,
// whatever the scale or the offset, and it shrinks to nothing in both tails. Values that find their gap full are kept
// aside, and once there are enough they become edges themselves.

import { BLOCK, type Span, kernel, reserve, scoped } from "../kernel/index.js";
import { ExactOrder, type Order, between, countSortedUpTo, quantileOf } from "./order.js";

/** The values that are kept aside. A shorter stream is exact. */
const SPILL = 8192;
/** A gap holds at most this share of the values beyond it, and of all values. Gaps are joined up to half of that. */
const TAIL_SHARE = 1 / 32;
const WHOLE_SHARE = 1 / 256;
/** Within this many values of an end, the share falls in proportion. */
const THIN_TAIL = 8192;
/** No count of values needs more edges than this. */
const MOST_EDGES = 1 << 16;
/** The room of an edge for its own copies. */
const ENDLESS = 9007199254740991;

/** Rising edges, each with its copies and the count in the gap below it. One more gap lies above the last. */
interface Cells {
  readonly edges: number[];
  readonly copies: number[];
  readonly gaps: number[];
}

/** Makes edges of sorted values. Each gap's count is shared evenly among the parts that they cut it into. */
function withEdges(cells: Cells, values: Float64Array): Cells {
  const result: Cells = { edges: [], copies: [], gaps: [] };
  for (let i = 0, next = 0; i <= cells.edges.length; i++) {
    let end = next;
    while (end < values.length && !(values[end] >= cells.edges[i])) end++;
    const share = cells.gaps[i] / (end - next + 1);
    for (; next < end; next++) {
      if (values[next] === result.edges.at(-1)) {
        result.copies[result.copies.length - 1] += 1 + share;
        continue;
      }
      result.edges.push(values[next]);
      result.copies.push(1);
      result.gaps.push(share);
    }
    result.gaps.push(share);
    if (i === cells.edges.length) break;
    result.edges.push(cells.edges[i]);
    result.copies.push(cells.copies[i]);
  }
  return result;
}

/** The most that a gap may hold, with so many values below it and above it. */
function capacity(below: number, above: number, n: number): number {
  const beyond = Math.min(below, above);
  return Math.min(TAIL_SHARE * beyond * Math.min(beyond / THIN_TAIL, 1), WHOLE_SHARE * n);
}

/** Drops each edge that is no atom, where the gaps on its two sides would make a small one. Infinities keep their neighbours. */
function thinned({ edges, copies, gaps }: Cells, n: number): Cells {
  const result: Cells = { edges: [], copies: [], gaps: [] };
  let below = 0,
    gap = gaps[0];
  edges.forEach((edge, i) => {
    const joined = gap + copies[i] + gaps[i + 1],
      half = capacity(below, n - below - joined, n) / 2;
    if (joined <= half && copies[i] < Math.max(2, half / 8) && Number.isFinite(edges[i - 1] * 0 + edges[i + 1] * 0)) {
      gap = joined;
      return;
    }
    result.edges.push(edge);
    result.copies.push(copies[i]);
    result.gaps.push(gap);
    below += gap + copies[i];
    gap = gaps[i + 1];
  });
  result.gaps.push(gap);
  return result;
}

/** The values in a gap are taken as evenly spread over it. */
class SketchedOrder implements Order {
  readonly #cells: Cells;
  /** The values up to each edge. */
  readonly #reached: number[];
  readonly #whole: boolean;

  constructor(cells: Cells, whole: boolean) {
    let sum = 0;
    this.#cells = cells;
    this.#reached = cells.copies.map((copies, i) => (sum += cells.gaps[i] + copies));
    this.#whole = whole;
  }

  #valueAt(rank: number): number {
    const { edges, gaps } = this.#cells;
    const i = Math.min(countSortedUpTo(this.#reached, rank + 0.5), edges.length - 1);
    const share = (rank + 1 - (this.#reached[i - 1] ?? 0)) / (gaps[i] + 1);
    if (share >= 1 || gaps[i] === 0) return edges[i];
    const x = between(edges[i - 1], edges[i], share);
    return this.#whole ? Math.round(x) : x;
  }

  pairAt(rank: number): [number, number] {
    return [this.#valueAt(rank), this.#valueAt(rank + 1)];
  }

  countUpTo(x: number): number {
    const { edges, gaps } = this.#cells;
    const i = countSortedUpTo(edges, x);
    const [from, to] = [edges[i - 1], edges[i]];
    const share = this.#whole ? (Math.floor(x) - from) / (to - from - 1) : (x - from) / (to - from);
    return Math.round((this.#reached[i - 1] ?? 0) + (gaps[i] * share || 0));
  }

  excessOver(x: number): number {
    const { edges, copies, gaps } = this.#cells;
    let sum = 0;
    for (let i = countSortedUpTo(edges, x); i < edges.length; i++) {
      const from = Math.max(edges[i - 1], x),
        inGap = gaps[i] && (gaps[i] * (edges[i] - from)) / (edges[i] - edges[i - 1]);
      sum += copies[i] * (edges[i] - x) + (inGap && inGap * (between(from, edges[i], 0.5) - x));
    }
    return sum;
  }
}

/** The centre and the scale about which the bulk of the values is spread over many octaves. */
function frameOf(order: Order, n: number): [number, number] {
  const [low, median, high] = [0.25, 0.5, 0.75].map((p) => quantileOf(order, n, p));
  const spread = high - low;
  return spread > 1e-290 && spread < Infinity ? [Math.abs(median) < 2 * spread ? 0 : median, 1 / spread] : [0, 1];
}

/** What it holds depends on the values and their order, and not on how they came in batches. */
export class Sketch {
  #n = 0;
  #whole = true;
  #cells: Cells = { edges: [], copies: [], gaps: [0] };
  /** The edges as the kernel searches them, with two infinite ones after, and the centre and scale of their guide. */
  #edges = Float64Array.of(Infinity, Infinity);
  #frame: [number, number] = [0, 1];
  /** The room that each gap and each edge was given, in turn, and what is left of it. */
  #given = Float64Array.of(0, ENDLESS);
  #rooms = this.#given.slice();
  readonly #spill = new Float64Array(SPILL);
  #spilt = 0;

  /** The cells with all that has been counted since they were made. */
  #current(): Cells {
    const counted = (cell: number): number => this.#given[cell] - this.#rooms[cell];
    const edges = [...this.#cells.edges],
      copies = this.#cells.copies.map((before, i) => before + counted(2 * i + 1)),
      gaps = this.#cells.gaps.map((before, i) => before + counted(2 * i));
    // The search always ends on an infinite edge, so the first infinities are counted there.
    const infinite = counted(2 * edges.length + 1);
    const cells =
      infinite > 0
        ? { edges: [...edges, Infinity], copies: [...copies, infinite], gaps: [...gaps, 0] }
        : { edges, copies, gaps };
    return withEdges(cells, this.#spill.slice(0, this.#spilt).sort());
  }

  #rebuild(): void {
    const n = this.#n;
    const { edges, copies, gaps } = (this.#cells = thinned(this.#current(), n));
    this.#edges = Float64Array.from([...edges, Infinity, Infinity]);
    this.#frame = frameOf(new SketchedOrder(this.#cells, false), n);
    this.#given = new Float64Array(2 * this.#edges.length).fill(ENDLESS);
    let below = 0;
    gaps.forEach((gap, i) => {
      const bounded = Number.isFinite(edges[i - 1] * 0 + edges[i] * 0);
      this.#given[2 * i] = bounded ? Math.max(0, Math.floor(capacity(below, n - below - gap, n) - gap)) : 0;
      below += gap + copies[i];
    });
    this.#rooms = this.#given.slice();
    this.#spilt = 0;
  }

  /** Takes the values that `each` visits. The cells stay in the kernel's memory meanwhile. */
  absorb(each: (visit: (values: Span) => void) => void): void {
    scoped(() => {
      const spill = reserve(BLOCK),
        edges = reserve(MOST_EDGES),
        rooms = reserve(2 * MOST_EDGES),
        guide = kernel.reserveGuide();
      const load = (): void => {
        rooms.set(this.#rooms);
        kernel.guideEdges(guide, ...this.#frame, edges.set(this.#edges).slice(0, this.#edges.length));
      };
      const save = (): void => this.#rooms.set(rooms.slice(0, this.#rooms.length).view());
      load();
      each((values) => {
        this.#whole &&= kernel.firstOutside(values, -Infinity, Infinity, true) < 0;
        for (let rest = values; rest.count > 0;) {
          const piece = rest.slice(0, Math.min(rest.count, BLOCK - (this.#n % BLOCK)));
          const spilt = kernel.fillCells(rooms, edges, guide, ...this.#frame, spill, piece);
          if (spilt > 0) this.#spill.set(spill.slice(0, spilt).view(), this.#spilt);
          this.#spilt += spilt;
          this.#n += piece.count;
          rest = rest.slice(piece.count);
          if (this.#n % BLOCK > 0 || this.#spilt + BLOCK <= SPILL) continue;
          save();
          this.#rebuild();
          load();
        }
      });
      save();
    });
  }

  /** The order of the values so far. */
  order(): Order {
    if (this.#spilt === this.#n) return new ExactOrder(this.#spill.slice(0, this.#n));
    return new SketchedOrder(this.#current(), this.#whole);
  }
}
