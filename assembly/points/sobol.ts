// Sobol's points in Gray-code order. A random triangular matrix and a shift (Matoušek, 1998) make each point uniform.
//
// A word holds a coordinate's binary digits with the first in its top bit. Points are made in batches of a power of two, each
// of which is the batch before it XOR one row of a table.

import { at, bytes, inEights, putWord, wordAt } from "../layout";
import { BELOW_ONE, ONE_BITS, add, both, inRegister, sub } from "../math/lanes";

/** One direction for each bit of a point's number. A table has the first batch, and then at most so many rows. */
const DIRECTIONS = 54;
/** The random words of a dimension: a column of the matrix for each of 64 digits, and the shift. */
const RANDOM_WORDS = 65;
/** A dimension is defined by its polynomial, and up to 15 first direction numbers. */
const DEFINITION = 16;

const OWN = memory.data(DIRECTIONS * 8, 16);

/** Direction k is m_k / 2^k. Those past the first follow by Sobol's recurrence. */
function findDirections(definition: usize): void {
  const polynomial = <u32>at(definition, 0),
    degree = 31 - <i32>clz(polynomial);
  for (let k = 0; k < DIRECTIONS; k++) {
    let digits = (degree == 0 ? 1 : k < degree ? <u64>at(definition, 1 + k) : 0) << (63 - k);
    if (degree > 0 && k >= degree) {
      digits = wordAt(OWN, k - degree) >> degree;
      for (let back = 1; back <= degree; back++)
        if ((polynomial >> (degree - back)) & 1) digits ^= wordAt(OWN, k - back);
    }
    putWord(OWN, k, digits);
  }
}

/** Each digit of each direction is added to a random choice of the digits after it. The results are mantissas. */
function mixDirections(columns: usize): void {
  for (let k = 0; k < DIRECTIONS; k++) {
    let mixed: u64 = 0;
    for (let digits = wordAt(OWN, k); digits != 0; digits &= digits - 1)
      mixed ^= (wordAt(columns, <i32>ctz(digits)) | ((<u64>1) << 63)) >> (63 - ctz(digits));
    putWord(OWN, k, mixed >> 12);
  }
}

/** Writes the table for batches of 2^bits points, with bits ≥ 1. Random words that are all 0 leave the points as they are. */
export function scrambleSobol(table: usize, dimensions: i32, bits: i32, definitions: usize, random: usize): void {
  const row = inEights(dimensions << bits);
  for (let d = 0; d < dimensions; d++, random += bytes(RANDOM_WORDS)) {
    findDirections(definitions + bytes(d * DEFINITION));
    mixDirections(random);
    for (let j = 0, x = (wordAt(random, 64) >> 12) | ONE_BITS; j < 1 << bits; x ^= wordAt(OWN, ctz(++j))) {
      const place = j * dimensions + d;
      putWord(table, place, x);
      for (let k = bits; k < DIRECTIONS; k++)
        putWord(table, (1 + k - bits) * row + place, wordAt(OWN, bits - 1) ^ wordAt(OWN, k));
    }
  }
}


@inline function takePair(out: usize, state: usize, step: usize, belowOne: v128, offset: usize): void {
  const x = v128.load(state + offset);
  v128.store(out + offset, sub(x, belowOne));
  v128.store(state + offset, v128.xor(x, v128.load(step + offset)));
}

/** Writes `batches` batches of `size` values, from number `first` on. `state` has room for one. */
export function fillSobol(table: usize, size: i32, first: f64, batches: i32, out: usize, state: usize): void {
  const row = bytes(inEights(size)),
    belowOne = inRegister(both(BELOW_ONE));
  let number = <u64>first;
  memory.copy(state, table, row);
  for (let gray = number ^ (number >> 1); gray != 0; gray &= gray - 1) {
    const step = table + row * <usize>(1 + ctz(gray));
    for (let offset: usize = 0; offset < row; offset += 16)
      v128.store(state + offset, v128.xor(v128.load(state + offset), v128.load(step + offset)));
  }
  do {
    const step = table + row * <usize>(1 + ctz(++number));
    let offset: usize = 0;
    do {
      takePair(out + offset, state + offset, step + offset, belowOne, 0);
      takePair(out + offset, state + offset, step + offset, belowOne, 16);
      takePair(out + offset, state + offset, step + offset, belowOne, 32);
      takePair(out + offset, state + offset, step + offset, belowOne, 48);
    } while ((offset += 64) < row);
    out += bytes(size);
  } while (--batches > 0);
}

/** Reverses the bits of each byte, by looking its halves up. */
@inline function reverseBytesBits(x: v128, nibble: v128, toLow: v128, toHigh: v128): v128 {
  return v128.or(i8x16.swizzle(toHigh, v128.and(x, nibble)), i8x16.swizzle(toLow, v128.and(i32x4.shr_u(x, 4), nibble)));
}

/**
 * Changes each of the first 32 digits of open uniforms by a hash of those before it (after Laine and Karras, 2011), which stands
 * in for Owen's nested scramble. With a linear one alone, the errors of smooth integrands are so far from normal that a few
 * of them say little. The three factors are random.
 */
export function nestDigits(values: usize, count: i32, a: i32, b: i32, c: i32): void {
  const nibble = inRegister(i8x16.splat(15)),
    toLow = inRegister(i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15)),
    toHigh = i32x4.shl(toLow, 4),
    belowOne = inRegister(both(BELOW_ONE)),
    zero = inRegister(i32x4.splat(0));
  const first = i32x4.splat(a & ~1),
    odd = i32x4.splat(b | 1),
    last = i32x4.splat(c & ~1),
    end = values + bytes(count);
  do {
    const low = add(v128.load(values), belowOne),
      high = add(v128.load(values, 16), belowOne);
    // The first digit goes to the lowest bit, from which products carry upwards.
    const bytesReversed = i8x16.shuffle(
      i64x2.shl(low, 12),
      i64x2.shl(high, 12),
      7,
      6,
      5,
      4,
      15,
      14,
      13,
      12,
      23,
      22,
      21,
      20,
      31,
      30,
      29,
      28,
    );
    const digits = reverseBytesBits(bytesReversed, nibble, toLow, toHigh);
    const mixed = i32x4.mul(v128.xor(digits, i32x4.mul(digits, first)), odd);
    const changes = reverseBytesBits(v128.xor(v128.xor(mixed, i32x4.mul(mixed, last)), digits), nibble, toLow, toHigh);
    const inOrder = i8x16.swizzle(changes, i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
    v128.store(values, sub(v128.xor(low, i64x2.shr_u(v128.shuffle<i32>(zero, inOrder, 0, 4, 1, 5), 12)), belowOne));
    v128.store(
      values,
      sub(v128.xor(high, i64x2.shr_u(v128.shuffle<i32>(zero, inOrder, 2, 6, 3, 7), 12)), belowOne),
      16,
    );
  } while ((values += 32) < end);
}
