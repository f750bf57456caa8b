// A SharedArrayBuffer is freed once every thread that has seen it has collected its garbage. But V8 does not count its
// bytes, so a thread that only fills such buffers has no cause to collect, and keeps them all. Each thread therefore
// counts the shared bytes that are new to it, and now and then makes an ordinary buffer, which V8 does count. That
// ballast is never written, so it takes no real memory.

import type { Task } from "./tasks.js";

/** Past 64 MB of new buffers, V8 starts a full collection. */
const BALLAST_BYTES = 128 << 20;

/** The last ballast, which is held so that a minor collection cannot settle the count, and the bytes met since. */
const load = { ballast: undefined as ArrayBuffer | undefined, bytes: 0 };

function weigh({ byteLength }: ArrayBufferLike): void {
  load.bytes += byteLength;
  if (load.bytes < BALLAST_BYTES) return;
  load.bytes = 0;
  load.ballast = new ArrayBuffer(BALLAST_BYTES);
}

const ids = /* @__PURE__ */ new WeakMap<ArrayBufferLike, number>();
let lastIssued = 0;

/** For the caller's thread. It returns the buffer's id, by which workers know it: they get a new handle with each task. */
export function weighInCaller(buffer: ArrayBufferLike): number {
  const known = ids.get(buffer);
  if (known !== undefined) return known;
  lastIssued++;
  ids.set(buffer, lastIssued);
  weigh(buffer);
  return lastIssued;
}

let highestMet = 0;

/** For a worker. Ids rise, so a buffer that is filled again and again counts once. */
export function weighInWorker(task: Task & { bufferId?: number }): void {
  const { bufferId = 0 } = task;
  if (task.kind !== "fill" || bufferId <= highestMet) return;
  highestMet = bufferId;
  weigh(task.out.buffer);
}
