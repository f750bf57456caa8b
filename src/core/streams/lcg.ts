// Linear congruential generators, for teaching and for replaying old results.

import { allocate, checkNames, checkNumber, wrongType, wrongValue } from "../checks/arguments.js";
import { COUNT } from "../checks/rules.js";
import { fillInBlocks, kernel } from "../kernel/index.js";

type Whole = number | bigint;

/** x ← (a·x + b) mod m. Every call continues from the last value given. Its methods are bound. */
export interface Lcg {
  /** The last value given, or at first the seed modulo m. */
  readonly current: bigint;
  /** The next `n` values, for m up to 2^53. */
  integers(n: number): Float64Array;
  /** The next `n` values, for any m. */
  bigints(n: number): BigUint64Array;
  /** The next `n` values over m, on [0, 1). */
  uniforms(n: number): Float64Array;
  /** Passes over `n` values, in logarithmic time. */
  skip(n: Whole): void;
  /** The length of the cycle that the sequence ends up in, for m up to 2^32. */
  period(): number;
}

const TWO_64 = 0x10000000000000000n;
const TWO_53 = 0x20000000000000n;
const TWO_32 = 0x100000000n;
/** No sequence modulo 2^32 or less takes more steps than this to enter its cycle. */
const LONGEST_LEAD_IN = 32n;

function checkWhole(call: string, name: string, value: unknown, least: bigint): bigint {
  const rule = `a whole number of ${least} or more (a bigint, past 2^53, unless it is a power of two)`;
  if (typeof value !== "number" && typeof value !== "bigint") throw wrongType(call, name, rule, value);
  if (typeof value === "number" && !Number.isInteger(value)) throw wrongValue(call, name, rule, value);
  const whole = BigInt(value);
  const mayBeRounded = typeof value === "number" && whole > TWO_53 && (whole & (whole - 1n)) !== 0n;
  if (whole < least || mayBeRounded) throw wrongValue(call, name, rule, value);
  return whole;
}

function primeFactors(n: number): number[] {
  const primes: number[] = [];
  for (let p = 2; p * p <= n; p++) {
    if (n % p === 0) primes.push(p);
    while (n % p === 0) n /= p;
  }
  return n > 1 ? [...primes, n] : primes;
}

class Congruential implements Lcg {
  readonly #a: bigint;
  readonly #b: bigint;
  readonly #m: bigint;
  #x: bigint;

  constructor(a: bigint, b: bigint, m: bigint, seed: bigint) {
    this.#a = a % m;
    this.#b = b % m;
    this.#m = m;
    this.#x = seed % m;
  }

  get current(): bigint {
    return this.#x;
  }

  /** The next values, as words, or as doubles over `divisor`. */
  #take(call: string, n: number, divisor?: number): ArrayBuffer {
    const out = allocate(call, checkNumber(call, "n", COUNT, n));
    fillInBlocks(out, (block) => {
      this.#x = BigInt.asUintN(64, kernel.stepLcg(block, this.#x, this.#a, this.#b, this.#m % TWO_64));
      if (divisor) kernel.divideWords(block, divisor, call === "uniforms");
    });
    return out.buffer;
  }

  get integers(): Lcg["integers"] {
    return (n) => {
      if (this.#m > TWO_53) throw wrongValue("integers", "m", "at most 2^53; use bigints(n) for larger ones", this.#m);
      return new Float64Array(this.#take("integers", n, 1));
    };
  }

  get bigints(): Lcg["bigints"] {
    return (n) => new BigUint64Array(this.#take("bigints", n));
  }

  get uniforms(): Lcg["uniforms"] {
    return (n) => new Float64Array(this.#take("uniforms", n, Number(this.#m)));
  }

  /** The value `steps` after x, by squaring the map. */
  #after(x: bigint, steps: bigint): bigint {
    for (let a = this.#a, b = this.#b; steps > 0n; steps >>= 1n) {
      if (steps & 1n) x = (a * x + b) % this.#m;
      [a, b] = [(a * a) % this.#m, (a * b + b) % this.#m];
    }
    return x;
  }

  get skip(): Lcg["skip"] {
    return (n) => {
      this.#x = this.#after(this.#x, checkWhole("skip", "n", n, 0n));
    };
  }

  /** The period divides m·φ(m), the order of the group of these maps, so spare factors are divided out. */
  get period(): Lcg["period"] {
    return () => {
      if (this.#m > TWO_32) throw wrongValue("period", "m", "at most 2^32", this.#m);
      const primes = primeFactors(Number(this.#m));
      const x = this.#after(this.#x, LONGEST_LEAD_IN);
      let period = primes.reduce((order, p) => (order / BigInt(p)) * BigInt(p - 1), this.#m * this.#m);
      for (const p of [...primes, ...primes.flatMap((q) => primeFactors(q - 1))].map(BigInt)) {
        while (period % p === 0n && this.#after(x, period / p) === x) period /= p;
      }
      return Number(period);
    };
  }
}

/**
 * The generator x ← (a·x + b) mod m, exact for any m up to 2^64. It is for teaching and for
 * replaying old results, not for new simulations.
 * @example lcg({ a: 16807, b: 0, m: 2 ** 31 - 1, seed: 1 }).uniforms(5);
 */
export function lcg(params: { a: Whole; b?: Whole; m: Whole; seed: Whole }): Lcg {
  const { a, b = 0, m, seed } = checkNames("lcg", ["a", "b", "m", "seed"], params);
  const modulus = checkWhole("lcg", "m", m, 1n);
  if (modulus > TWO_64) throw wrongValue("lcg", "m", "at most 2^64", m);
  return new Congruential(
    checkWhole("lcg", "a", a, 0n),
    checkWhole("lcg", "b", b, 0n),
    modulus,
    checkWhole("lcg", "seed", seed, 0n),
  );
}
