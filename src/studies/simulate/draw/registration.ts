// What variates/register leaves for the library. It lies under a global symbol, since the two may come from different copies of the
// package, as when `node --import` runs a bundle. So its key and its fields must never change.

/** Numbers from 0 up to 1. */
export interface Uniforms {
  next(): number;
}

export interface Registration {
  /** The function that was installed as `Math.random`. */
  readonly random: () => number;
  /** Where that takes its numbers while a trial runs. */
  uniforms: Uniforms | undefined;
}

export const REGISTRATION = /* @__PURE__ */ Symbol.for("variates.register");

export function registration(): Registration | undefined {
  return (globalThis as { [REGISTRATION]?: Registration })[REGISTRATION];
}
