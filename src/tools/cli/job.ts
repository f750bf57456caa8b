// The job of `variates run`. A function cannot be sent to a worker, so each one opens the model's file and makes the same job. This is
// the module that the pool imports there.

import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import type { Reference } from "../../hosts/parallel/reference.js";
import { compare } from "../../studies/compare/compare.js";
import type { Job } from "../../studies/jobs/job.js";
import type { Model } from "../../studies/jobs/types.js";
import { simulate } from "../../studies/simulate/simulate.js";
import type { Simulation } from "../../studies/simulate/simulation.js";
import { sweep } from "../../studies/sweep/sweep.js";
import type { Params } from "./arguments.js";
import { type ModelFile, type OpenModel, openModel } from "./models.js";

/** What the flags ask for. `settings` holds the changed parameters of each scenario. */
export type Study =
  | { readonly kind: "simulate"; readonly settings: readonly [Params] }
  | { readonly kind: "compare"; readonly settings: readonly Params[]; readonly names: readonly string[] }
  | { readonly kind: "sweep"; readonly settings: readonly Params[]; readonly name: string };

interface Orders {
  readonly file: ModelFile;
  readonly study: Study;
}

const ORDERS = "variates run";

export function jobOf(model: OpenModel, study: Study): Model<unknown> {
  const { settings } = study;
  if (study.kind === "simulate") return simulate.model(model.with(settings[0]));
  if (study.kind === "sweep") {
    const values = settings.map((changes) => changes[study.name] as number);
    return sweep.model(model.with(settings[0]) as Simulation, { [study.name]: values });
  }
  // The first is the baseline, as no such name is a whole number.
  return compare.model(Object.fromEntries(study.names.map((name, i) => [name, model.with(settings[i])])));
}

/** Tells the threads that start from now on what to make. It returns where they find the job, and its first scenario. */
export function share(orders: Orders): Record<"job" | "source", Reference> {
  setEnvironmentData(ORDERS, orders);
  const module = new URL("cli-job.js", import.meta.url);
  return { job: { module, name: "sharedJob" }, source: { module, name: "sharedSource" } };
}

export async function sharedJob(): Promise<Model<unknown>> {
  const { file, study } = getEnvironmentData(ORDERS) as Orders;
  return jobOf(await openModel(file, true), study);
}

export async function sharedSource(): Promise<unknown> {
  return ((await sharedJob()) as Job).args[0];
}
