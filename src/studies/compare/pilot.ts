// A few trials that show what a scenario draws from, in what order and how often.

import { LawDistribution } from "../../core/distributions/base/law.js";
import { ReplayError } from "../../core/distributions/base/replay.js";
import { type Source, generateRows } from "../../core/distributions/base/source.js";
import { scoped, seedBlock, seedPilot } from "../../core/kernel/index.js";
import type { DrawBuffer } from "../simulate/draw/buffer.js";
import type { Pairing } from "../simulate/draw/paired.js";
import type { PlainTrials } from "../simulate/plain-trials.js";

/** A standard buffer's stream, a family's setting as text, or any other distribution. */
export type Key = number | string | Source;
/** What draws are counted together: those of a standard buffer's stream, of a family by its name, or of all other distributions. */
export type Kind = number | string;
export const OTHERS = "";

/** The pilot ends after this many trials or draws. */
const [PILOT_TRIALS, PILOT_DRAWS] = [256, 5e4];
/** The draws of one kind that a trial may make before it comes to the next trial's. */
const TRIAL_STRIDE = 1e9;
/** A share of the trials. */
export const NEARLY_ALL = 0.9;

export const settingKey = (family: string, a: number, b: number, c: number): string => `${family} ${a} ${b} ${c}`;

export function readSetting(key: string): [family: string, values: number[]] {
  const [family, ...texts] = key.split(" ");
  return [family, texts.map(Number)];
}

export function keyOf({ stream, source }: DrawBuffer): Key {
  const member = source instanceof LawDistribution && source.member;
  return (
    stream ?? (member ? settingKey(member.handle.name, member.values[0], member.values[1], member.values[2]) : source)
  );
}

/** How one key was used. */
interface Use {
  readonly kind: Kind;
  /** Its draws in each trial that had any. */
  readonly counts: Map<number, number>;
  total: number;
}

/** The k-th draw of a kind in a trial has the same random numbers in the pilots of all scenarios, so those go alike where they can. */
export class Pilot implements Pairing {
  /** They are in the order of their first use. */
  readonly uses = new Map<Key, Use>();
  /** For each trial, the keys of each kind in the order in which it drew from them. */
  readonly trials: Map<Kind, Key[]>[] = [];
  #draws = 0;

  constructor(trials: PlainTrials) {
    const count = Math.min(PILOT_TRIALS, Math.ceil(PILOT_DRAWS / trials.width));
    try {
      seedPilot();
      trials.runPilot(count, this);
    } catch (failure) {
      // These trials are no part of the run, which reports its own failures.
      if (failure instanceof ReplayError) throw failure;
    }
  }

  /** Returns the number of the draw, among the trial's of that kind. */
  #note(kind: Kind, key: Key): number {
    const trial = this.trials.length - 1;
    const use = this.uses.get(key) ?? { kind, counts: new Map<number, number>(), total: 0 };
    use.counts.set(trial, (use.counts.get(trial) ?? 0) + 1);
    use.total++;
    this.uses.set(key, use);
    const keys = this.trials[trial].get(kind) ?? [];
    this.trials[trial].set(kind, keys);
    this.#draws++;
    return keys.push(key);
  }

  beginTrial(): boolean {
    if (this.#draws >= PILOT_DRAWS) return false;
    this.trials.push(new Map());
    return true;
  }

  refill(buffer: DrawBuffer): void {
    const { source, context, stream } = buffer;
    if (buffer.limit === 0) context.enrol(buffer);
    if (buffer.values.length < source.width) buffer.values = new Float64Array(source.width);
    const turn = this.#note(stream ?? OTHERS, stream ?? source);
    seedBlock({ key: context.key, index: stream ?? -1 }, context.trials * TRIAL_STRIDE + turn);
    scoped(() => buffer.values.set(generateRows(source, 1, 0).view()));
    buffer.cursor = 0;
    buffer.limit = 1;
  }

  hasBuffer(family: string, a: number, b: number, c: number): boolean {
    if (this.#draws < 2 * PILOT_DRAWS) this.#note(family, settingKey(family, a, b, c));
    return false;
  }

  keysOf(kind: Kind): Key[] {
    return [...this.uses].filter(([, use]) => use.kind === kind).map(([key]) => key);
  }

  totalOf(key: Key): number {
    return this.uses.get(key)?.total ?? 0;
  }

  isInNearlyAllTrials(key: Key): boolean {
    return (this.uses.get(key)?.counts.size ?? 0) >= NEARLY_ALL * this.trials.length;
  }

  /** A window for the draws of these keys that most trials fit in, and that is not mostly wasted. */
  sizeFor(keys: readonly Key[]): number {
    const counts = new Float64Array(this.trials.length);
    for (const key of keys) this.uses.get(key)?.counts.forEach((count, trial) => (counts[trial] += count));
    const mean = keys.reduce<number>((sum, key) => sum + this.totalOf(key), 0) / counts.length;
    return Math.ceil(Math.max(1, Math.min(counts.sort()[Math.floor(NEARLY_ALL * counts.length)], 2 * mean)));
  }
}
