// What the jobs that animate have in common.

export interface Frame {
  image: ImageData;
  /** Whether its random numbers came from `Math.random`. */
  byHand: boolean;
  /** The time that the part which differs between the two took, and the time that all of the frame took. */
  partMs: number;
  frameMs: number;
}

/** The polar method on `Math.random`, using both values of each pair. */
export function fillByHand(out: Float64Array): void {
  for (let i = 0; i < out.length; i += 2) {
    let x: number;
    let y: number;
    let s: number;
    do {
      x = 2 * Math.random() - 1;
      y = 2 * Math.random() - 1;
      s = x * x + y * y;
    } while (s >= 1 || s === 0);
    const factor = Math.sqrt((-2 * Math.log(s)) / s);
    out[i] = x * factor;
    out[i + 1] = y * factor;
  }
}

/** Each number holds the four bytes of a pixel. */
export const imageOf = (pixels: Int32Array<ArrayBuffer>, width: number): ImageData =>
  new ImageData(new Uint8ClampedArray(pixels.buffer), width);
