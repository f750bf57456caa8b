import { allocate, checkNumber, wrongType, wrongValue } from "../checks/arguments.js";
import type { Numbers } from "../checks/arrays.js";
import { COUNT } from "../checks/rules.js";
import type { Family } from "../distributions/base/family.js";
import { Source, checkSource } from "../distributions/base/source.js";
import type { Drawn, EachTypes, RunsOnEach, Samplable } from "../distributions/base/types.js";
import { uniform } from "../distributions/families/uniform.js";
import { type StreamId, bytesOf, useKey } from "../kernel/index.js";
import { type ChoiceOptions, choice } from "./choice.js";
import { type Collection, permutation, shuffle } from "./collections.js";
import { type EachParams, sampleEach } from "./each.js";
import type { Output } from "./output.js";
import { type ResampleOptions, type Resampled, resample } from "./resample.js";
import { type Sampler, StreamSampler } from "./sampler.js";
import { type Seed, checkSeed, entropySeed, keyOf, seedFromText, seedToText } from "./seed.js";
import { type SavedState, damageError, seal, unseal } from "./state.js";
import { Stream } from "./stream.js";

/** A seeded source of independent streams. Its methods are bound. */
export interface Rng {
  /** What `createRng` needs to start this generator again. */
  readonly seed: Seed;
  /** Opens the next independent stream. */
  sampler<D extends Samplable>(distribution: D): Sampler<Drawn<D>>;
  /** The same as `sampler(distribution).take(n)`. */
  sample(distribution: Samplable, n: number): Float64Array;
  /** One draw, with no set-up. It suits a loop whose parameters change on every call. */
  draw<D extends Samplable>(distribution: D): Drawn<D>;
  /**
   * One draw for each element of the parameters. Numbers broadcast.
   * @example rng.sampleEach(poisson, { lambda: [0.5, 20, 3e6] });
   */
  sampleEach<P>(family: Family<P, never>, params: EachParams<P>, out?: Float64Array): Float64Array;
  /**
   * One trial for each element of the parameters. `out` names an array for each field that is wanted.
   * @example rng.sampleEach(step, { x, y }, { x, y });
   */
  sampleEach<T extends EachTypes>(simulation: RunsOnEach<T>, params: T["params"]): T["result"];
  sampleEach<T extends EachTypes, Out extends T["out"]>(simulation: RunsOnEach<T>, params: T["params"], out: Out): Out;
  /** A drop-in for `Math.random`. */
  readonly random: () => number;
  /** An independent generator that depends on this one's seed and the label alone. */
  fork(label: string | number | bigint): Rng;
  /** Shuffles in place, and returns the array. */
  shuffle<A extends Collection>(items: A): A;
  /** The numbers 0 to n − 1 in random order. */
  permutation(n: number): Uint32Array;
  /**
   * Chooses `k` items, in random order. A count stands for the numbers below it.
   * @example rng.choice(1e12, 10, { replace: false });
   */
  choice(items: number, k: number, options?: ChoiceOptions): Float64Array;
  choice<T>(items: readonly T[], k: number, options?: ChoiceOptions): T[];
  choice<A extends Output>(items: A, k: number, options?: ChoiceOptions): A;
  /**
   * Picks indices in proportion to their weights, by systematic resampling. It never picks a weight of 0.
   * @example rng.resample(logWeights, { log: true }).indices;
   */
  resample(weights: Numbers, options?: ResampleOptions): Resampled;
  /** Plain JSON for `restoreRng`. */
  state(): SavedState;
}

/** The stream behind `random`, which no sampler can open. */
const RANDOM_STREAM = -1;

/** Its methods are getters of closures, as those of a sampler are. */
export class Generator implements Rng {
  readonly #seed: Seed;
  readonly #key: Int32Array;
  #streams: number;
  #draws: number;
  readonly #firstRandom: number;
  #uniforms: Sampler | undefined;
  #random: (() => number) | undefined;

