// The body of a function as it is written, with its locals.

import { ROUNDER } from "../../ir/fast-paths.js";
import { SCRATCH } from "../machine/layout.js";
import { type Code, type Type, f64, f64x2, functionOf, get, i32, joined, set, v128 } from "./encoding.js";

/** The function's argument: the address of the program's memory. */
export const BASE = get(0);

const PAIR = 16;

export const fromInteger = (integer: Code): Code => f64x2.splat(f64.fromInteger(integer));

export class Writer {
  readonly #types: Type[] = [];
  readonly #start: Code[] = [];
  readonly #body: Code[] = [];
  readonly #constants = new Map<unknown, Code>();
  /** Locals that serve one instruction are used again by the next. */
  readonly #temporaries: Record<Type, number[]> = { i32: [], i64: [], f64: [], v128: [] };
  #taken: Record<Type, number> = { i32: 0, i64: 0, f64: 0, v128: 0 };

  /** The vector locals that hold a value for later instructions. */
  live: readonly number[] = [];
  #ownConstants = 0;
  /** The bytes that have been written. */
  size = 0;

  /** `scratch` is that place in the program's memory. */
  constructor(readonly scratch: number) {}

  local(type: Type): number {
    this.#types.push(type);
    return this.#types.length;
  }

  write(...parts: Code[]): void {
    for (const part of parts) {
      this.#body.push(part);
      this.size += part.length;
    }
  }

  /** A local with this value, until `release`. */
  temporary(value: Code, type: Type = "v128"): number {
    const local = (this.#temporaries[type][this.#taken[type]++] ??= this.local(type));
    this.write(set(local, value));
    return local;
  }

  keep(value: Code, type: Type = "v128"): Code {
    return get(this.temporary(value, type));
  }

  release(): void {
    this.#taken = { i32: 0, i64: 0, f64: 0, v128: 0 };
  }

  /** A value that is computed once, as the function starts. */
  once(key: unknown, value: () => Code, type: Type = "v128"): Code {
    if (!this.#constants.has(key)) {
      const code = value(),
        local = this.local(type);
      this.#start.push(set(local, code));
      this.#constants.set(key, get(local));
    }
    return this.#constants.get(key) as Code;
  }

  /** V8 would build a literal anew at each use, and a load costs less. */
  constant(value: number): Code {
    const key = Object.is(value, -0) ? "-0" : value;
    if (!this.#constants.has(key)) {
      const offset = this.scratch + SCRATCH.constants + PAIR * this.#ownConstants++;
      this.#start.push(v128.store(BASE, offset, v128.of(value)));
      this.#constants.set(key, v128.load(BASE, offset));
    }
    return this.#constants.get(key) as Code;
  }

  /**
   * Code that calls the kernel now and then. V8 keeps a vector that outlives any call in memory, on the usual way too. So the
   * vectors are put away for the call, and those that are read back are new ones. The code itself sets those in `except`. An
   * instruction that is done with its temporaries says so.
   */
  rareCall(code: Code, except: readonly number[], needsTemporaries = true): Code {
    const all = [...this.live, ...this.#temporaries.v128.slice(0, needsTemporaries ? this.#taken.v128 : 0)].filter(
        (local) => !except.includes(local),
      ),
      saved = all.length * PAIR <= SCRATCH.size - SCRATCH.saved ? all : [],
      offsetOf = (i: number): number => this.scratch + SCRATCH.saved + PAIR * i;
    return joined([
      ...saved.map((local, i) => v128.store(BASE, offsetOf(i), get(local))),
      code,
      ...saved.map((local, i) => set(local, v128.load(BASE, offsetOf(i)))),
    ]);
  }

  /** A lane's whole number of 32 bits. */
  toInteger(pair: Code, lane = 0): Code {
    return v128.lowWord(f64x2.add(pair, this.constant(ROUNDER)), lane);
  }

  /** The address of a place in the program's memory. */
  addressOf(offset: number): Code {
    return i32.add(BASE, i32.of(offset));
  }

  finish(): Code {
    return functionOf(
      this.#types.map((type) => [1, type]),
      joined([...this.#start, ...this.#body]),
    );
  }
}
