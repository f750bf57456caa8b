// Five SFC64 generators (Doty-Humphrey, PractRand), seeded afresh for each block. Four run in
// vector lanes and fill arrays. The fifth, the scalar lane, serves repairs and single draws.
//
// A block's state is four hashes, computed in pairs, of which a short call reads only one pair. That of words a and b is computed
// when it is first read. That of word c and the scalar lane is computed at once, as a test in `nextWord` would slow every draw.

import { bytes, putWord, wordAt } from "../layout";
import { BELOW_ONE, both, inRegister, openUnit, spread } from "../math/lanes";
import { threefry, threefryPair } from "./threefry";

/** The key under which blocks are seeded. */
export const KEY = memory.data(32, 16);
export const ENGINE_BYTES = 208;
/** The whole state, so that it can be saved around a user's function or moved between instances. */
export const ENGINE = memory.data(ENGINE_BYTES, 16);

// Words a, b and c of the four vector lanes, then the scalar lane, then the vector lanes' counter.
const A = ENGINE;
const B = ENGINE + 32;
const C = ENGINE + 64;
const SCALAR = ENGINE + 96;
const COUNTER = ENGINE + 128;
// Then what the hashes are of: the key, the block, the stream and the domain. Last is a bit for each `Task` still to do.
const SEED_KEY = ENGINE + 144;
const SEED = ENGINE + 176;
const PENDING = ENGINE + 200;

const enum Task {
  HashAAndB = 1,
  HashCAndScalar = 2,
  /** The step whose words `fillFirstWords` has given. */
  FirstStep = 4,
}

/** The last word of the hash's counter keeps the uses of one key apart. */
const STREAM_DOMAIN: u64 = 0;
const DRAW_DOMAIN: u64 = 1;

function seedLanes(index: f64, stream: f64, domain: u64): void {
  v128.store(SEED_KEY, v128.load(KEY));
  v128.store(SEED_KEY, v128.load(KEY, 16), 16);
  putWord(SEED, 0, <i64>index);
  putWord(SEED, 1, <i64>stream);
  putWord(SEED, 2, domain);
  store<i32>(PENDING, Task.HashAAndB | Task.HashCAndScalar);
  v128.store(COUNTER, i64x2.splat(1));
}

/** Whether a task was still to do. The caller then does it. */
@inline function takeTask(task: Task): bool {
  const pending = load<i32>(PENDING);
  store<i32>(PENDING, pending & ~task);
  return (pending & task) != 0;
}

/** Hashes two of the four parts of the state, from number `first` on. */
@inline function hashParts(first: i32): void {
  threefryPair(ENGINE + first * 32, SEED_KEY, wordAt(SEED, 0), first, wordAt(SEED, 1), wordAt(SEED, 2));
}

/** `seedBlock` without the scalar lane, which an alias table never reads, and `fillIntegers` seeds if it needs it. */
export function seedPicks(stream: f64, block: f64): void {
  seedLanes(block, stream, STREAM_DOMAIN);
}

export function seedScalarLane(): void {
  if (takeTask(Task.HashCAndScalar)) hashParts(2);
}

export function seedBlock(stream: f64, block: f64): void {
  seedPicks(stream, block);
  seedScalarLane();
}

/** Seeds the scalar lane alone, for a generator's single draw number `index`. */
export function seedScalarDraw(index: f64): void {
  threefry(SCALAR, KEY, <i64>index, 3, 0, DRAW_DOMAIN);
}

/** Seeds the vector lanes alone for such a draw. */
export function seedVectorDraw(index: f64): void {
  seedLanes(index, 0, DRAW_DOMAIN);
}

/** Seeds every lane for a single draw of a distribution that only fills arrays. */
export function seedDraw(index: f64): void {
  seedVectorDraw(index);
  seedScalarLane();
}

/** A scalar lane that is kept apart, for draws between which a user's code runs and may use the engine. */
export const OWN_LANE = memory.data(32, 16);

/** Copies a lane whose four words lie `stride` bytes apart to the scalar lane, or back. */
@inline export function moveLane(lane: usize, stride: usize, back: bool): void {
  for (let word: usize = 0; word < 4; word++) {
    if (back) store<u64>(lane + word * stride, load<u64>(SCALAR + word * 8));
    else store<u64>(SCALAR + word * 8, load<u64>(lane + word * stride));
  }
}

export function nextWord(): u64 {
  const b = load<u64>(SCALAR, 8);
  const c = load<u64>(SCALAR, 16);
  const counter = load<u64>(SCALAR, 24);
  const word = load<u64>(SCALAR) + b + counter;
  store<u64>(SCALAR, b ^ (b >> 11));
  store<u64>(SCALAR, c + (c << 3), 8);
  store<u64>(SCALAR, rotl(c, 24) + word, 16);
  store<u64>(SCALAR, counter + 1, 24);
  return word;
}

