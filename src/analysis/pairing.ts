// The draws of paired plain trials. In each channel a trial has windows of its own, which double as it uses them up. So its
// k-th draw there depends on the trial's number and on k, and on nothing else.

import { LARGEST } from "../checks/rules.js";
import { type Source, blockRows } from "../distributions/base/source.js";
import { withQuickQuantile } from "../distributions/inversion/tabulated.js";
import { BLOCK, type Span, kernel, scoped, seedBlock } from "../kernel/index.js";
import type { DrawBuffer, DrawContext, Pairing } from "../simulations/draw/buffer.js";
import { hashOf } from "../simulations/draw/hash.js";
import { type Channel, type Channels, keyOf } from "./channels.js";

/** The first so many windows of neighbouring trials are filled together. Few trials need a later one, which has at least this many draws. */
const [SHARED_LEVELS, LEAST_OWN] = [2, 32];
/** The windows of many channels stay in the cache if at most so many trials share a batch. */
const MOST_SHARERS = 512;
/** The window of a standard draw that the pilot never made. */
const UNSEEN_SIZE = 2;
/** A distribution with no channel takes a stream from here on, in the order in which its trial comes to such ones. */
const FIRST_STRAY = -1e6;

/** Draws as quantiles of uniforms, which moves those of different distributions together. */
export function generateByInversion(source: Source, out: Span, isQuick: boolean): void {
  out.eachBlock(kernel.fillOpenUniform);
  source.invert(out, isQuick ? withQuickQuantile : undefined);
  kernel.clampEach(out, -LARGEST, LARGEST);
}

/** The windows of one level, for a group of trials. */
interface Batch {
  readonly size: number;
  readonly trials: number;
  readonly values: Float64Array;
  /** The first trial of the group that it holds. */
  first: number;
}

class Windows {
  /** How many windows the trial has opened. */
  level = 0;
  readonly #batches: Batch[] = [];

  constructor(
    readonly buffer: DrawBuffer,
    readonly channel: Channel,
    readonly isStray = false,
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
    const { source, context } = this.buffer,
      { stream, inverts, size } = this.channel;
    batch.first = context.trials - (context.trials % batch.trials);
    seedBlock({ key: context.key, index: stream }, level * BLOCK + batch.first);
    scoped(() => {
      const rows = source.reserve(batch.size * batch.trials);
      if (inverts && source.invertible) generateByInversion(source, rows, !this.isStray);
      else source.generate(rows, this.isStray ? 0 : context.depth * size);
      batch.values.set(rows.view());
    });
  }

  /** A first window that is not filled yet waits to be asked for, as the trial may not need it. */
  restart(trial: number): void {
    const { first, trials } = this.#batches[0];
    this.level = this.buffer.limit = 0;
    if (trial < first + trials) this.open(trial);
  }

  /** Moves the buffer on to the trial's next window. */
  open(trial: number): void {
    const { buffer } = this,
      level = this.level++,
      batch = this.#batches[level] ?? this.#batchFor(level);
    if (batch.trials === 1 || !(trial < batch.first + batch.trials)) this.#fill(batch, level);
    buffer.values = batch.values;
    buffer.cursor = ((trial - batch.first) * batch.size) | 0;
    buffer.limit = (buffer.cursor + batch.size) | 0;
  }
}

/** The settings of each family that have channels, by their hashes. */
type Settings = Map<string, number[][][]>;

export function settingsOf(channels: Channels): Settings {
  const settings: Settings = new Map();
  for (const key of channels.keys()) {
    if (typeof key !== "string") continue;
    const [family, ...texts] = key.split(" "),
      [a, b, c] = texts.map(Number),
      byHash = settings.get(family) ?? [];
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

  #windowsFor(buffer: DrawBuffer): Windows {
    const { stream, context } = buffer,
      channel =
        this.channels.get(keyOf(buffer)) ??
        (stream === undefined ? undefined : { stream, size: UNSEEN_SIZE, inverts: false }),
      windows = new Windows(
        buffer,
        channel ?? { stream: FIRST_STRAY - this.#strays.length, size: 1, inverts: true },
        !channel,
      );
    (channel ? this.#steady : this.#strays).push(windows);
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
