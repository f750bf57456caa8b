// The order of a stream, in constant memory.
//
// Some of the values are edges. The sketch counts the copies of each edge exactly, and the values in each gap between
// two. A gap has room for a small share of its distance, in rank, from the nearer end. So the error is one of rank,
// whatever the scale or the offset, and it shrinks to nothing in both tails. Values that find their gap full are kept
// aside, and once there are enough they become edges themselves.

import { BLOCK, type Span, copyIn, kernel, reserve, scoped } from "../../core/kernel/index.js";
import { ExactOrder, type Order, between, countSortedUpTo, quantileOf } from "./order.js";

/** The values that are kept aside. A shorter stream is exact. */
export const SPILL = 8192;
/** A gap holds at most this share of the values beyond it, and of all values. Gaps are joined up to half of that. */
const TAIL_SHARE = 1 / 32;
const WHOLE_SHARE = 1 / 256;
/** Within this many values of an end, the share falls in proportion. */
const THIN_TAIL = 8192;
/** Room is given ahead for at most this growth, and for this share of the values to come, as a tail's count is only estimated. */
const MOST_GROWTH = 16;
const SAFE_SHARE = 0.8;
/** No count of values needs more edges than this. */
const MOST_EDGES = 1 << 16;
/** The room of an edge for its own copies. */
const ENDLESS = 9007199254740991;

/** Rising edges, each with its copies and the count in the gap below it. One more gap lies above the last. */
interface Cells {
  readonly edges: Float64Array;
  readonly copies: Float64Array;
  readonly gaps: Float64Array;
}

/** Cells that are listed from the lowest up. A list is used again and again, as new arrays would cost more than filling them. */
class CellList {
  readonly #edges = new Float64Array(MOST_EDGES);
  readonly #copies = new Float64Array(MOST_EDGES);
  readonly #gaps = new Float64Array(MOST_EDGES + 1);
  #length = 0;

  /** Adds an edge, and the gap below it. One that equals the last edge is more copies of that. */
  add(gap: number, edge: number, copies: number): void {
    const last = this.#length - 1;
    if (last >= 0 && edge === this.#edges[last]) return void (this.#copies[last] += copies + gap);
    this.#gaps[this.#length] = gap;
    this.#edges[this.#length] = edge;
    this.#copies[this.#length++] = copies;
  }

  /** Ends the list with the gap above its last edge. The cells last until it is next added to. */
  endWith(gap: number): Cells {
    const length = this.#length;
    this.#gaps[length] = gap;
    this.#length = 0;
    return {
      edges: this.#edges.subarray(0, length),
      copies: this.#copies.subarray(0, length),
      gaps: this.#gaps.subarray(0, length + 1),
    };
  }
}

/** One for each step of a rebuild. */
let lists: Record<"counted" | "refined" | "thinned", CellList> | undefined;
const listFor = (step: keyof NonNullable<typeof lists>): CellList =>
  (lists ??= { counted: new CellList(), refined: new CellList(), thinned: new CellList() })[step];

const copyOf = ({ edges, copies, gaps }: Cells): Cells => ({
  edges: edges.slice(),
  copies: copies.slice(),
  gaps: gaps.slice(),
});

/** The kernel's sort is several times as quick as JavaScript's at this size. */
function sorted(values: Float64Array): Float64Array {
  return scoped(() => {
    const keys = copyIn(values);
    kernel.sortByKeys(keys, keys.blank(), reserve(2 * values.length));
    return keys.view().slice();
  });
}

/** Makes edges of sorted values. Each gap's count is shared evenly among the parts that they cut it into. */
function withEdges({ edges, copies, gaps }: Cells, values: Float64Array): Cells {
  const result = listFor("refined");
  for (let i = 0, next = 0; ; i++) {
    const isLast = i === edges.length;
    let end = isLast ? values.length : next;
    while (end < values.length && values[end] < edges[i]) end++;
    const share = gaps[i] / (end - next + 1);
    for (; next < end; next++) result.add(share, values[next], 1);
    if (isLast) return result.endWith(share);
    result.add(share, edges[i], copies[i]);
  }
}

/** The most that a gap may hold, with so many values below it and above it, once all have grown by a factor. */
function capacity(below: number, above: number, n: number, growth: number): number {
  const beyond = growth * Math.min(below, above);
  return Math.min(TAIL_SHARE * beyond * Math.min(beyond / THIN_TAIL, 1), WHOLE_SHARE * growth * n);
}

/** Drops each edge that is no atom, where the gaps on its two sides would make a small one. Infinities keep their neighbours. */
function thinned({ edges, copies, gaps }: Cells, n: number, growth: number): Cells {
  const result = listFor("thinned");
  let below = 0,
    gap = gaps[0];
  for (let i = 0; i < edges.length; i++) {
    const joined = gap + copies[i] + gaps[i + 1],
      half = capacity(below, n - below - joined, n, growth) / (2 * growth),
      isInner = i > 0 && i + 1 < edges.length && Number.isFinite(edges[i - 1] * 0 + edges[i + 1] * 0);
    if (isInner && joined <= half && copies[i] < Math.max(2, half / 8)) {
      gap = joined;
      continue;
    }
    result.add(gap, edges[i], copies[i]);
    below += gap + copies[i];
    gap = gaps[i + 1];
  }
  return result.endWith(gap);
}

/** The values in a gap are taken as evenly spread over it. */
class SketchedOrder implements Order {
  readonly #cells: Cells;
  /** The values up to each edge. */
  readonly #reached: Float64Array;
  readonly #whole: boolean;

