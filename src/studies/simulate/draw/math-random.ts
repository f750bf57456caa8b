// Makes the `Math.random` that variates/register has installed follow a trial's uniforms. Without that module, nothing here has an effect.

import { ReplayError } from "../../../core/distributions/base/replay.js";
import { type Uniforms, registration } from "./registration.js";

function checkInstalled(random: () => number): void {
  // eslint-disable-next-line no-restricted-syntax -- it is compared, and not called
  if (Math.random === random) return;
  throw new ReplayError(
    "simulation: the program has assigned Math.random, as seedrandom can, so its trials would not be independent draws from the seed. " +
      "Leave out the assignment, or the option that makes it: variates/register seeds Math.random already",
  );
}

/** It lasts until the next call, or to the end of the job that `withMathRandom` is running. With no uniforms, the numbers are the host's. */
export function redirectMathRandom(uniforms: Uniforms | undefined): void {
  const registered = registration();
  if (registered) registered.uniforms = uniforms;
}

/** Runs a job in which `Math.random` takes these uniforms. */
export function withMathRandom<T>(uniforms: Uniforms, job: () => T): T {
  const registered = registration();
  if (!registered) return job();
  const outer = registered.uniforms;
  checkInstalled(registered.random);
  registered.uniforms = uniforms;
  try {
    return job();
  } finally {
    registered.uniforms = outer;
    // It takes the place of any error that the assignment has led to.
    checkInstalled(registered.random);
  }
}

/** What a trial that does not repeat must do, as a sentence. */
export function adviceOnRepeating(): string {
  return registration()
    ? "A trial must leave nothing that changes a later result, such as a spare normal, and take its randomness from draw or Math.random, " +
        "not from another generator or from a library that was loaded before variates/register."
    : "A trial must take all of its randomness from draw, and leave nothing that changes a later result. " +
        'For one that calls Math.random, import "variates/register" first.';
}
