/** A run shorter than this shows no bar. */
const QUIET_MS = 700;
const REDRAW_MS = 100;
const WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** A bar on standard error, if that is a terminal and draws are not being piped to one. */
export function progressBar(total: number, isPiped = false): { show(done: number): void; clear(): void } {
  const start = performance.now();
  const isShown = process.stderr.isTTY && !(isPiped && process.stdout.isTTY);
  let due = start + QUIET_MS;
  let visible = false;
  return {
    show(done) {
      const now = performance.now();
      if (!isShown || now < due || done === 0) return;
      const share = done / total;
      const left = ((now - start) / share - (now - start)) / 1000;
      process.stderr.write(
        `${CLEAR_LINE}${"█".repeat(share * WIDTH).padEnd(WIDTH, "░")} ${Math.floor(100 * share)}%, ${Math.ceil(left)} s left`,
      );
      due = now + REDRAW_MS;
      visible = true;
    },
    clear() {
      if (visible) process.stderr.write(CLEAR_LINE);
    },
  };
}
