// Leaves out what a program prints as it loads and in its trials, which would bury the result, or spoil piped trials.

import { redirectMathRandom } from "../../studies/simulate/draw/math-random.js";
import { registration } from "../../studies/simulate/draw/registration.js";

/** The last text that was left out. */
export interface Printed {
  last: string | undefined;
}

/** A program is at work for just as long as `Math.random` follows the seed. */
const isProgramRunning = (): boolean => registration()?.uniforms !== undefined;

/** A program that ends the process may have printed why, and must not seem to have run. */
function explainExit({ last }: Printed): void {
  if (!isProgramRunning()) return;
  redirectMathRandom(undefined);
  const words = last === undefined ? "" : `, after it printed ${JSON.stringify(last.trim())}`;
  console.error(`error: --trial: the program ended the process${words}`);
  process.exitCode = 1;
}

export function silencePrograms(): Printed {
  const printed: Printed = { last: undefined };
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = new Proxy(stream.write, {
      apply(write, self, args): unknown {
        if (!isProgramRunning()) return Reflect.apply(write, self, args);
        const [chunk, ...rest] = args;
        if (chunk !== "\n") printed.last = String(chunk);
        const onWritten = rest.find((arg) => typeof arg === "function");
        onWritten?.(null);
        return true;
      },
    });
  }
  process.on("exit", () => explainExit(printed));
  return printed;
}
