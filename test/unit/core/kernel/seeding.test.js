// Shortcuts in the kernel, each beside the long way that defines its values.

import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { Source } from "../../../../src/core/distributions/base/source.ts";
import {
  applyToCopy,
  copyIn,
  keepingEngine,
  kernel,
  reserve,
  scoped,
  seedBlock,
  useKey,
} from "../../../../src/core/kernel/index.ts";
import { m } from "../../../support/raw-kernel.js";

const idOf = (index, word = 1) => ({ key: new Int32Array(8).fill(word), index });

function seedPicks({ key, index }, start) {
  useKey(key);
  m.kernel.seedPicks(index, start);
}

function nextWords(count) {
  return scoped(() => {
    const words = reserve(count);
    kernel.fillWords(words);
    return [...words.viewAs(BigUint64Array)];
  });
}

test("the first four words, which need two hashes, lead on to the rest of their block", () => {
  seedBlock(idOf(3), 16);
  const expected = nextWords(16);
  for (const counts of [
    [4, 12],
    [4, 4, 8],
    [8, 4, 4],
  ]) {
    seedBlock(idOf(3), 16);
    expect(counts.flatMap(nextWords)).toEqual(expected);
  }
});

test.each([0, 4])("a block keeps its seed while a callback draws under another key, after %i words", (before) => {
  seedBlock(idOf(3), 0);
  const expected = nextWords(12).slice(before);
  seedBlock(idOf(3), 0);
  if (before > 0) nextWords(before);
  keepingEngine(() => v.createRng("other").sample(v.normal(), 20));
  expect(nextWords(12 - before)).toEqual(expected);
});

// The first two bounds reject about one word in 64 and one in 2,048.
test.each([2 ** 26 - 2 ** 20 + 17000, 2 ** 53 - 2 ** 42 + 2 ** 32, 6])(
  "seedPicks gives seedBlock's numbers below %d",
  (bound) => {
    const picks = (seed, index, count) =>
      scoped(() => {
        const out = reserve(count);
        seedBlock(idOf(index, 2), 0);
        seed(idOf(index), 0);
        kernel.fillIndices(out, bound);
        return out.toArray().join();
      });
    for (let index = 0; index < 300; index++) {
      const count = index < 10 ? 2048 : 1 + (index % 9);
      expect(picks(seedPicks, index, count)).toBe(picks(seedBlock, index, count));
    }
  },
);

test("a block's state is the hashes of its four parts, each computed alone", () => {
  const property = fc.property(fc.maxSafeNat(), fc.maxSafeNat(), fc.integer(), (index, start, word) =>
    scoped(() => {
      seedBlock(idOf(index, word), start);
      const part = reserve(4);
      const hashes = [0n, 1n, 2n, 3n].map((number) => {
        m.kernel.threefry(part.address, m.kernel.KEY.value, BigInt(start), number, BigInt(index), 0n);
        return [...part.viewAs(BigUint64Array)];
      });
      // The first words hash a and b, and leave them as they are.
      nextWords(4);
      expect([...new BigUint64Array(m.u8.buffer, m.kernel.ENGINE.value, 16)]).toEqual(hashes.flat());
    }),
  );
  fc.assert(property, { seed: 1 });
});

/** Makes a word the scalar lane's next. */
function forceScalarWord(word) {
  seedBlock(idOf(0), 0);
  const lane = new BigUint64Array(m.u8.buffer, m.kernel.ENGINE.value + 96, 4);
  lane[0] = word - lane[1] - lane[3];
}

test.each([0, 1, 2, 3])("a shuffle's offsets are the high words of products, and word %i is rejected", (lane) => {
  const left = 1001;
  const seed = () => {
    forceScalarWord(2n ** 63n + 5n);
    kernel.fillUniform(reserve(4));
    const state = new BigUint64Array(m.u8.buffer, m.kernel.ENGINE.value, 17);
    state[lane] = -state[4 + lane] - state[16];
  };
  scoped(() => {
    seed();
    const words = nextWords(9);
    expect(words[lane]).toBe(0n);
    words[lane] = 2n ** 63n + 5n;
    seed();
    const offsets = reserve(9);
    kernel.drawOffsets(offsets, left);
    expect([...offsets.viewAs(BigUint64Array)]).toEqual(words.map((word, i) => (word * BigInt(left - i)) >> 64n));
  });
});

test.each([1, 2, 40, 512, 513])("a single draw by %i weights is the first of a block", (length) => {
  const weights = Array.from({ length }, (_, i) => (i + 1) % 7);
  for (const values of [undefined, weights.map((_, i) => 0.5 - i)]) {
    const distribution = v.categorical({ weights, values });
    useKey(idOf(0).key);
    for (let index = 0; index < 200; index++)
      expect(distribution.drawOne(index)).toBe(Source.prototype.drawOne.call(distribution, index));
  }
});

test("a shuffle leaves no hole", () => {
  for (let seed = 0; seed < 8; seed++) expect(Object.keys(v.createRng(seed).shuffle(Array(3)))).toHaveLength(3);
});

const EXTREME_WORDS = [0n, 2n ** 64n - 1n, 2n ** 63n];
const anyWord = fc.oneof(fc.constantFrom(...EXTREME_WORDS), fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }));

test("a block of small Poisson counts is what one search after another gives", () => {
  const mean = fc.oneof(
    fc.double({ min: 0, max: 9.999, noNaN: true }),
    fc.nat(99).map((tenths) => tenths / 10),
  );
  const property = fc.property(mean, fc.integer({ min: 1, max: 70 }), anyWord, (lambda, count, word) =>
    scoped(() => {
      const [inStep, inTurn] = [reserve(count), reserve(count)];
      const means = reserve(count).fill(lambda).address;
      forceScalarWord(word);
      v.poisson({ lambda }).generate(inStep, 0);
      forceScalarWord(word);
      m.kernel.fillVarying(m.kernel.poisson.value, inTurn.address, count, means, means, means);
      expect(inStep.toArray()).toEqual(inTurn.toArray());
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 400 });
});

function walkThroughWeights(weights, total, picks, offset) {
  const last = weights.findLastIndex((weight) => weight > 0);
  let index = 0;
  let reached = weights[0];
  return Uint32Array.from({ length: picks }, (_, i) => {
    while (reached <= ((i + offset) / picks) * total && index < last) reached += weights[++index];
    return index;
  });
}

test("resampling gives the indices of a plain walk, also where a point falls on the end of a weight", () => {
  const weight = fc.oneof(fc.constantFrom(0, 0.1, 1), fc.double({ min: 0, max: 1, noNaN: true }));
  const weights = fc.array(weight, { maxLength: 40 }).map((rest) => [...rest, 1].reverse());
  const property = fc.property(weights, fc.nat(90), anyWord, (given, picks, word) =>
    scoped(() => {
      const shares = copyIn(given);
      const indices = reserve(picks);
      const totals = reserve(2);
      const total = kernel.sumOf(shares);
      const squares = kernel.sumOf(copyIn(given.map((each) => each * each)));
      forceScalarWord(word);
      kernel.pickEvenly(indices, picks, shares, given.length, totals);
      expect([...totals.toArray()]).toEqual([total, squares]);
      const offset = (Number(word >> 12n) + 0.5) / 2 ** 52;
      expect(indices.toIndices(picks)).toEqual(walkThroughWeights(given, total, picks, offset));
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("a step on a copy has scratch memory of its own, wherever the copy fits", () => {
  const step = (values) => values.put(0, reserve(5e5).length);
  for (const length of [1, 3e6]) expect(applyToCopy(new Float64Array(length), step)[0]).toBe(5e5);
});
