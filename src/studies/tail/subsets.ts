// One replicate of subset simulation (Au and Beck, 2001). The best of a population set a level, and chains from those fill the
// next population above it. The chance of the event is the product of the shares that were kept.

import { exp, log, stepDouble } from "../../core/kernel/index.js";
import { ExactOrder } from "../statistics/order.js";
import { type Mover, type Population, copyOf, survivorsOf } from "./population.js";

const TUNING = {
  /** The share that each level keeps. The error hardly changes from 0.1 to 0.2. */
  kept: 0.15,
  /** Steps are tuned to be taken this often, starting from this size (Papaioannou and others, 2015). */
  acceptance: 0.35,
  firstStep: 0.6,
  /** Fewer chains than this give a noisy rate, which moves the size less. */
  chainsPerUnitGain: 20,
  /** A pilot finds how many levels there are, so that the calls can be shared out. It has this share of them at each level, and at most this in all. */
  pilotShare: 0.003,
  mostPilotShare: 0.25,
  leastPopulation: 25,
  /** The levels that are taken to be left when the pilot's count has run out. */
  unknownLevels: 3,
  /** Chains are stuck if they take a smaller share of steps than this, out of at least so many, or steps below this size. */
  leastAcceptance: 0.08,
  leastSteps: 50,
  leastStep: 0.003,
};

export interface Replicate {
  readonly value: number;
  /** One over the number of plain draws that it began with. Only those can bound the chance of an event that it never saw. */
  readonly resolution: number;
  /** The greatest output that it saw. */
  readonly reached: number;
  readonly calls: number;
  readonly isStuck: boolean;
  /** The draws that lie further out than they can be made right, for each trial in the event. */
  readonly outOfReach: number;
}

function outOfReachIn({ mover, population }: Ascent, above: number): number {
  const { scores, outputs } = survivorsOf(population, above);
  const counts = scores.map((column, i) => {
    const order = new ExactOrder(column);
    const [least, greatest] = mover.reachOf(i);
    return column.length - order.countUpTo(greatest) + order.countUpTo(least);
  });
  return counts.reduce((sum, count) => sum + count, 0) / Math.max(outputs.length, 1);
}

/** The level that keeps about the wanted share. Where ties leave a choice, it takes the count that is nearer in proportion. */
function nextLevel(order: ExactOrder, size: number): number {
  const wanted = Math.ceil(TUNING.kept * size);
  const [level] = order.pairAt(size - wanted - 1);
  const below = stepDouble(level, -1);
  const [above, atLeast] = [level, below].map((x) => size - order.countUpTo(x));
  return level > -Infinity && atLeast < size && above * atLeast < (wanted * wanted) / 2 ? below : level;
}

class Ascent {
  /** The chance of being above the level, and the population there. */
  share = 1;
  level = -Infinity;
  population: Population;
  isStuck = false;
  /** The size of the population before the first level. */
  plainDraws: number;
  /** Where the chains stand, and where they have been at this level. */
  #chains: Population;
  #visited: Population[];
  #step = TUNING.firstStep;

  constructor(
    readonly mover: Mover,
    size: number,
  ) {
    this.plainDraws = size;
    this.#chains = { scores: [], outputs: new Float64Array(size) };
    mover.step(this.#chains, 1, -Infinity);
    this.#visited = [(this.population = copyOf(this.#chains))];
  }

  /** Adds to the population with at most so many calls. It yields after each step. */
  *extend(calls: number): Generator<void> {
    const chains = this.#chains;
    const count = chains.outputs.length;
    const steps = Math.floor(calls / count);
    const isFirst = this.share === 1;
    if (steps === 0) return;
    let taken = 0;
    for (let i = 1; i <= steps; i++) {
      const moved = this.mover.step(chains, isFirst ? 1 : this.#step, this.level);
      const gain = Math.min(1, Math.sqrt(count / TUNING.chainsPerUnitGain / i));
      if (!isFirst) this.#step = Math.min(1, this.#step * exp(gain * (moved / count - TUNING.acceptance)));
      taken += moved;
      this.#visited.push(copyOf(chains));
      yield;
    }
    const isSlow = steps * count > TUNING.leastSteps && taken < TUNING.leastAcceptance * steps * count;
    this.isStuck ||= isSlow || this.#step < TUNING.leastStep;
    this.population = this.mover.join(this.#visited);
    if (isFirst) this.plainDraws = this.population.outputs.length;
  }

  chanceAbove(above: number): number {
    const { outputs } = this.population;
    return (this.share * (outputs.length - new ExactOrder(outputs).countUpTo(above))) / outputs.length;
  }

  /** Goes from level to level, until the next would reach `above` or has too few calls. `callsFor` gives those of a level of some chance. */
  *climb(above: number, callsFor: (share: number) => number): Generator<void> {
    for (;;) {
      const { length } = this.population.outputs;
      const level = nextLevel(new ExactOrder(this.population.outputs), length);
      if (level >= stepDouble(above, -1)) return;
      const seeds = survivorsOf(this.population, level);
      const count = seeds.outputs.length;
      const share = count > 0 ? (this.share * count) / length : this.share;
      const calls = callsFor(share);
      if (calls < (count || this.#chains.outputs.length)) return;
      // On a plateau, all that helps is to look for longer.
      if (count > 0) [this.share, this.level, this.#chains, this.#visited] = [share, level, seeds, [copyOf(seeds)]];
      yield* this.extend(calls);
    }
  }
}

/** It yields the share of its calls that are spent. */
export function* replicate(mover: Mover, above: number, budget: number): Generator<number, Replicate> {
  function* spending(steps: Generator<void>): Generator<number> {
    while (!steps.next().done) yield mover.calls / budget;
  }
  const size = Math.max(Math.ceil(TUNING.pilotShare * budget), TUNING.leastPopulation);
  const pilot = new Ascent(mover, size);
  yield* spending(pilot.climb(above, () => (mover.calls + size <= TUNING.mostPilotShare * budget ? size : 0)));
  const guess = pilot.chanceAbove(above);
  /** The populations still to come, the one above a level of this chance included. */
  function levelsLeft(share: number): number {
    const known = log((guess || pilot.share) / share) / log(TUNING.kept);
    return guess > 0 && known > -1 ? Math.max(known + 1, 1.5) : Math.max(known, 0) + TUNING.unknownLevels;
  }
  const callsFor = (share: number): number => Math.floor((budget - mover.calls) / levelsLeft(share));
  const main = new Ascent(mover, callsFor(1));
  yield* spending(main.climb(above, callsFor));
  yield* spending(main.extend(budget - mover.calls));
  const { outputs } = main.population;
  const [reached] = new ExactOrder(outputs).pairAt(outputs.length - 1);
  return {
    value: main.chanceAbove(above),
    resolution: 1 / main.plainDraws,
    reached,
    calls: mover.calls,
    isStuck: main.isStuck,
    outOfReach: outOfReachIn(main, above),
  };
}
