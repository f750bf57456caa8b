// Ziggurats for the normal and the exponential (Marsaglia and Tsang, 2000).
//
// Layer i spans [0, edge[i]) and is wholly under the density left of edge[i + 1]. Layer 0 is the
// base, whose overhang stands for the tail. A word's low bits pick the layer, its top bits the point.

import { WORDS, at, bytes, inEights, put } from "../layout";
import { EXPONENTIAL_AREA, EXPONENTIAL_EDGE, LAYERS, NORMAL_AREA, NORMAL_EDGE } from "../math/coefficients";
import { BELOW_ONE, TWO_BITS, firsts, mantissa, mul, openUnit, seconds, spread } from "../math/lanes";
import { exp, log } from "../math/scalar";
import { fourBits, listMisses, missAt, noteMisses } from "../misses";
import { completeLanes, nextUniform, nextWord, runLanes } from "./engine";

const TABLE_BYTES = (LAYERS + 2) * 8;
export const NORMAL_EDGES = memory.data(TABLE_BYTES, 16);
const NORMAL_HEIGHTS = memory.data(TABLE_BYTES, 16);
export const EXPONENTIAL_EDGES = memory.data(TABLE_BYTES, 16);
const EXPONENTIAL_HEIGHTS = memory.data(TABLE_BYTES, 16);

function stackLayers(edges: usize, heights: usize, edge: f64, area: f64, isNormal: bool): void {
  let height = exp(isNormal ? -0.5 * edge * edge : -edge);
  put(edges, 0, area / height);
  for (let layer = 1; layer < LAYERS; layer++) {
    put(edges, layer, edge);
    put(heights, layer, height);
    height += area / edge;
    edge = isNormal ? sqrt(-2 * log(height)) : -log(height);
  }
  put(heights, LAYERS, 1);
}

stackLayers(NORMAL_EDGES, NORMAL_HEIGHTS, NORMAL_EDGE, NORMAL_AREA, true);
stackLayers(EXPONENTIAL_EDGES, EXPONENTIAL_HEIGHTS, EXPONENTIAL_EDGE, EXPONENTIAL_AREA, false);


@inline function layerOf(word: u64): i32 {
  return (<i32>word) & (LAYERS - 1);
}


@inline function heightIn(heights: usize, layer: i32): f64 {
  const bottom = at(heights, layer);
  return bottom + nextUniform() * (at(heights, layer + 1) - bottom);
}

/** The normal that starts with `word`. Repairs and single draws share it, so they read a word alike. */
export function normalFrom(word: u64): f64 {
  while (true) {
    const layer = layerOf(word);
    const x = (mantissa(word, TWO_BITS) - 3) * at(NORMAL_EDGES, layer);
    if (abs(x) < at(NORMAL_EDGES, layer + 1)) return x;
    if (layer == 0) return copysign(normalTail(), x);
    if (heightIn(NORMAL_HEIGHTS, layer) < exp(-0.5 * x * x)) return x;
    word = nextWord();
  }
}

/** Marsaglia (1964). */
function normalTail(): f64 {
  while (true) {
    const excess = nextExponential() / NORMAL_EDGE;
    if (2 * nextExponential() > excess * excess) return NORMAL_EDGE + excess;
  }
}

export function exponentialFrom(word: u64): f64 {
  // The tail is the whole distribution again, shifted, so it has no end.
  let shift = 0.0;
  while (true) {
    const layer = layerOf(word);
    const x = openUnit(word) * at(EXPONENTIAL_EDGES, layer);
    if (x < at(EXPONENTIAL_EDGES, layer + 1)) return shift + x;
    if (layer == 0) shift += EXPONENTIAL_EDGE;
    else if (heightIn(EXPONENTIAL_HEIGHTS, layer) < exp(-x)) return shift + x;
    word = nextWord();
  }
}

export function nextNormal(): f64 {
  return normalFrom(nextWord());
}

/** Never 0, so its logarithm is finite. */
export function nextExponential(): f64 {
  return exponentialFrom(nextWord());
}

/** A layer's own edge and the next one's. */
@inline function edgePair(word: u32, isNormal: bool): v128 {
  const offset = bytes(layerOf(word));
  return isNormal ? v128.load(offset, NORMAL_EDGES) : v128.load(offset, EXPONENTIAL_EDGES);
}

/** Stores two words at `offset` for repairs, and their candidates, and returns which of them missed. */
@inline export function tryPair(out: usize, offset: usize, words: v128, base: v128, shift: v128, isNormal: bool): v128 {
  v128.store(offset, words, WORDS);
  const first = edgePair(load<u32>(offset, WORDS), isNormal);
  const second = edgePair(load<u32>(offset, WORDS + 8), isNormal);
  const x = mul(spread(words, base, shift), firsts(first, second));
  v128.store(out + offset, x);
  return f64x2.ge(isNormal ? f64x2.abs(x) : x, seconds(first, second));
}


@inline function tryFour(
  out: usize,
  offset: usize,
  low: v128,
  high: v128,
  base: v128,
  shift: v128,
  isNormal: bool,
): i32 {
  return fourBits(
    tryPair(out, offset, low, base, shift, isNormal),
    tryPair(out, offset + 16, high, base, shift, isNormal),
  );
}


@unmanaged class Normals {

  @inline take(out: usize, offset: usize, low: v128, high: v128, base: v128, shift: v128, notes: i32): i32 {
    return noteMisses(notes, offset, tryFour(out, offset, low, high, base, shift, true));
  }
}


@unmanaged class Exponentials {

  @inline take(out: usize, offset: usize, low: v128, high: v128, base: v128, shift: v128, notes: i32): i32 {
    return noteMisses(notes, offset, tryFour(out, offset, low, high, base, shift, false));
  }
}

/** The count is rounded up to eights, which fixes how many words a block takes, and so is part of the stream. */
@inline function fillLayers(out: usize, count: i32, isNormal: bool): void {
  completeLanes();
  const notes = isNormal
    ? runLanes<Normals>(out, inEights(count), 2, 3)
    : runLanes<Exponentials>(out, inEights(count), 1, BELOW_ONE);
  for (let i = 0, misses = listMisses(notes); i < misses; i++) {
    const word = load<u64>(WORDS + missAt(i));
    store<f64>(out + missAt(i), isNormal ? normalFrom(word) : exponentialFrom(word));
  }
}

export function fillNormal(out: usize, count: i32): void {
  fillLayers(out, count, true);
}

export function fillExponential(out: usize, count: i32): void {
  fillLayers(out, count, false);
}