  constructor(cells: Cells, whole: boolean) {
    const { copies, gaps } = (this.#cells = cells),
      reached = (this.#reached = new Float64Array(copies.length));
    for (let i = 0, sum = 0; i < copies.length; i++) reached[i] = sum += gaps[i] + copies[i];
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
  #cells: Cells = { edges: new Float64Array(0), copies: new Float64Array(0), gaps: new Float64Array(1) };
  /** The edges as the kernel searches them, with two infinite ones after, and the centre and scale of their guide. */
  #edges = Float64Array.of(Infinity, Infinity);
  #frame: [number, number] = [0, 1];
  /** The room that each gap and each edge was given, in turn, and what is left of it. */
  #given = Float64Array.of(0, ENDLESS);
  #rooms = this.#given.slice();
  readonly #spill = new Float64Array(SPILL);
  #spilt = 0;

  /** `total` is for values that are known to be so many draws of one distribution. Their gaps get room ahead, which saves rebuilds. */
  constructor(readonly total = 0) {}

  /** The cells with all that has been counted since they were made. */
  #current(): Cells {
    const counted = (cell: number): number => this.#given[cell] - this.#rooms[cell];
    const { edges, copies, gaps } = this.#cells,
      { length } = edges,
      list = listFor("counted");
    for (let i = 0; i < length; i++) list.add(gaps[i] + counted(2 * i), edges[i], copies[i] + counted(2 * i + 1));
    // The search always ends on an infinite edge, so the first infinities are counted there.
    const lastGap = gaps[length] + counted(2 * length),
      infinite = counted(2 * length + 1);
    if (infinite > 0) list.add(lastGap, Infinity, infinite);
    const cells = list.endWith(infinite > 0 ? 0 : lastGap);
    return withEdges(cells, sorted(this.#spill.subarray(0, this.#spilt)));
  }

  #rebuild(): void {
    const n = this.#n,
      growth = Math.max(1, Math.min((SAFE_SHARE * this.total) / n, MOST_GROWTH));
    const { edges, copies, gaps } = (this.#cells = copyOf(thinned(this.#current(), n, growth)));
    this.#edges = new Float64Array(edges.length + 2).fill(Infinity);
    this.#edges.set(edges);
    this.#frame = frameOf(new SketchedOrder(this.#cells, false), n);
    this.#given = new Float64Array(2 * this.#edges.length).fill(ENDLESS);
    this.#given[0] = this.#given[2 * edges.length] = 0;
    for (let i = 1, below = gaps[0] + copies[0]; i < edges.length; i++) {
      const gap = gaps[i],
        isBounded = Number.isFinite(edges[i - 1] * 0 + edges[i] * 0);
      this.#given[2 * i] = isBounded ? Math.max(0, Math.floor(capacity(below, n - below - gap, n, growth) - gap)) : 0;
      below += gap + copies[i];
    }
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
    return new SketchedOrder(copyOf(this.#current()), this.#whole);
  }
}
