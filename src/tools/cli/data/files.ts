// A file's bytes, and its text.

import { createReadStream, readFileSync, statSync } from "node:fs";
import { protect } from "../inputs.js";

const MOST_BYTES = 250e6;
export const MOST_CELLS = 4e7;
export const TOO_LARGE = `a file may have at most ${MOST_BYTES / 1e6} MB and ${MOST_CELLS / 1e6} million cells; keep only what is needed, or use the library`;
/** The detector looks no further. */
const BYTES_SEEN = 200e3;
/** The encodings that are read, under the detector's names and under the decoder's. */
const ENCODINGS: Record<string, string> = {
  ascii: "utf-8",
  "utf-8": "utf-8",
  "utf-16-le": "utf-16le",
  "utf-16-be": "utf-16be",
  "Windows-1252": "windows-1252",
};

/** What came through pipes, which can be read only once, while several flags may name one. */
const piped = new Map<string, Buffer>();

/** Runs a step of reading, and puts the names of the flag and the file before its error. */
export async function naming<T>(name: string, path: string | undefined, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    const { message, syscall, code } = cause as NodeJS.ErrnoException;
    const file = path === undefined ? "" : ` ${JSON.stringify(path)}`;
    throw new Error(`${name}${file}: ${syscall ? `it cannot be read (${code})` : message}`, { cause });
  }
}

/** A pipe has no size, and is read up to the limit. */
export async function readBytes(path: string): Promise<Buffer> {
  protect(path);
  const stats = statSync(path);
  if (stats.size > MOST_BYTES) throw new Error(TOO_LARGE);
  if (stats.isFile()) return readFileSync(path);
  const bytes = piped.get(path) ?? Buffer.concat(await createReadStream(path, { end: MOST_BYTES }).toArray());
  if (bytes.length > MOST_BYTES) throw new Error(TOO_LARGE);
  piped.set(path, bytes);
  return bytes;
}

/** Its lines end in a line feed alone. */
export async function textOf(bytes: Buffer): Promise<string> {
  if (/^(504b0304|d0cf11e0|1f8b)/.test(bytes.toString("hex", 0, 4)))
    throw new Error("it is a workbook or an archive; save its data as CSV");
  // These are large, so they are loaded only once a file is read.
  const { chardet } = await import("jschardet");
  const { legacyHookDecode } = await import("@exodus/bytes/encoding-lite.js");
  // The detector takes text that starts with BM or MZ for a picture or a program. Two bytes keep UTF-16 in step.
  const start = Buffer.concat([Buffer.from("\n\n"), bytes.subarray(0, BYTES_SEEN)]);
  const { encoding } = chardet.detect(start, { includeEncodings: Object.keys(ENCODINGS) });
  const text = legacyHookDecode(bytes, ENCODINGS[encoding ?? "utf-8"]);
  if (text.includes("\0"))
    throw new Error("it has a NUL character, so it is damaged or is not text; save it again as UTF-8");
  // DOS ends a file with Ctrl-Z.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/\r{1,2}\n|\r/g, "\n");
}

/** Counts the ends of cells, which is far quicker than reading them. */
export function checkCells(text: string): void {
  if (text.length < 2 * MOST_CELLS) return;
  const cellEnd = /[\n\t ,;|]+/g;
  for (let cells = 0; cellEnd.test(text); cells++) if (cells === MOST_CELLS) throw new Error(TOO_LARGE);
}
