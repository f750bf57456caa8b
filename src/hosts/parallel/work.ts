// What a pool's thread does with a message.

import { type Identified, identityOf } from "../../core/distributions/base/identity.js";
import { weighInWorker } from "./ballast.js";
import { type Resolved, load } from "./reference.js";
import { type Reply, type Task, runTask } from "./tasks.js";

/**
 * A caller identifies an export by running its functions, and could not be stopped if one looped for ever. So a thread,
 * which can be ended, runs them on the same draws first.
 */
export interface Rehearsal {
  kind: "rehearse";
  reference: Resolved;
  /** The draws of a fill. */
  count?: number;
}

async function rehearse({ reference, count }: Rehearsal): Promise<Reply> {
  try {
    identityOf((await load("rehearse", reference)) as Identified, count);
  } catch {
    // The work that follows meets the same fault, and reports it.
  }
  return {};
}

export function work(task: Task | Rehearsal): Promise<Reply> {
  if (task.kind === "rehearse") return rehearse(task);
  weighInWorker(task);
  return runTask(task);
}
