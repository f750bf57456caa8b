// The formats that draws are written in.

import { extname } from "node:path";
import { bytesOf } from "../../core/kernel/index.js";

export const FORMATS = ["csv", "npy", "f64"] as const;
export type Format = (typeof FORMATS)[number];

export function formatOf(out: string, hasReport: boolean): Format {
  const format = out === "-" ? "csv" : FORMATS.find((name) => extname(out).toLowerCase() === `.${name}`);
  if (!format)
    throw new Error(
      `--out must end in ${hasReport ? ".html, " : ""}.csv, .npy or .f64, or come with --format, got ${JSON.stringify(out)}`,
    );
  return format;
}

/** NumPy's format 1.0: a magic string, then a description padded so that the data start on 64 bytes. */
export function npyHeader(shape: number[]): Uint8Array {
  const PREAMBLE = 10;
  const description = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const length = 64 * Math.ceil((PREAMBLE + description.length + 1) / 64) - PREAMBLE;
  return Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(length, 0)}${description.padEnd(length - 1)}\n`, "latin1");
}

/** The lines of CSV in one string. */
const CSV_VALUES = 65536;

/** The chunks for a batch. CSV has the shortest digits that read back exactly. */
export function* encode(format: Format, values: Float64Array, width: number): Generator<Uint8Array | string> {
  if (format !== "csv") return yield bytesOf(values);
  const step = width * Math.ceil(CSV_VALUES / width);
  for (let start = 0; start < values.length; start += step) {
    let text = "";
    for (let i = start, end = Math.min(start + step, values.length); i < end; i++) {
      text += (Object.is(values[i], -0) ? "-0" : values[i]) + ((i + 1) % width === 0 ? "\n" : ",");
    }
    yield text;
  }
}
