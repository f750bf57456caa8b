// Runs a model whose whole result is wanted at the end, such as a comparison.

import { holdsNoFunction } from "../../core/distributions/base/source.js";
import { estimate } from "../../studies/jobs/async.js";
import type { ShardedModel } from "../../studies/jobs/run.js";
import type { Model } from "../../studies/jobs/types.js";
import { contentOf } from "../report/kinds/index.js";
import { createRng } from "../../core/streams/rng.js";
import type { DrawFlags } from "./draw.js";
import { type Labels, isPage, writePage } from "./page.js";
import { progressBar } from "./progress.js";
import { field } from "./report.js";
import { fileSink } from "./sink.js";
import { print } from "./stdout.js";

export async function runModel(
  model: Model<object>,
  { count, seed, out, format, workers, notes = [] }: DrawFlags,
  labels: Labels,
): Promise<void> {
  if (format || (out !== undefined && !isPage(out)))
    throw new Error("--compare writes no draws; give --out a file that ends in .html, or leave it out");
  if (workers !== undefined && !holdsNoFunction((model as ShardedModel).args))
    throw new Error("--workers needs a compiled trial here; compile it, or leave the flag out");
  const sink = out === undefined ? undefined : await fileSink(out),
    pool = workers === undefined ? undefined : (await import("../../hosts/parallel/node.js")).createPool({ workers }),
    rng = createRng(seed),
    bar = progressBar(count),
    options = { n: count, rng, onProgress: ({ done }: { done: number }) => bar.show(done) };
  for (const note of new Set(notes)) print(field("read", note));
  print(field("seed", String(rng.seed)));
  try {
    const result = await (pool ? pool.estimate(model, options) : estimate(model, options));
    bar.clear();
    print(String(result));
    if (!sink) return;
    await writePage(sink, contentOf("run", result, labels.fullInputs), labels, notes);
    await sink.commit();
    print(field("wrote", String(out)));
  } finally {
    bar.clear();
    await pool?.close();
  }
}
