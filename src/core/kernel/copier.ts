// Copies blocks out of the kernel's memory.
//
// Some processors, such as AMD's Zen 4, copy a whole block slowly, and several times more slowly at one alignment of the output
// in 512. Short pieces avoid that, but cost others a tenth of a uniform's time. JavaScript cannot see an array's alignment, so
// one block is timed each way for every long array, and the rest go the quicker way.

import { BLOCK, type Span } from "./span.js";

const PIECE = 256;
/** A fill of fewer values is not worth the timing. */
const LEAST_TIMED = 8 * BLOCK;
/** The timing is repeated after so many blocks, as an interrupt may have swayed it. */
const ROUND = 1024;
const CLEAR_WIN = 0.75;

export const now = (): number => (typeof performance === "undefined" ? Date : performance).now();

/** Views of the last block that was cut up. Most fills use the same one. */
let recent: { block: Span; pieces: Float64Array[] } | undefined;

function piecesOf(block: Span): Float64Array[] {
  if (!recent?.block.isSameAs(block)) {
    const cut = (_: unknown, i: number): Float64Array => block.view().subarray(i * PIECE, (i + 1) * PIECE);
    recent = { block, pieces: Array.from({ length: Math.ceil(block.length / PIECE) }, cut) };
  }
  return recent.pieces;
}

function copyPieces(pieces: readonly Float64Array[], out: Float64Array, start: number): void {
  for (let i = 0; i < pieces.length; i++) out.set(pieces[i], start + i * PIECE);
}

type Copy = (block: Span, start: number) => void;

function timedCopy(out: Float64Array): Copy {
  let blocks = 0,
    wholeTime = 0,
    inPieces = false;
  return (block, start) => {
    const turn = block.length > BLOCK / 2 ? blocks++ % ROUND : 0;
    if (turn !== 1 && turn !== 2)
      return inPieces && turn > 0 ? copyPieces(piecesOf(block), out, start) : out.set(block.view(), start);
    const pieces = piecesOf(block),
      before = now();
    if (turn === 1) out.set(block.view(), start);
    else copyPieces(pieces, out, start);
    const time = now() - before;
    if (turn === 1) wholeTime = time;
    else inPieces = time < CLEAR_WIN * wholeTime;
  };
}

const known = /* @__PURE__ */ new WeakMap<Float64Array, Copy>();

export function copierTo(out: Float64Array): Copy {
  if (out.length < LEAST_TIMED) return (block, start) => block.copyTo(out, start);
  if (!known.has(out)) known.set(out, timedCopy(out));
  return known.get(out) as Copy;
}
