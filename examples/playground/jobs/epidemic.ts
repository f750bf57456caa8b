// Agents that wander, and catch an illness from those in their cell of a grid. Their state stays in typed arrays, and each frame
// steps it in place.

import { createRng, simulation, uniform } from "variates";
import { compile } from "variates/compile";
import { STEP } from "./epidemic-step.js";
import { type Frame, fillByHand, imageOf } from "./frames.js";

export interface Rules {
  /** The standard deviation of a day's move, in cells. */
  stride: number;
  /** The daily chance of falling ill in an average cell where all are ill. */
  contagion: number;
  daysIll: number;
  daysImmune: number;
}

export interface EpidemicSettings {
  agents: number;
  byHand: boolean;
  /** The world starts afresh when this changes. */
  outbreak: number;
  rules: Rules;
}

export interface EpidemicFrame extends Frame {
  day: number;
  /** Shares of the agents. */
  ill: number;
  immune: number;
}

/** Pixels along the side of a cell. */
const CELL = 4;
/** The grid is 16 by 9 times a size that grows with the number of agents, so that neither cells nor pixels are empty. */
const sizeFor = (agents: number): number => Math.round(1.2 * Math.cbrt(agents / 1000));
const FIRST_CASES = 5;
/** On any day one agent falls ill from outside with this chance, so that no epidemic is the last. */
const NEW_CASE = 0.02;
const BATCH = 4000;

/** The ground, and the agents who may fall ill, who are ill, and who are immune. */
const COLOURS = new Int32Array(
  Uint8Array.of(10, 14, 24, 255, 44, 58, 84, 255, 251, 146, 60, 255, 59, 130, 246, 255).buffer,
);

const rng = createRng();

class World {
  readonly columns: number;
  readonly rows: number;
  readonly state: { x: Float32Array; y: Float32Array; days: Uint16Array };
  readonly illness: Float64Array;
  readonly #pixels: Int32Array<ArrayBuffer>;
  readonly #step;
  readonly #normals = new Float64Array(2 * BATCH);
  day = 0;

  constructor(
    readonly agents: number,
    readonly outbreak: number,
  ) {
    const [columns, rows] = [16 * sizeFor(agents), 9 * sizeFor(agents)];
    // Neighbours in the arrays start as neighbours in the grid, which spares the cache and the branch predictor.
    const [x, y] = [0, 1].map(() => rng.sampler(uniform({ max: 0.999 })).fill(new Float32Array(agents)));
    for (let i = 0; i < agents; i++) {
      const cell = Math.floor((i / agents) * columns * rows);
      x[i] += cell % columns;
      y[i] += Math.floor(cell / columns);
    }
    this.columns = columns;
    this.rows = rows;
    this.state = { x, y, days: new Uint16Array(agents) };
    this.illness = new Float64Array(columns * rows);
    this.#pixels = new Int32Array(columns * rows * CELL * CELL);
    this.#step = simulation(compile(STEP) as () => Record<keyof World["state"], number>, {
      x: 0,
      y: 0,
      days: 0,
      columns,
      rows,
      illness: this.illness,
      stride: 0,
      contagion: 0,
      daysIll: 0,
      daysImmune: 0,
    });
    for (let i = 0; i < FIRST_CASES; i++) this.#importCase();
  }

  /** All in one cell are exposed to it. */
  #importCase(): void {
    this.illness[Math.floor(Math.random() * this.illness.length)] = 1;
  }

  #stepInKernel(rules: Rules): void {
    rng.sampleEach(this.#step.with({ ...rules, illness: this.illness }), this.state, this.state);
  }

  /** The same step, as it would be written without the library. */
  #stepByHand({ stride, contagion, daysIll, daysImmune }: Rules): void {
    const { agents, columns, rows, illness } = this;
    const { x, y, days } = this.state;
    const normals = this.#normals;
    const inside = (at: number, end: number): number => end - Math.abs(end - Math.abs(at));
    for (let first = 0; first < agents; first += BATCH) {
      fillByHand(normals);
      for (let i = first, end = Math.min(first + BATCH, agents); i < end; i++) {
        if (days[i] > 0) days[i] = days[i] < daysIll + daysImmune ? days[i] + 1 : 0;
        else if (Math.random() < contagion * illness[(y[i] | 0) * columns + (x[i] | 0)]) days[i] = 1;
        x[i] = inside(x[i] + stride * normals[2 * (i - first)], columns - 0.001);
        y[i] = inside(y[i] + stride * normals[2 * (i - first) + 1], rows - 0.001);
      }
    }
  }

  /** Paints each agent, and counts the ill of each cell. */
  #survey({ daysIll }: Rules): { ill: number; immune: number } {
    const { agents, columns, illness } = this;
    const { x, y, days } = this.state;
    const pixels = this.#pixels.fill(COLOURS[0]);
    const width = CELL * columns;
    const weight = illness.fill(0).length / agents;
    const [, whenWell, whenIll, whenImmune] = COLOURS;
    let ill = 0;
    let immune = 0;
    for (let i = 0; i < agents; i++) {
      const pixel = ((CELL * y[i]) | 0) * width + ((CELL * x[i]) | 0);
      if (days[i] === 0) pixels[pixel] = whenWell;
      else if (days[i] > daysIll) {
        pixels[pixel] = whenImmune;
        immune++;
      } else {
        pixels[pixel] = whenIll;
        illness[(y[i] | 0) * columns + (x[i] | 0)] += weight;
        ill++;
      }
    }
    return { ill: ill / agents, immune: immune / agents };
  }

  next({ rules, byHand }: EpidemicSettings): EpidemicFrame {
    const start = performance.now();
    if (byHand) this.#stepByHand(rules);
    else this.#stepInKernel(rules);
    const partMs = performance.now() - start;
    const shares = this.#survey(rules);
    if (Math.random() < NEW_CASE) this.#importCase();
    this.day++;
    const image = imageOf(this.#pixels, CELL * this.columns);
    return { ...shares, day: this.day, image, byHand, partMs, frameMs: performance.now() - start };
  }
}

/** It outlives a job, so that a pause does not end the epidemic. */
let world: World | undefined;

export function* epidemic(settings: EpidemicSettings): Generator<EpidemicFrame, never, EpidemicSettings | undefined> {
  for (;;) {
    const { agents, outbreak } = settings;
    if (world?.agents !== agents || world.outbreak !== outbreak) world = new World(agents, outbreak);
    settings = (yield world.next(settings)) ?? settings;
  }
}
