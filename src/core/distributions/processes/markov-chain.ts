import { checkNumber } from "../../checks/arguments.js";
import { checkEach } from "../../checks/arrays.js";
import { COUNT, PROBABILITY, wholeFrom } from "../../checks/rules.js";
import { type Span, Table, applyToCopy, copyIn, kernel, reserve, withRoom } from "../../kernel/index.js";
import { dataParameter, defineMaker, numberParameter } from "../base/family.js";
import type { Spec } from "../base/source.js";
import { DIMENSION, Vector } from "../base/vector.js";
import { type Matrix, copySquare } from "../vectors/factor.js";
import type { Process } from "./process.js";

/** Probabilities that were rounded for printing add up to 1 within this. */
const ROUNDING = 1e-6;

class Chain extends Vector {
  readonly #transitions: Float64Array;
  readonly #states: number;
  readonly #start: number;
  readonly #totals: Table;

  constructor(spec: Spec, given: Float64Array, states: number, start: number, steps: number) {
    super(spec, steps);
    const totals = applyToCopy(given, (values) => kernel.accumulateRows(values.reshape(states))),
      sums = new Float64Array(states).map((_, i) => totals[(i + 1) * states - 1]);
    const index = sums.findIndex((sum) => Math.abs(sum - 1) > ROUNDING);
    if (index >= 0)
      throw new RangeError(
        `${spec.distribution}: each row of transitions must add up to 1, but row ${index} adds up to ${sums[index]}`,
      );
    const overSum = (value: number, cell: number): number => value / sums[Math.floor(cell / states)];
    this.#transitions = given.map(overSum);
    this.#totals = new Table(totals.map(overSum));
    this.#states = states;
    this.#start = start;
  }

  override get whole(): boolean {
    return true;
  }

  generate(out: Span): void {
    out.eachBlock(kernel.fillOpenUniform);
    this.invert(out);
  }

  override get invertible(): boolean {
    return true;
  }

  override invert(rows: Span): void {
    this.#totals.run(rows, (totals, own) => kernel.chainRows(totals, this.#states, this.#start, own));
  }

  /** Runs a job on two rows for each step: the chance of each state then, and the state expected so long after each. */
  #withPowers<T>(job: (chances: Span, expected: Span) => T): T {
    const states = this.#states,
      { width } = this;
    return withRoom(states * (states + 2 * width + 8), () => {
      const matrix = copyIn(this.#transitions).reshape(states),
        [chances, expected] = [0, 1].map(() => reserve(states * width).reshape(states)),
        next = reserve(states);
      chances.set(matrix.row(this.#start));
      expected.set(kernel.steps(states, 0));
      for (let step = 1; step < width; step++) {
        next.fill(0);
        for (let state = 0; state < states; state++) {
          kernel.addEach(next, matrix.row(state), chances.row(step - 1).at(state));
          expected.row(step).put(state, kernel.dot(matrix.row(state), expected.row(step - 1)));
        }
        chances.row(step).set(next);
      }
      return job(chances, expected);
    });
  }

  override get mean(): Float64Array {
    return this.#withPowers((chances, expected) =>
      new Float64Array(this.width).map((_, i) => kernel.dot(chances.row(i), expected.row(0))),
    );
  }

  override get covariance(): Float64Array {
    const { width, mean } = this,
      covariance = new Float64Array(width * width);
    return this.#withPowers((chances, expected) => {
      const deviations = reserve(this.#states);
      for (let i = 0; i < width; i++) {
        kernel.fillSteps(deviations, -mean[i], 1);
        kernel.multiplyEach(deviations, chances.row(i));
        for (let j = i; j < width; j++)
          covariance[i * width + j] = covariance[j * width + i] = kernel.dot(deviations, expected.row(j - i));
      }
      return covariance;
    });
  }
}

/**
 * The states, numbered from 0, after each of `steps` steps from `start`. Row i of `transitions` has the chances of each next state from state i.
 * @example markovChain({ transitions: [[0.9, 0.1], [0.5, 0.5]], start: 0, steps: 30 });
 */
export const markovChain = /* @__PURE__ */ defineMaker<{ transitions: Matrix; start: number; steps: number }, Process>(
  {
    name: "markovChain",
    summary: "The states of a chain with fixed chances of moving",
    parameters: [
      dataParameter("transitions", "a square matrix whose rows add up to 1"),
      numberParameter("start", COUNT),
      numberParameter("steps", DIMENSION),
    ],
    methods: [],
  },
  (params, call) => {
    const [transitions, states] = copySquare(call, "transitions", params.transitions);
    checkEach(call, "transitions", PROBABILITY, transitions);
    const start = checkNumber(call, "start", wholeFrom(0, states - 1), params.start) + 0,
      steps = checkNumber(call, "steps", DIMENSION, params.steps);
    return new Chain({ distribution: call, params: { transitions, start, steps } }, transitions, states, start, steps);
  },
);
