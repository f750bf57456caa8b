// Arrays that wait in a temporary file until all have come.

import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { removeOnExit } from "./guard.js";

const OWNER_ONLY = 0o600;

export class Spool {
  readonly #path = join(tmpdir(), `variates-${randomUUID()}`);
  readonly #file: number;
  readonly #lengths: number[] = [];

  constructor() {
    removeOnExit(this.#path);
    this.#file = openSync(this.#path, "wx+", OWNER_ONLY);
  }

  add(values: Float64Array): void {
    writeFileSync(this.#file, values);
    this.#lengths.push(values.length);
  }

  /** Gives them back in order, and then removes the file. */
  *drain(): Generator<Float64Array> {
    let position = 0;
    for (const length of this.#lengths) {
      const values = new Float64Array(length);
      position += readSync(this.#file, values, 0, values.byteLength, position);
      yield values;
    }
    closeSync(this.#file);
    rmSync(this.#path);
  }
}
