// What a worker does. Every task is a range of a stream, so running one twice does no harm.

import { fromJSON } from "../distributions/base/json.js";
import { Source } from "../distributions/base/source.js";
import { partsOf } from "../estimates/sharded.js";
import type { StreamId } from "../kernel/index.js";
import { isSimulation } from "../simulations/simulation.js";
import { type Output, fillOutput } from "../streams/output.js";
import { shortHex } from "../streams/state.js";
import { Stream } from "../streams/stream.js";
import { type Failure, toFailure } from "./failure.js";
import { type ModelSource, type Resolved, load, loadModel, notOursError } from "./reference.js";

interface Range {
  id: StreamId;
  from: number;
  fingerprint: string;
}

export interface FillTask extends Range {
  kind: "fill";
  out: Output;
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
  reference: ModelSource;
}

export type Task = FillTask | ReduceTask;

export interface Reply {
  failure?: Failure;
  /** Set if the worker does not know the distribution, and needs its JSON or its parameters. */
  unknown?: boolean;
  out?: Output;
  trials?: [number, number];
  parts?: unknown[];
  milliseconds?: number;
}

/** What a Web Worker says before it closes itself, which its page has no other way to hear of. */
export const CLOSING = "closing";

const REMEMBERED = 4;
const known = /* @__PURE__ */ new Map<string, Source>();

/** The buffer that moves with a task or a reply. A shared one needs no moving. */
export function transfersOf(message: object): ArrayBuffer[] {
  const buffer = (message as Reply).out?.buffer;
  return buffer instanceof ArrayBuffer ? [buffer] : [];
}

function differs(call: string): Error {
  return new Error(
    `${call}: the export in the worker differs from the caller's; it must be the same each time the module is imported`,
  );
}

/** The task's distribution, or nothing if more must be sent. */
async function sourceOf({ fingerprint, json, reference, params }: FillTask): Promise<Source | undefined> {
  const fits = (source: Source): boolean => shortHex(source.fingerprint()) === fingerprint;
  const key = JSON.stringify([fingerprint, reference]);
  if (known.has(key) || (!reference && !json)) return known.get(key);
  let source = reference ? await load("fill", reference) : fromJSON(JSON.parse(json as string));
  if (!(source instanceof Source)) throw notOursError("fill");
  if (!fits(source) && isSimulation(source)) {
    if (!params) return undefined;
    const own = source.params;
    source = source.with(Object.fromEntries(Object.entries(params).filter(([name]) => Object.hasOwn(own, name))));
  }
  if (!fits(source as Source)) throw differs("fill");
  known.set(key, source as Source);
  if (known.size > REMEMBERED) known.delete(known.keys().next().value as string);
  return source as Source;
}

async function fill(task: FillTask): Promise<Reply> {
  const { id, from, out } = task;
  const source = await sourceOf(task);
  if (!source) return { unknown: true, out };
  const stream = new Stream(source, id, false);
  fillOutput("fill", stream, from, out);
  return { out, trials: [stream.proposed, stream.accepted] };
}

async function reduce({ id, from, to, group, fingerprint, reference }: ReduceTask): Promise<Reply> {
  const model = await loadModel("estimate", reference);
  if (model.fingerprint() !== fingerprint) throw differs("estimate");
  const start = performance.now();
  return { parts: partsOf(model, { id, group }, from, to), milliseconds: performance.now() - start };
}

export async function runTask(task: Task): Promise<Reply> {
  try {
    return await (task.kind === "fill" ? fill(task) : reduce(task));
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
