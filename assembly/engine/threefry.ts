// Threefry-4x64-20 (Salmon, Moraes, Dror and Shaw, 2011): the keyed hash behind every block.

import { putWord, wordAt } from "../layout";
import { firsts, seconds } from "../math/lanes";

const KEY_PARITY: u64 = 0x1bd11bdaa9fc1a22;

// T is a word, or a vector of two that belong to different counters.

@inline function inEach<T>(word: u64): T {
  if (isVector<T>()) return i64x2.splat(word);
  else return word;
}


@inline function plus<T>(x: T, y: T): T {
  if (isVector<T>()) return i64x2.add(x, y);
  else return x + y;
}


@inline function mix<T>(x: T, bits: i32, sum: T): T {
  if (isVector<T>()) return v128.xor(v128.or(i64x2.shl(x, bits), i64x2.shr_u(x, 64 - bits)), sum);
  else return rotl<T>(x, bits) ^ sum;
}

/** Writes two words of each hash. A second hash lies after the first. */
@inline function putHalf<T>(out: usize, x: T, y: T): void {
  if (isVector<T>()) {
    v128.store(out, firsts(x, y));
    v128.store(out, seconds(x, y), 32);
  } else {
    store<T>(out, x);
    store<T>(out, y, 8);
  }
}


@inline function hash<T>(out: usize, key: usize, x0: T, x1: T, x2: T, x3: T): void {
  let k0 = inEach<T>(wordAt(key, 0));
  let k1 = inEach<T>(wordAt(key, 1));
  let k2 = inEach<T>(wordAt(key, 2));
  let k3 = inEach<T>(wordAt(key, 3));
  let k4 = inEach<T>(KEY_PARITY ^ wordAt(key, 0) ^ wordAt(key, 1) ^ wordAt(key, 2) ^ wordAt(key, 3));
  x0 = plus<T>(x0, k0);
  x1 = plus<T>(x1, k1);
  x2 = plus<T>(x2, k2);
  x3 = plus<T>(x3, k3);

  // Each pass is eight rounds and two key injections. The third stops half way, at round 20.
  for (let injection: u64 = 1; ; injection += 2) {
    x1 = mix<T>(x1, 14, (x0 = plus<T>(x0, x1)));
    x3 = mix<T>(x3, 16, (x2 = plus<T>(x2, x3)));
    x3 = mix<T>(x3, 52, (x0 = plus<T>(x0, x3)));
    x1 = mix<T>(x1, 57, (x2 = plus<T>(x2, x1)));
    x1 = mix<T>(x1, 23, (x0 = plus<T>(x0, x1)));
    x3 = mix<T>(x3, 40, (x2 = plus<T>(x2, x3)));
    x3 = mix<T>(x3, 5, (x0 = plus<T>(x0, x3)));
    x1 = mix<T>(x1, 37, (x2 = plus<T>(x2, x1)));
    x0 = plus<T>(x0, k1);
    x1 = plus<T>(x1, k2);
    x2 = plus<T>(x2, k3);
    x3 = plus<T>(x3, plus<T>(k4, inEach<T>(injection)));
    if (injection == 5) break;

    x1 = mix<T>(x1, 25, (x0 = plus<T>(x0, x1)));
    x3 = mix<T>(x3, 33, (x2 = plus<T>(x2, x3)));
    x3 = mix<T>(x3, 46, (x0 = plus<T>(x0, x3)));
    x1 = mix<T>(x1, 12, (x2 = plus<T>(x2, x1)));
    x1 = mix<T>(x1, 58, (x0 = plus<T>(x0, x1)));
    x3 = mix<T>(x3, 22, (x2 = plus<T>(x2, x3)));
    x3 = mix<T>(x3, 32, (x0 = plus<T>(x0, x3)));
    x1 = mix<T>(x1, 32, (x2 = plus<T>(x2, x1)));
    x0 = plus<T>(x0, k2);
    x1 = plus<T>(x1, k3);
    x2 = plus<T>(x2, k4);
    x3 = plus<T>(x3, plus<T>(k0, inEach<T>(injection + 1)));

    const spent0 = k0;
    const spent1 = k1;
    k0 = k2;
    k1 = k3;
    k2 = k4;
    k3 = spent0;
    k4 = spent1;
  }
  putHalf<T>(out, x0, x1);
  putHalf<T>(out + 16, x2, x3);
}

/** Writes the four-word hash of the counter (x0, x1, x2, x3) under the four words at `key`. */
export function threefry(out: usize, key: usize, x0: u64, x1: u64, x2: u64, x3: u64): void {
  hash<u64>(out, key, x0, x1, x2, x3);
}

/** The same, and after it the hash with x1 + 1, in the time of about one and a half. */
export function threefryPair(out: usize, key: usize, x0: u64, x1: u64, x2: u64, x3: u64): void {
  const pair = i64x2.replace_lane(i64x2.splat(x1), 1, x1 + 1);
  hash<v128>(out, key, i64x2.splat(x0), pair, i64x2.splat(x2), i64x2.splat(x3));
}

/** Folds `count` 32-byte pieces into the four words at `state` (Matyas–Meyer–Oseas chaining). */
export function absorb(state: usize, data: usize, count: i32): void {
  for (; count > 0; count--, data += 32) {
    threefry(state, state, wordAt(data, 0), wordAt(data, 1), wordAt(data, 2), wordAt(data, 3));
    for (let i = 0; i < 4; i++) putWord(state, i, wordAt(state, i) ^ wordAt(data, i));
  }
}
