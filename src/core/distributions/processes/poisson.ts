import { checkNumber } from "../../checks/arguments.js";
import { NON_NEGATIVE } from "../../checks/rules.js";
import { type Span, applyToCopy, kernel } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback } from "../base/callback.js";
import { defineMaker, numberParameter } from "../base/family.js";
import type { Scalar } from "../base/scalar.js";
import type { Spec, StandIn } from "../base/source.js";
import { Vector } from "../base/vector.js";
import { poisson } from "../families/poisson.js";
import { integrateOnce } from "../inversion/one-quantile.js";
import { Independent } from "../vectors/independent.js";
import { type AtTimes, type Process, SIZE, TIMES, checkTimes } from "./process.js";

const MOST_EVENTS = 1e15;
/** The whole time is cut into at least this many cells, in each of which a rate is looked at 72 times or more. */
const CELLS = 1024;

/** The integral of a rate up to each time, from the one before. */
function integrateRate(rate: Callback, times: Float64Array): Float64Array {
  function rateAt(t: number): number {
    const value = rate.at(t);
    if (value >= 0 && value < Infinity) return value;
    throw rate.returned(t, value, NON_NEGATIVE.text);
  }
  const width = times[times.length - 1] / CELLS;
  // Where a rate falls to 0 it has few digits left. Adding a little, and taking that away again, asks for no more than it has.
  let floor = 1e-300;
  for (let cell = 0.382; width > 0 && cell < CELLS; cell++) floor += (1e-3 * rateAt(cell * width)) / CELLS;
  function over(from: number, to: number): number {
    let isZero = true;
    const lifted = (t: number): number => {
      const value = rateAt(t);
      isZero &&= value === 0;
      return value + floor;
    };
    const total = integrateOnce(lifted, from, to)?.total;
    if (isZero || total !== undefined) return isZero ? 0 : Math.max((total as number) - floor * (to - from), 0);
    throw new RangeError(
      `${rate.call}: rate cannot be integrated from ${from} to ${to}; it is unbounded there, or changes too often`,
    );
  }
  return times.map((to, i) => {
    const from = times[i - 1] ?? 0,
      cells = to > from ? Math.ceil((to - from) / width) : 0;
    const edge = (cell: number): number => (cell === cells ? to : from + ((to - from) * cell) / cells);
    let sum = 0;
    for (let cell = 0; cell < cells; cell++) sum += over(edge(cell), edge(cell + 1));
    return sum;
  });
}

class Counts extends Vector {
  readonly #increments: Independent;
  readonly #means: Float64Array;

  constructor(spec: Spec, increments: Float64Array) {
    super(spec, increments.length);
    this.#means = applyToCopy(increments, (values) => kernel.accumulateRows(values.reshape(values.length)));
    const total = this.#means[increments.length - 1];
    if (total > MOST_EVENTS)
      throw new RangeError(`${spec.distribution}: at most ${MOST_EVENTS} events may be expected, got ${total}`);
    this.#increments = new Independent(
      spec,
      Array.from(increments, (lambda) => poisson({ lambda }) as Scalar),
    );
  }

  override get whole(): boolean {
    return true;
  }

  generate(out: Span, depth: number): void {
    this.#increments.generate(out, depth);
    kernel.accumulateRows(out);
  }

  override get invertible(): boolean {
    return true;
  }

  override invert(rows: Span, standIn?: StandIn): void {
    this.#increments.invert(rows, standIn);
    kernel.accumulateRows(rows);
  }

  protected override meanAt(index: number): number {
    return this.#means[index];
  }

  protected override covarianceAt(row: number, column: number): number {
    return this.#means[Math.min(row, column)];
  }
}

/**
 * The counts of events so far, when they come independently at a `rate`, which is a number or a function of time.
 * @example poissonProcess({ times: [6, 12, 24], rate: (t) => 2 + Math.sin(t) });
 */
export const poissonProcess = /* @__PURE__ */ defineMaker<
  AtTimes & { rate: number | ((time: number) => number) },
  Process
>(
  {
    name: "poissonProcess",
    summary: "Counts so far of events that come independently",
    parameters: [TIMES, numberParameter("rate", SIZE)],
    methods: [],
  },
  ({ times: given, rate }, call) => {
    const times = checkTimes(call, given),
      spec = { distribution: call, params: { times, rate } };
    if (typeof rate === "function")
      return madeBy(call, [spec.params], new Counts(spec, integrateRate(new Callback(call, "rate", rate), times)));
    checkNumber(call, "rate", SIZE, rate);
    return new Counts(
      spec,
      times.map((t, i) => rate * (t - (times[i - 1] ?? 0))),
    );
  },
);
