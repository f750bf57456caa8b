// The `Math.random` that follows the seed inside a plain trial. It stays for good, since libraries keep the function that they saw when
// they were loaded.

import { REGISTRATION, type Registration, registration } from "../../studies/simulate/draw/registration.js";

/** Replaces `Math.random`, unless that has been done on this thread. */
export function installMathRandom(): void {
  if (registration()) return;
  // eslint-disable-next-line no-restricted-syntax -- it serves only calls outside a trial
  const hostRandom = Math.random;
  const registered: Registration = { random, uniforms: undefined };

  function random(): number {
    const { uniforms } = registered;
    return uniforms === undefined ? hostRandom() : uniforms.next();
  }

  if (!Reflect.set(Math, "random", random))
    throw new TypeError(
      "variates/register: Math is frozen here, so Math.random cannot follow the seed. Load variates/register before whatever " +
        "freezes it, or use draw.uniform in the trial",
    );
  Object.defineProperty(globalThis, REGISTRATION, { value: registered });
}
