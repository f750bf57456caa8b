// Takes one step of a job for each message. A request that names a job starts it, and any other gives the running one new settings.

import { area } from "./area.js";
import { csv } from "./csv.js";
import { density } from "./density.js";
import { epidemic } from "./epidemic.js";
import { explore } from "./histogram.js";
import { model } from "./model.js";
import { particles } from "./particles.js";
import { race } from "./race.js";

const jobs = { area, csv, density, epidemic, explore, model, particles, race };

export type Jobs = typeof jobs;

export interface Request {
  name?: keyof Jobs;
  settings: unknown;
}

/** With no step, the job has ended. */
export interface Reply {
  step?: unknown;
  error?: string;
}

let steps: Generator<unknown> | AsyncGenerator<unknown>;

addEventListener("message", async ({ data }: MessageEvent<Request | undefined>) => {
  try {
    if (data?.name) {
      await steps?.return(undefined);
      steps = jobs[data.name](data.settings as never);
    }
    postMessage({ step: (await steps.next(data?.settings)).value });
  } catch (error) {
    postMessage({ error: (error as Error).message });
  }
});
