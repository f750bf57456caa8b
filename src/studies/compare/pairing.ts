// The draws of paired plain trials. In each channel a trial has windows of its own, which double as it uses them up. So its
// k-th draw there depends on the trial's number and on k, and on nothing else.

import { blockRows, generateRows } from "../../core/distributions/base/source.js";
import { BLOCK, scoped, seedBlock } from "../../core/kernel/index.js";
import type { DrawBuffer } from "../simulate/draw/buffer.js";
import type { DrawContext } from "../simulate/draw/context.js";
import type { Pairing } from "../simulate/draw/paired.js";
import { hashOf } from "../simulate/draw/hash.js";
import type { Channel, Channels } from "./channels.js";
import { inverted } from "./inverted.js";
import { keyOf, readSetting } from "./pilot.js";

/** The first so many windows of neighbouring trials are filled together. Few trials need a later one, which has at least this many draws. */
const [SHARED_LEVELS, LEAST_OWN] = [2, 32];
/** The windows of many channels stay in the cache if at most so many trials share a batch. */
const MOST_SHARERS = 512;
/** The window of a standard draw that the pilot never made. */
const UNSEEN_SIZE = 2;
/** A distribution with no channel takes a stream from here on, in the order in which its trial comes to such ones. */
const FIRST_STRAY = -1e6;

/** The windows of one level, for a group of trials. */
interface Batch {
  readonly size: number;
  readonly trials: number;
  readonly values: Float64Array;
  /** The first trial of the group that it holds. */
  first: number;
}

/** How many draws the trial has taken from a channel in which several distributions take turns. */
interface Turns {
  taken: number;
}

class Windows {
  /** How many windows the trial has come to, and the draws in those. */
  #level = 0;
  #end = 0;
  #batch!: Batch;
  readonly #batches: Batch[] = [];

  constructor(
    readonly buffer: DrawBuffer,
    readonly channel: Channel,
    readonly isStray: boolean,
    readonly turns: Turns | undefined,
  ) {}

  #batchFor(level: number): Batch {
    const { width } = this.buffer.source,
      most = Math.min(blockRows(width), Math.ceil(BLOCK / width)),
      doubled = this.channel.size * (1 << Math.max(Math.min(level - 1, 11), 0)),
      isShared = level < SHARED_LEVELS && !this.isStray,
      size = Math.min(isShared || this.isStray ? doubled : Math.max(doubled, LEAST_OWN), most),
      trials = isShared ? Math.min(Math.floor(most / size), MOST_SHARERS) : 1,
      last = this.#batches.at(-1);
    if (level > SHARED_LEVELS && last?.size === size && size === most) return last;
    return (this.#batches[level] = { size, trials, values: new Float64Array(size * trials * width), first: -Infinity });
  }

  #fill(batch: Batch, level: number): void {
    const { context } = this.buffer;
    const { stream, size, source = this.buffer.source } = this.channel;
    batch.first = context.trials - (context.trials % batch.trials);
    const depth = this.isStray ? 0 : (context.depth + batch.first) * size;
    seedBlock({ key: context.key, index: stream }, level * BLOCK + batch.first);
    scoped(() => batch.values.set(generateRows(source, batch.size * batch.trials, depth).view()));
  }

  /** A first window that is not filled yet waits to be asked for, as the trial may not need it. */
  restart(trial: number): void {
    const { first, trials } = this.#batches[0];
    this.#level = 0;
    this.#end = 0;
    this.buffer.limit = 0;
    if (this.turns) this.turns.taken = 0;
    else if (trial < first + trials) this.open(trial);
  }

  /** Moves on to the window that holds the trial's draw with this number. */
  #advance(trial: number, turn: number): void {
    while (this.#end <= turn) {
      this.#batch = this.#batches[this.#level] ?? this.#batchFor(this.#level);
      this.#level++;
      this.#end += this.#batch.size;
    }
    const batch = this.#batch;
    if (batch.trials === 1 || !(trial < batch.first + batch.trials)) this.#fill(batch, this.#level - 1);
  }

  /** Gives the buffer the trial's next window, or only its next draw where distributions take turns. */
  open(trial: number): void {
    const { buffer, turns } = this;
    const turn = turns ? turns.taken++ : this.#end;
    if (turn >= this.#end) this.#advance(trial, turn);
    const { values, first, size } = this.#batch;
    const end = ((trial - first + 1) * size) | 0;
    buffer.values = values;
    buffer.cursor = (end - (this.#end - turn)) | 0;
    buffer.limit = turns ? (buffer.cursor + 1) | 0 : end;
  }
}

/** The settings of each family that have channels, by their hashes. */
type Settings = Map<string, number[][][]>;

export function settingsOf(channels: Channels): Settings {
  const settings: Settings = new Map();
  for (const key of channels.keys()) {
    if (typeof key !== "string") continue;
    const [family, [a, b, c]] = readSetting(key);
    const byHash = settings.get(family) ?? [];
    (byHash[hashOf(a, b, c)] ??= []).push([a, b, c]);
    settings.set(family, byHash);
  }
  return settings;
}

/** It lasts for one block of trials. */
export class PairedDraws implements Pairing {
  readonly #windows = new Map<DrawBuffer, Windows>();
  readonly #steady: Windows[] = [];
  #strays: Windows[] = [];
  /** By their streams. */
  readonly #turns = new Map<number, Turns>();

  constructor(
    readonly channels: Channels,
    readonly settings: Settings,
  ) {}

  beginTrial({ trials }: DrawContext): boolean {
    for (const windows of this.#steady) windows.restart(trials);
    if (this.#strays.length === 0) return true;
    for (const { buffer } of this.#strays) {
      buffer.limit = 0;
      this.#windows.delete(buffer);
    }
    this.#strays = [];
    return true;
  }

  #turnsIn({ stream, takesTurns }: Channel): Turns | undefined {
    if (takesTurns && !this.#turns.has(stream)) this.#turns.set(stream, { taken: 0 });
    return this.#turns.get(stream);
  }

  #windowsFor(buffer: DrawBuffer): Windows {
    const { stream, source, context } = buffer;
    const known =
      this.channels.get(keyOf(buffer)) ?? (stream === undefined ? undefined : { stream, size: UNSEEN_SIZE });
    const channel = known ?? { stream: FIRST_STRAY - this.#strays.length, size: 1, source: inverted(source) };
    const windows = new Windows(buffer, channel, !known, this.#turnsIn(channel));
    (known ? this.#steady : this.#strays).push(windows);
    this.#windows.set(buffer, windows);
    context.enrol(buffer);
    return windows;
  }

  refill(buffer: DrawBuffer): void {
    (this.#windows.get(buffer) ?? this.#windowsFor(buffer)).open(buffer.context.trials);
  }

  hasBuffer(family: string, a: number, b: number, c: number): boolean {
    const candidates = this.settings.get(family)?.[hashOf(a, b, c)];
    return candidates?.some((values) => values[0] === a && values[1] === b && values[2] === c) ?? false;
  }
}
