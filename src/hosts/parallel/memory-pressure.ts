// A SharedArrayBuffer is freed once every thread that has seen it has collected its garbage. But V8 does not count its
// bytes, so a thread that only fills such buffers has no cause to collect, and keeps them all. Each thread therefore
// counts the shared bytes that are new to it, and now and then makes an ordinary buffer, which V8 does count. That
// buffer is never written, so it takes no real memory.

/** Past 64 MB of new buffers, V8 starts a full collection. */
const PRESSURE_BYTES = 128 << 20;

/** The last ordinary buffer, which is held so that a minor collection cannot settle the count, and the shared bytes met since. */
const pressure = { buffer: undefined as ArrayBuffer | undefined, bytes: 0 };

function count({ byteLength }: ArrayBufferLike): void {
  pressure.bytes += byteLength;
  if (pressure.bytes < PRESSURE_BYTES) return;
  pressure.bytes = 0;
  pressure.buffer = new ArrayBuffer(PRESSURE_BYTES);
}

const ids = /* @__PURE__ */ new WeakMap<ArrayBufferLike, number>();
let lastIssued = 0;

/** For the caller's thread. It returns the buffer's id, by which workers know it: they get a new handle with each task. */
export function countInCaller(buffer: ArrayBufferLike): number {
  const known = ids.get(buffer);
  if (known !== undefined) return known;
  lastIssued++;
  ids.set(buffer, lastIssued);
  count(buffer);
  return lastIssued;
}

let highestMet = 0;

/** For a worker. Ids rise, so a buffer that is filled again and again counts once. */
export function countInWorker(buffer: ArrayBufferLike, id: number): void {
  if (id <= highestMet) return;
  highestMet = id;
  count(buffer);
}
