// Raw engine words, for test batteries.

import { Scalar, type Traits } from "../../core/distributions/base/scalar.js";
import type { Spec } from "../../core/distributions/base/source.js";
import type { Support } from "../../core/distributions/base/types.js";
import { BLOCK, type Span, bytesOf, kernel, reserve, seedBlock } from "../../core/kernel/index.js";
import { type Seed, entropySeed, keyOf } from "../../core/streams/seed.js";
import { Stream } from "../../core/streams/stream.js";
import { field } from "./report.js";
import { standardOutput } from "./sink.js";

export const PATTERNS = ["stream", "forks", "seeds"] as const;

export interface BitsFlags {
  count?: number;
  seed?: Seed;
  pattern: (typeof PATTERNS)[number];
}

const BATCH = 32 * BLOCK;
const FORKS = 16;
/** Each seed gives the first word of each of its four lanes. */
const WORDS_PER_SEED = 4;

/** The words that `uniform()` is made from, block for block. */
class Words extends Scalar {
  readonly support: Support = { min: -Infinity, max: Infinity };
  readonly traits: Traits = { values: "continuous", onlySampled: true };

  generate(out: Span): void {
    kernel.fillWords(out);
  }

  spec(): Spec {
    return { distribution: "bits", params: {} };
  }
}

/** Fills a batch, given how many words came before. */
type Filler = (batch: Span, done: number) => void;

/** The first streams of these keys, a word from each in turn. */
function interleaved(keys: Int32Array[]): Filler {
  const streams = keys.map((key) => new Stream(new Words(), { key, index: 0 }, false));
  return (batch, done) => {
    const rows = batch.reshape(streams.length);
    streams.forEach((stream, i) =>
      stream.walk(done / rows.width, rows.count, (words, before) => kernel.putColumns(rows.slice(before), i, words)),
    );
  };
}

function consecutiveSeeds(first: Seed): Filler {
  if (typeof first !== "bigint") throw new Error("--pattern seeds needs a whole number for --seed");
  return (batch, done) => {
    for (let i = 0; i < BATCH; i += WORDS_PER_SEED) {
      seedBlock({ key: keyOf(first + BigInt((done + i) / WORDS_PER_SEED)), index: 0 }, 0);
      kernel.fillWords(batch.slice(i, i + WORDS_PER_SEED));
    }
  };
}

export async function bits({ count = Infinity, seed: given, pattern }: BitsFlags): Promise<void> {
  if (process.stdout.isTTY) throw new Error("bits writes binary data; pipe it into a program or a file");
  const seed = given ?? entropySeed(),
    key = keyOf(seed);
  const keys =
    pattern === "forks" ? Array.from({ length: FORKS }, (_, label) => keyOf(bytesOf(keyOf(label, key)))) : [key];
  const fill = pattern === "seeds" ? consecutiveSeeds(seed) : interleaved(keys);
  if (given === undefined) console.error(field("seed", String(seed)));
  const sink = standardOutput();
  const batch = reserve(BATCH);
  for (let done = 0; done < count; done += BATCH) {
    fill(batch, done);
    await sink.write(batch.slice(0, Math.min(BATCH, count - done)).viewAs(Uint8Array));
  }
}
