// Models that end the thread that runs them.

import { closeSync, openSync } from "node:fs";

export const always = (v) => v.expectation.model(v.uniform(), () => process.exit(1));

/** Dies if it is the first to create the file that DEATH_MARK names. */
export function once(v) {
  let tried = false;
  return v.expectation.model(v.uniform(), (x) => {
    if (tried || x < 0.99999) return x;
    tried = true;
    try {
      closeSync(openSync(process.env.DEATH_MARK, "wx"));
    } catch {
      return x;
    }
    return process.exit(1);
  });
}

export const slow = (v) =>
  v.transform(v.uniform(), () => {
    for (;;);
  });
