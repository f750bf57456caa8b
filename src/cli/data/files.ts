// A file's bytes, and its text in whichever encoding it has.

import { closeSync, fstatSync, openSync, readSync } from "node:fs";

const MOST_BYTES = 250e6;
const MOST_CELLS = 4e7;
const PIECE = 1 << 20;

function tooLarge(): Error {
  return new Error(
    `a file may have at most ${MOST_BYTES / 1e6} MB and ${MOST_CELLS / 1e6} million cells; keep only what is needed, or use the library`,
  );
}

/** A pipe has no size, and is read up to the limit. */
export function readBytes(path: string): Buffer {
  let file: number | undefined;
  try {
    const { size } = fstatSync((file = openSync(path, "r"))),
      pieces: Buffer[] = [];
    for (let total = 0, room = size || PIECE; Math.max(size, total) <= MOST_BYTES; room = PIECE) {
      const piece = Buffer.allocUnsafe(room),
        length = readSync(file, piece, 0, room, null);
      if (length === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
      pieces.push(length < room ? Buffer.from(piece.subarray(0, length)) : piece);
      total += length;
    }
  } catch (cause) {
    throw new Error(`it cannot be read (${(cause as NodeJS.ErrnoException).code})`, { cause });
  } finally {
    if (file !== undefined) closeSync(file);
  }
  throw tooLarge();
}

/** UTF-16 with no mark shows by the zeros in every other byte. */
function wideEncodingOf(bytes: Buffer): string | undefined {
  const mark = bytes.toString("hex", 0, 2),
    zero = bytes.subarray(0, 200).indexOf(0);
  return mark === "fffe" || (mark !== "feff" && zero % 2 === 1)
    ? "utf-16le"
    : mark === "feff" || zero >= 0
      ? "utf-16be"
      : undefined;
}

/** Its lines end in a line feed alone. */
export function textOf(bytes: Buffer): string {
  if (/^(504b0304|d0cf11e0|1f8b)/.test(bytes.toString("hex", 0, 4)))
    throw new Error("it is a workbook or an archive; save its data as CSV");
  let text: string;
  try {
    text = new TextDecoder(wideEncodingOf(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Some versions of Node read this encoding as Latin-1, which lacks the euro and the dash.
    text = new TextDecoder("windows-1252")
      .decode(bytes)
      .replace(/[\x80\x92\x96]/g, (code) => "€’–"["\x80\x92\x96".indexOf(code)]);
  }
  if (text.includes("\0")) throw new Error("it is not text, JSON or .npy");
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text.includes("\r") ? text.replace(/\r*\n|\r/g, "\n") : text;
}

/** Counts the ends of cells, which is far quicker than reading them. */
export function checkCells(text: string): void {
  if (text.length < 2 * MOST_CELLS) return;
  const ends = new Uint8Array(128);
  for (const mark of "\n\t ,;|") ends[mark.charCodeAt(0)] = 1;
  for (let i = 0, cells = 0, before = 1; i < text.length; i++) {
    const isEnd = ends[text.charCodeAt(i) & 127];
    if ((cells += isEnd & ~before) > MOST_CELLS) throw tooLarge();
    before = isEnd;
  }
}
