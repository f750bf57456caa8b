// Raw engine words, for test batteries.

import { Scalar } from "../distributions/base/scalar.js";
import type { Spec } from "../distributions/base/source.js";
import type { Support } from "../distributions/base/types.js";
import { bytesOf } from "../kernel/hash.js";
import { BLOCK, machine } from "../kernel/machine.js";
import { type Seed, entropySeed, keyOf } from "../streams/seed.js";
import { Stream, seedBlock } from "../streams/stream.js";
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
  readonly discrete = false;

  generate(out: number, count: number): number {
    machine().kernel.fillWords(out, count);
    return 0;
  }

  spec(): Spec {
    return { distribution: "bits", params: {} };
  }
}

/** Fills a batch at an address, given how many words came before. */
type Filler = (batch: number, done: number) => void;

/** The first streams of these keys, a word from each in turn. */
function interleaved(keys: Int32Array[]): Filler {
  const { kernel } = machine();
  const streams = keys.map((key) => new Stream(new Words(), { key, index: 0 }, false));
  const stride = streams.length;
  return (batch, done) => {
    streams.forEach((stream, i) => {
      stream.walk(done / stride, BATCH / stride, (words, count, before) =>
        kernel.copyRows(batch + 8 * (before * stride + i), stride, words, 1, 1, count),
      );
    });
  };
}

function consecutiveSeeds(first: Seed): Filler {
  if (typeof first !== "bigint") throw new Error("--pattern seeds needs a whole number for --seed");
  return (batch, done) => {
    for (let i = 0; i < BATCH; i += WORDS_PER_SEED) {
      seedBlock({ key: keyOf(first + BigInt((done + i) / WORDS_PER_SEED)), index: 0 }, 0);
      machine().kernel.fillWords(batch + 8 * i, WORDS_PER_SEED);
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
  const m = machine(),
    sink = standardOutput();
  const batch = m.reserve(BATCH);
  for (let done = 0; done < count; done += BATCH) {
    fill(batch, done);
    await sink.write(m.u8.subarray(batch, batch + 8 * Math.min(BATCH, count - done)));
  }
}
