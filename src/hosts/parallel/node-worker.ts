// The file that Piscina loads on each thread. It tries `require`, for which a hook such as tsx's would turn the library into CommonJS:
// a second copy beside the one that a model imports. So this file imports the library by itself.

import { inheritTsx } from "./tsx.js";

async function start(): Promise<unknown> {
  await inheritTsx();
  return (await import("./node-answer.js")).answer;
}

export default start();
