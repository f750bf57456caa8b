// A million particles that start as a word and diffuse. Each frame takes two million normals.

import { createRng, normal } from "variates";
import { type Frame, fillByHand, imageOf } from "./frames.js";

export const PARTICLES = 1e6;
const [WIDTH, HEIGHT] = [800, 450];
/** The frames before the particles return to the word. */
const LIFETIME = 420;
const BATCH = 8000;

/** Each particle's x and y, spread evenly over the pixels of the word. */
function startingPlaces(): Float32Array {
  const context = new OffscreenCanvas(WIDTH, HEIGHT).getContext("2d") as OffscreenCanvasRenderingContext2D;
  Object.assign(context, { font: "bold 150px sans-serif", textAlign: "center", textBaseline: "middle" });
  context.fillText("variates", WIDTH / 2, HEIGHT / 2, 0.9 * WIDTH);
  const { data } = context.getImageData(0, 0, WIDTH, HEIGHT);
  const inked = Array.from({ length: WIDTH * HEIGHT }, (_, i) => i).filter((i) => data[4 * i + 3] > 127);
  return new Float32Array(2 * PARTICLES).map((_, i) => {
    const pixel = inked[Math.floor(((i >> 1) / PARTICLES) * inked.length)] ?? 0;
    return 0.5 + (i % 2 === 0 ? pixel % WIDTH : Math.floor(pixel / WIDTH));
  });
}

function move(places: Float32Array, first: number, steps: Float64Array, size: number, counts: Uint8ClampedArray): void {
  for (let i = 0; i < steps.length; i += 2) {
    const x = (places[first + i] += size * steps[i]);
    const y = (places[first + i + 1] += size * steps[i + 1]);
    if (x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT) counts[(y | 0) * WIDTH + (x | 0)]++;
  }
}

/** The colour of a pixel, by its count of particles: from night blue to white. */
const PALETTE = new Int32Array(
  Uint8ClampedArray.from({ length: 4 * 256 }, (_, i) => {
    const level = 1 - Math.exp(-(i >> 2) / 14);
    return [10 + 235 * level ** 2.5, 14 + 235 * level ** 1.1, 24 + 231 * level ** 0.5, 255][i % 4];
  }).buffer,
);

function paint(counts: Uint8ClampedArray, image: Int32Array): void {
  for (let i = 0; i < counts.length; i++) image[i] = PALETTE[counts[i]];
}

/** It outlives a job, so that a pause does not start the picture again. */
let world: { start: Float32Array; places: Float32Array; age: number } | undefined;

interface Settings {
  byHand: boolean;
  size: number;
}

export function* particles(settings: Settings): Generator<Frame, never, Settings | undefined> {
  world ??= { start: startingPlaces(), places: new Float32Array(2 * PARTICLES), age: 0 };
  const sampler = createRng().sampler(normal());
  const steps = new Float64Array(BATCH);
  const counts = new Uint8ClampedArray(WIDTH * HEIGHT);
  const pixels = new Int32Array(WIDTH * HEIGHT);
  for (;;) {
    const { byHand, size } = settings;
    const began = performance.now();
    if (world.age++ % LIFETIME === 0) world.places.set(world.start);
    counts.fill(0);
    let partMs = 0;
    for (let first = 0; first < 2 * PARTICLES; first += BATCH) {
      const start = performance.now();
      if (byHand) fillByHand(steps);
      else sampler.fill(steps);
      partMs += performance.now() - start;
      move(world.places, first, steps, size, counts);
    }
    paint(counts, pixels);
    settings =
      (yield { image: imageOf(pixels, WIDTH), byHand, partMs, frameMs: performance.now() - began }) ?? settings;
  }
}
