// Which draws of one scenario go with which of another. A few pilot trials show what each draws from, and how often.

import { LawDistribution } from "../distributions/base/law.js";
import { type Source, generateRows } from "../distributions/base/source.js";
import { scoped, seedPilot } from "../kernel/index.js";
import type { DrawBuffer, Pairing } from "../simulations/draw/buffer.js";
import { streamOfLeaders } from "../simulations/draw/family-draws.js";
import type { PlainTrials } from "../simulations/trials.js";

/** A standard buffer's stream, a family's setting as text, or any other distribution. */
export type Key = number | string | Source;

/** A stream that the scenarios share, of which each trial has a stretch of its own. */
export interface Channel {
  readonly stream: number;
  /** The draws in the first window of that stretch. */
  readonly size: number;
  /** Whether the scenarios draw different distributions from it, which are then quantiles of the same uniforms. */
  readonly inverts: boolean;
}

export type Channels = ReadonlyMap<Key, Channel>;

/** The pilot ends after this many trials or draws. */
const [PILOT_TRIALS, PILOT_DRAWS] = [256, 5e4];
/** What the pilot drew fewer times gets no channel, and neither does more than so many settings of a family, or other distributions. */
const [LEAST_DRAWS, MOST_CHANNELS] = [4, 64];
/** More settings than this get channels only if nearly every trial has each. Otherwise they follow its state, and pair better in turn. */
const FEW_SETTINGS = 8;
const NEARLY_ALL = 0.9;

export const settingKey = (family: string, a: number, b: number, c: number): string => `${family} ${a} ${b} ${c}`;

export function keyOf({ stream, source }: DrawBuffer): Key {
  const member = source instanceof LawDistribution && source.member;
  return (
    stream ?? (member ? settingKey(member.handle.name, member.values[0], member.values[1], member.values[2]) : source)
  );
}

const familyOf = (key: Key): string => (typeof key === "string" ? key.slice(0, key.indexOf(" ")) : "");
const sumOf = (counts: readonly number[]): number => counts.reduce((sum, count) => sum + count, 0);

/** A pairing that only counts. Its keys are in the order of their first use. */
class Pilot implements Pairing {
  readonly counts = new Map<Key, number[]>();
  trials = 0;
  #draws = 0;

  #count(key: Key): void {
    const counts = this.counts.get(key) ?? [];
    counts[this.trials - 1] = (counts[this.trials - 1] ?? 0) + 1;
    this.counts.set(key, counts);
    this.#draws++;
  }

  beginTrial(): boolean {
    if (this.#draws >= PILOT_DRAWS) return false;
    this.trials++;
    return true;
  }

  refill(buffer: DrawBuffer): void {
    const { source, context } = buffer;
    if (buffer.limit === 0) context.enrol(buffer);
    if (buffer.values.length < source.width) buffer.values = new Float64Array(source.width);
    scoped(() => buffer.values.set(generateRows(source, 1, 0).view()));
    [buffer.cursor, buffer.limit] = [0, 1];
    this.#count(keyOf(buffer));
  }

  hasBuffer(family: string, a: number, b: number, c: number): boolean {
    if (this.#draws < 2 * PILOT_DRAWS) this.#count(settingKey(family, a, b, c));
    return false;
  }

  /** A window that most trials fit in, and that is not mostly wasted. */
  sizeFor(counts: readonly number[] = []): number {
    const sorted = Array.from({ length: this.trials }, (_, i) => counts[i] ?? 0).sort((a, b) => a - b);
    return Math.ceil(
      Math.max(1, Math.min(sorted[Math.floor(NEARLY_ALL * this.trials)], (2 * sumOf(sorted)) / this.trials)),
    );
  }

  keysOf(family: string): Key[] {
    return [...this.counts.keys()].filter((key) => typeof key !== "number" && familyOf(key) === family);
  }

  /** Whether a family's settings are few, or are the same ones in trial after trial. */
  isSteady(family: string): boolean {
    const counts = this.keysOf(family).map((key) => this.counts.get(key) as number[]),
      isUsual = (each: number[]): boolean =>
        Object.keys(each).length >= NEARLY_ALL * this.trials && sumOf(each) >= LEAST_DRAWS;
    return counts.length <= FEW_SETTINGS || (counts.length <= MOST_CHANNELS && counts.every(isUsual));
  }
}

function pilotOf(trials: PlainTrials, source: Source): Pilot {
  const pilot = new Pilot();
  try {
    seedPilot();
    scoped(() =>
      trials.runPaired(source.reserve(Math.min(PILOT_TRIALS, Math.ceil(PILOT_DRAWS / source.width))), 0, pilot),
    );
  } catch {
    // These trials are no part of the run, which reports its own failures.
  }
  return pilot;
}

/** Distributions that are the same, or that are plain data and equal. */
function isAlike(a: Key, b: Key): boolean {
  if (a === b || typeof a !== "object" || typeof b !== "object") return a === b;
  return a.isPlainData && a.fingerprint().join() === b.fingerprint().join();
}

/** Groups the keys of the scenarios, at most one of each to a group: first those that are alike, and then the rest in their order. */
function match(keys: readonly (readonly Key[])[]): (Key | undefined)[][] {
  const groups: (Key | undefined)[][] = [];
  keys.forEach((own, scenario) => {
    const isFree = (group: (Key | undefined)[]): boolean => group[scenario] === undefined;
    const unmatched: Key[] = [];
    for (const key of own) {
      const group = groups.find(
        (each) => isFree(each) && each.some((other) => other !== undefined && isAlike(key, other)),
      );
      if (group) group[scenario] = key;
      else unmatched.push(key);
    }
    for (const key of unmatched) {
      if (!groups.some(isFree)) groups.push([]);
      groups.filter(isFree)[0][scenario] = key;
    }
  });
  return groups;
}

/** The channels of each scenario. */
export function channelsOf(scenarios: readonly (readonly [PlainTrials, Source])[]): Channels[] {
  const pilots = scenarios.map(([trials, source]) => pilotOf(trials, source)),
    channels = pilots.map(() => new Map<Key, Channel>()),
    used = pilots.flatMap(({ counts }) => [...counts.keys()]);
  function open(keys: readonly (Key | undefined)[], stream: number): void {
    const present = keys.filter((key) => key !== undefined),
      size = Math.max(...pilots.map((pilot, i) => pilot.sizeFor(pilot.counts.get(keys[i] as Key)))),
      inverts = !present.every((key) => isAlike(key, present[0]));
    // A scenario whose pilot hardly drew it may still come to the same distribution.
    channels.forEach((own, i) => {
      if (keys[i] !== undefined || !own.has(present[0])) own.set(keys[i] ?? present[0], { stream, size, inverts });
    });
  }
  for (const stream of new Set(used.filter((key) => typeof key === "number")))
    open(
      pilots.map(() => stream),
      stream,
    );
  let opened = 0;
  for (const family of new Set(used.filter((key) => typeof key !== "number").map(familyOf))) {
    if (family !== "" && !pilots.every((pilot) => pilot.isSteady(family))) continue;
    const isFrequent = (key: Key): boolean => pilots.some(({ counts }) => sumOf(counts.get(key) ?? []) >= LEAST_DRAWS),
      frequent = pilots.map((pilot) => pilot.keysOf(family).filter(isFrequent).slice(0, MOST_CHANNELS));
    for (const group of match(frequent)) open(group, -++opened);
    // Few of its draws are then left to be led.
    for (const own of channels) own.delete(streamOfLeaders(family));
  }
  return channels;
}
