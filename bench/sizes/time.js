// Times one row at one size. It runs in a process or a page of its own, so that no other row shapes V8's code.

/** A burst is long enough to hold its share of garbage collection, and short enough that most escape other processes. */
const BURST_MS = 1;
const WARM_UP_BURSTS = 80;
const TIMED_BURSTS = 61;

/** Gives a function that makes one burst of calls, and returns the nanoseconds for each. The loop is its own, so V8 can inline the call. */
function burstsOf(name, call) {
  const body = `/* ${name} */ let last; for (let i = 0; i < calls; i++) last = call(i); return last;`;
  const repeat = new Function("call", `return (calls) => { ${body} };`)(call);
  let calls = 1;
  return () => {
    const before = performance.now();
    repeat(calls);
    const taken = performance.now() - before;
    const nanoseconds = (1e6 * taken) / calls;
    // A burst that was interrupted must not make the next too short for the clock.
    calls = Math.ceil(calls * Math.min(Math.max(BURST_MS / taken, 0.8), 4));
    return nanoseconds;
  };
}

/** The median nanoseconds for a call of each contender. They take turns, so that a slow spell falls on all. */
export function timeCalls(contenders) {
  const runs = Object.entries(contenders).flatMap(([name, call]) =>
    call ? { name, burst: burstsOf(name, call), times: [] } : [],
  );
  for (let turn = 0; turn < WARM_UP_BURSTS + TIMED_BURSTS; turn++) {
    for (const { burst, times } of runs) times.push(burst());
  }
  const medianOf = (times) => times.slice(WARM_UP_BURSTS).sort((a, b) => a - b)[TIMED_BURSTS >> 1];
  return Object.fromEntries(runs.map(({ name, times }) => [name, medianOf(times)]));
}
