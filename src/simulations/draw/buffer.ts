// Draws that are made in batches, and handed out one at a time.

import { type Source, blockRows, generateRows } from "../../distributions/base/source.js";
import { Lane, drawKey, scoped, seedBlock } from "../../kernel/index.js";
import type { DrivenDraws } from "./design-draws.js";

/** A supply's batches double up to this many values, which stay in the first-level cache. */
const LARGEST_BATCH = 2048;

/** Where all the supplies of one `draw` get their randomness. A scene is a block of trials, or all of a `createDraw`. */
export class Scene {
  /** Changes with each scene, so that what was learnt in another is void. It is 0 between scenes. */
  serial = 0;
  key: Int32Array = new Int32Array(8);
  /** About how many trials came before the scene, and how many have begun in it. */
  depth = 0;
  trials = 0;
  readonly lane = new Lane();
  /** Set while a design drives the trials. */
  driven: DrivenDraws | undefined;
  #scenes = 0;
  #supplies: Supply[] = [];

  /** Starts a scene from the engine as it stands. */
  open(depth: number): void {
    this.key = drawKey();
    this.lane.seed();
    this.depth = depth;
    this.trials = 0;
    this.serial = ++this.#scenes;
  }

  /** Empties every supply, so that the next draw comes to `check`. */
  close(): void {
    for (const supply of this.#supplies) supply.limit = 0;
    this.#supplies = [];
    this.driven = undefined;
    this.serial = 0;
  }

  check(): void {
    if (this.serial === 0)
      throw new Error("draw: its trial has ended; draw inside the trial, or use createDraw for a loop of your own");
  }

  /** Numbers a supply, in the order of their first use in the scene. */
  enrol(supply: Supply): number {
    return this.#supplies.push(supply);
  }
}

/** A distribution that is drawn from in this many trials is taken to last for the whole stream, which may earn it a table. */
const LASTING_TRIALS = 16;

export class Supply {
  /** The draws from `cursor` up to `limit` are still to be handed out. */
  cursor = 0;
  limit = 0;
  values: Float64Array;
  #serial = 0;
  #stream = 0;
  #drawn = 0;
  #firstTrial = 0;

  /** `stream` is for the standard supplies, which keep their own whatever else is drawn. The first batch has `least` draws. */
  constructor(
    readonly scene: Scene,
    readonly source: Source,
    readonly least: number,
    readonly stream?: number,
  ) {
    this.values = new Float64Array(stream === undefined ? 0 : LARGEST_BATCH);
  }

  #refill(): void {
    const { scene, source } = this;
    scene.check();
    if (this.#serial !== scene.serial) {
      const place = scene.enrol(this);
      this.#serial = scene.serial;
      this.#stream = this.stream ?? -place;
      this.#drawn = 0;
      this.#firstTrial = scene.trials;
    }
    const drawn = this.#drawn;
    const most = Math.min(blockRows(source.width), Math.ceil(LARGEST_BATCH / source.width));
    const count = Math.min(Math.max(drawn, this.least), most);
    if (this.values.length < count * source.width) this.values = new Float64Array(count * source.width);
    const isLasting = scene.trials - this.#firstTrial >= LASTING_TRIALS;
    scoped(() => {
      seedBlock({ key: scene.key, index: this.#stream }, drawn);
      this.values.set(generateRows(source, count, drawn + (isLasting ? scene.depth : 0)).view());
    });
    this.#drawn += count;
    this.cursor = 0;
    this.limit = count | 0;
  }

  /** The next number. */
  next(): number {
    if (this.cursor >= this.limit) this.#refill();
    const { cursor } = this;
    this.cursor = (cursor + 1) | 0;
    return this.values[cursor];
  }

  nextRow(): Float64Array {
    if (this.cursor >= this.limit) this.#refill();
    const { width } = this.source;
    return this.values.slice(this.cursor++ * width, this.cursor * width);
  }
}