/** A uniform on (0, 1), from the scalar lane. */
@inline export function nextUniform(): f64 {
  return openUnit(nextWord());
}

/** `x` or `-x`, equally likely. */
@inline export function withRandomSign(x: f64): f64 {
  return copysign(x, reinterpret<f64>(nextWord()));
}

/** A rotation by three whole bytes is one shuffle. */
@inline export function rotate24(x: v128): v128 {
  return i8x16.swizzle(x, i8x16(5, 6, 7, 0, 1, 2, 3, 4, 13, 14, 15, 8, 9, 10, 11, 12));
}

// A taker is a class with no fields whose `take` is inlined into `runLanes`, so that words are used
// while they are in registers. It gets four words, the constants for `spread`, and the count of noted
// misses, which it returns.

@unmanaged class Words {

  @inline take(out: usize, offset: usize, low: v128, high: v128, _base: v128, _shift: v128, notes: i32): i32 {
    v128.store(out + offset, low);
    v128.store(out + offset, high, 16);
    return notes;
  }
}


@unmanaged class Uniforms {

  @inline take(out: usize, offset: usize, low: v128, high: v128, base: v128, shift: v128, notes: i32): i32 {
    v128.store(out + offset, spread(low, base, shift));
    v128.store(out + offset, spread(high, base, shift), 16);
    return notes;
  }
}

/** The first word of each vector lane is a + b + 1, and needs no c. It leaves the lanes a step behind. */
function fillFirstWords(out: usize): void {
  hashParts(0);
  for (let half: usize = 0; half < 32; half += 16)
    v128.store(out + half, i64x2.add(i64x2.add(v128.load(half, A), v128.load(half, B)), v128.load(COUNTER)));
  store<i32>(PENDING, load<i32>(PENDING) | Task.FirstStep);
}

const DISCARDED = memory.data(32, 16);

/** It must come before `runLanes`, whose loop would be slower for a call of its own. */
export function completeLanes(): void {
  if (load<i32>(PENDING) == 0) return;
  if (takeTask(Task.HashAAndB)) hashParts(0);
  seedScalarLane();
  if (takeTask(Task.FirstStep)) stepWords(DISCARDED, 4);
}

/** Passes `count` words, rounded up to a multiple of four, to a taker. Returns its count of notes. */
@inline export function runLanes<Taker>(out: usize, count: i32, baseValue: f64, shiftValue: f64): i32 {
  let a0 = v128.load(A),
    a1 = v128.load(A, 16);
  let b0 = v128.load(B),
    b1 = v128.load(B, 16);
  let c0 = v128.load(C),
    c1 = v128.load(C, 16);
  let counter = v128.load(COUNTER);
  const one = inRegister(i64x2.splat(1));
  const base = inRegister(both(baseValue));
  const shift = inRegister(both(shiftValue));
  const end = bytes(count);
  let offset: usize = 0;
  let notes = 0;
  do {
    const word0 = i64x2.add(i64x2.add(a0, counter), b0);
    const word1 = i64x2.add(i64x2.add(a1, counter), b1);
    counter = i64x2.add(counter, one);
    a0 = v128.xor(b0, i64x2.shr_u(b0, 11));
    a1 = v128.xor(b1, i64x2.shr_u(b1, 11));
    b0 = i64x2.add(c0, i64x2.shl(c0, 3));
    b1 = i64x2.add(c1, i64x2.shl(c1, 3));
    c0 = i64x2.add(rotate24(c0), word0);
    c1 = i64x2.add(rotate24(c1), word1);
    notes = changetype<Taker>(0).take(out, offset, word0, word1, base, shift, notes);
  } while ((offset += 32) < end);
  v128.store(A, a0);
  v128.store(A, a1, 16);
  v128.store(B, b0);
  v128.store(B, b1, 16);
  v128.store(C, c0);
  v128.store(C, c1, 16);
  v128.store(COUNTER, counter);
  return notes;
}

function stepWords(out: usize, count: i32): void {
  runLanes<Words>(out, count, 0, 0);
}

/** Word `i` comes from vector lane `i mod 4`. */
export function fillWords(out: usize, count: i32): void {
  if (count <= 4 && takeTask(Task.HashAAndB)) return fillFirstWords(out);
  completeLanes();
  stepWords(out, count);
}

function fillShifted(out: usize, count: i32, shift: f64): void {
  completeLanes();
  runLanes<Uniforms>(out, count, 1, shift);
}

/** Uniforms on [0, 1). */
export function fillUniform(out: usize, count: i32): void {
  fillShifted(out, count, 1);
}

/** Uniforms on (0, 1). */
export function fillOpenUniform(out: usize, count: i32): void {
  fillShifted(out, count, BELOW_ONE);
}