  constructor(seed: Seed, streams = 0, draws = 0, randoms = 0) {
    this.#seed = seed;
    this.#key = keyOf(seed);
    this.#streams = streams;
    this.#draws = draws;
    this.#firstRandom = randoms;
  }

  get seed(): Seed {
    return typeof this.#seed === "object" ? this.#seed.slice() : this.#seed;
  }

  /** Takes the next stream. */
  readonly open = (): StreamId => ({ key: this.#key, index: this.#streams++ });

  get sampler(): Rng["sampler"] {
    return (distribution) => new StreamSampler(checkSource("sampler", "distribution", distribution), this.open(), 0);
  }

  get sample(): Rng["sample"] {
    return (distribution, n) => {
      const source = checkSource("sample", "distribution", distribution);
      const out = allocate("sample", checkNumber("sample", "n", COUNT, n) * source.width);
      new Stream(source, this.open(), false).fillOnce(out);
      return out;
    };
  }

  get draw(): Rng["draw"] {
    return this.#draw;
  }

  readonly #draw = <D extends Samplable>(distribution: D): Drawn<D> => {
    const source = checkSource("draw", "distribution", distribution);
    useKey(this.#key);
    return source.drawOne(this.#draws++) as Drawn<D>;
  };

  get sampleEach(): Rng["sampleEach"] {
    const each = (source: unknown, params: unknown, out?: Float64Array): unknown =>
      source instanceof Source && source.sampleEach
        ? source.sampleEach(this.open, params, out)
        : sampleEach(source, params, out, this.open);
    return each as Rng["sampleEach"];
  }

  get random(): () => number {
    return this.#random ?? this.#openRandom();
  }

  #openRandom(): () => number {
    const id = { key: this.#key, index: RANDOM_STREAM };
    this.#uniforms = new StreamSampler<number>(checkSource("random", "uniform", uniform()), id, this.#firstRandom);
    this.#random = this.#uniforms.next;
    return this.#random;
  }

  get fork(): Rng["fork"] {
    return (label) => {
      const rule = "a string or an integer";
      if (typeof label === "number" && !Number.isInteger(label)) throw wrongValue("fork", "label", rule, label);
      if (!["string", "number", "bigint"].includes(typeof label)) throw wrongType("fork", "label", rule, label);
      return new Generator(bytesOf(keyOf(label, this.#key)));
    };
  }

  get shuffle(): Rng["shuffle"] {
    return (items) => {
      shuffle(items, this.open);
      return items;
    };
  }

  get permutation(): Rng["permutation"] {
    return (n) => permutation(n, this.open);
  }

  get choice(): Rng["choice"] {
    const choose = (items: Collection, k: number, options?: ChoiceOptions): Collection =>
      choice(items, k, options, this.open);
    return choose as Rng["choice"];
  }

  get resample(): Rng["resample"] {
    return (weights, options) => resample(weights, options, this.open);
  }

  get state(): Rng["state"] {
    return () => {
      const randoms = this.#uniforms?.position ?? this.#firstRandom;
      return seal("rng", { seed: seedToText(this.#seed), streams: this.#streams, draws: this.#draws, randoms });
    };
  }
}

export function checkRng(call: string, rng: unknown): Generator {
  if (rng instanceof Generator) return rng;
  throw wrongType(call, "rng", "a generator from createRng", rng);
}

/**
 * A generator. With no seed it takes one from the system, which `rng.seed` reads back.
 * @example createRng(42).sample(normal(), 1e6);
 */
export function createRng(seed?: Seed): Rng {
  return new Generator(seed === undefined ? entropySeed() : checkSeed("createRng", seed));
}

/**
 * Continues a generator from its saved state.
 * @example restoreRng(JSON.parse(saved)).random();
 */
export function restoreRng(state: SavedState): Rng {
  const saved = unseal(
    "restoreRng",
    "rng",
    { seed: "text", streams: "count", draws: "count", randoms: "count" },
    state,
  );
  const seed = seedFromText(saved.seed);
  if (seed === undefined) throw damageError("restoreRng");
  return new Generator(seed, saved.streams, saved.draws, saved.randoms);
}
