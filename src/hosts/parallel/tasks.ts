// What a worker does. Every task is a range of a stream, so running one twice does no harm.

import { type Identified, hasFingerprint, hasIdentity, identityOf } from "../../core/distributions/base/identity.js";
import { fromJSON } from "../../core/distributions/base/json.js";
import { Source, checkRepeatable } from "../../core/distributions/base/source.js";
import { type Job, partsOf } from "../../studies/jobs/job.js";
import type { StreamId } from "../../core/kernel/index.js";
import { isSimulation } from "../../studies/simulate/simulation.js";
import { type Output, fillOutput } from "../../core/streams/output.js";
import { Stream } from "../../core/streams/stream.js";
import { type Failure, toFailure } from "./failure.js";
import { countInWorker } from "./memory-pressure.js";
import { type ModelSource, type Resolved, load, loadModel, notOursError } from "./reference.js";

interface Range {
  id: StreamId;
  from: number;
  /** The identity of the caller's distribution or model. */
  fingerprint: string;
}

export interface FillTask extends Range {
  kind: "fill";
  out: Output;
  /** The id of the buffer, if it is shared. */
  bufferId?: number;
  /** A worker that has seen the fingerprint needs neither of these. */
  json?: string;
  reference?: Resolved;
  /** For a simulation that is the export with other parameters. */
  params?: Record<string, unknown>;
}

export interface ReduceTask extends Range {
  kind: "reduce";
  to: number;
  group: number;
  /** The pool's number for the run. A worker that has read a run's JSON does not need it again. */
  run: number;
  source?: ModelSource;
}

/**
 * A caller identifies an export by running its functions, and could not be stopped if one looped for ever. So a thread,
 * which can be ended, runs them on the same draws first.
 */
interface DryRun {
  kind: "dry run";
  reference: Resolved;
  /** The draws of a fill. */
  count?: number;
}

export type Task = FillTask | ReduceTask | DryRun;

export interface Reply {
  failure?: Failure;
  /** Set if the worker does not know the distribution or the model, and needs its JSON or its parameters. */
  unknown?: boolean;
  out?: Output;
  trials?: [number, number];
  parts?: Float64Array[];
  milliseconds?: number;
}

/** What a Web Worker says before it closes itself, which its page has no other way to hear of. */
export const CLOSING = "closing";

const REMEMBERED = 4;
const known = /* @__PURE__ */ new Map<string, Source>();
const knownModels = /* @__PURE__ */ new Map<number, Job>();

function remember<Key, T>(memory: Map<Key, T>, key: Key, value: T): T {
  memory.set(key, value);
  if (memory.size > REMEMBERED) memory.delete(memory.keys().next().value as Key);
  return value;
}

/** The buffer that moves with a task or a reply. A shared one needs no moving. */
export function transfersOf(message: object): ArrayBuffer[] {
  const buffer = (message as Reply).out?.buffer;
  return buffer instanceof ArrayBuffer ? [buffer] : [];
}

function differs(call: string): Error {
  return new Error(
    `${call}: the export in the worker differs from the caller's; it must be the same, and its functions must give the same results, each time the module is imported`,
  );
}

/** The task's distribution, or nothing if more must be sent. */
async function sourceOf({ fingerprint, json, reference, params }: FillTask): Promise<Source | undefined> {
  const key = JSON.stringify([fingerprint, reference]);
  if (known.has(key) || (!reference && !json)) return known.get(key);
  let source = reference ? await load("fill", reference) : fromJSON(JSON.parse(json as string));
  if (!(source instanceof Source)) throw notOursError("fill");
  if (!hasFingerprint(source, fingerprint) && isSimulation(source)) {
    if (!params) return undefined;
    const own = source.params;
    source = source.with(Object.fromEntries(Object.entries(params).filter(([name]) => Object.hasOwn(own, name))));
  }
  checkRepeatable("fill on a pool", source);
  if (!hasIdentity(source as Source, fingerprint)) throw differs("fill");
  return remember(known, key, source as Source);
}

async function fill(task: FillTask): Promise<Reply> {
  const { id, from, out, bufferId } = task;
  if (bufferId !== undefined) countInWorker(out.buffer, bufferId);
  const source = await sourceOf(task);
  if (!source) return { unknown: true, out };
  const stream = new Stream(source, id, false);
  fillOutput("fill", stream, from, out);
  return { out, trials: [stream.proposed, stream.accepted] };
}

/** The task's model, or nothing if its JSON must be sent. */
async function modelOf({ fingerprint, run, source }: ReduceTask): Promise<Job | undefined> {
  if (!source || ("json" in source && knownModels.has(run))) return knownModels.get(run);
  const model = await loadModel("estimate", source);
  checkRepeatable("estimate on a pool", model.args);
  if (!hasIdentity(model, fingerprint)) throw differs("estimate");
  return "json" in source ? remember(knownModels, run, model) : model;
}

async function reduce(task: ReduceTask): Promise<Reply> {
  const { id, from, to, group } = task;
  const model = await modelOf(task);
  if (!model) return { unknown: true };
  const start = performance.now();
  return { parts: partsOf(model, { id, group }, from, to), milliseconds: performance.now() - start };
}

async function dryRun({ reference, count }: DryRun): Promise<Reply> {
  try {
    identityOf((await load("dry run", reference)) as Identified, count);
  } catch {
    // The work that follows meets the same fault, and reports it.
  }
  return {};
}

export async function runTask(task: Task): Promise<Reply> {
  if (task.kind === "dry run") return dryRun(task);
  try {
    return await (task.kind === "fill" ? fill(task) : reduce(task));
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
