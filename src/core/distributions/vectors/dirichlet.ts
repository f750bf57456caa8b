import { checkNumber } from "../../checks/arguments.js";
import { type Numbers, copyNumbers } from "../../checks/arrays.js";
import { SHAPE, wholeFrom } from "../../checks/rules.js";
import { type Span, copyIn, kernel, scoped } from "../../kernel/index.js";
import { dataParameter, defineMaker, numberParameter } from "../base/family.js";
import type { Spec } from "../base/source.js";
import type { Distribution, VectorDistribution } from "../base/types.js";
import { DIMENSION, Vector } from "../base/vector.js";
import { beta } from "../families/beta.js";

/** A Dirichlet, each of whose margins is a beta. */
export interface DirichletDistribution extends VectorDistribution {
  marginal(index: number): Distribution;
}

const SHARES = wholeFrom(2, DIMENSION.max);

class Dirichlet extends Vector implements DirichletDistribution {
  readonly #alpha: Float64Array;
  readonly #total: number;

  constructor(spec: Spec, alpha: Float64Array) {
    super(spec, alpha.length);
    this.#alpha = alpha;
    this.#total = alpha.reduce((sum, value) => sum + value);
  }

  generate(out: Span): void {
    scoped(() => kernel.fillDirichlet(copyIn(this.#alpha), out));
  }

  override get hasDensity(): boolean {
    return true;
  }

  override logDensity(out: Span, rows: Span): void {
    scoped(() => kernel.logDirichlet(out, copyIn(this.#alpha), this.#total, rows));
  }

  /** The sum of the other concentrations, which a subtraction could lose. */
  #rest(index: number): number {
    return this.#alpha.reduce((sum, value, i) => (i === index ? sum : sum + value), 0);
  }

  get marginal(): DirichletDistribution["marginal"] {
    return (index) => {
      checkNumber("marginal", "index", wholeFrom(0, this.width - 1), index);
      return beta({ alpha: this.#alpha[index], beta: this.#rest(index) });
    };
  }

  protected override meanAt(index: number): number {
    return this.#alpha[index] / this.#total;
  }

  protected override covarianceAt(row: number, column: number): number {
    const other = row === column ? this.#rest(row) / this.#total : -this.meanAt(column);
    return (this.meanAt(row) * other) / (this.#total + 1);
  }
}

/**
 * Shares that add up to 1, with a density proportional to the product of xᵢ^(alphaᵢ − 1).
 * @example dirichlet({ alpha: [1, 2, 3] });
 */
export const dirichlet = /* @__PURE__ */ defineMaker<{ alpha: Numbers }, DirichletDistribution>(
  {
    name: "dirichlet",
    summary: "Shares that add up to 1",
    parameters: [dataParameter("alpha", "an array of positive numbers")],
    methods: [],
  },
  (params, call) => {
    const alpha = copyNumbers(call, "alpha", SHAPE, params.alpha, DIMENSION.max);
    checkNumber(call, "the length of alpha", SHARES, alpha.length);
    return new Dirichlet({ distribution: call, params: { alpha } }, alpha);
  },
);

/**
 * Uniform on the rows of non-negative numbers that add up to 1.
 * @example uniformSimplex({ dimension: 3 });
 */
export const uniformSimplex = /* @__PURE__ */ defineMaker<{ dimension: number }, DirichletDistribution>(
  {
    name: "uniformSimplex",
    summary: "Uniform shares that add up to 1",
    parameters: [numberParameter("dimension", SHARES)],
    methods: [],
  },
  (params, call) => {
    const dimension = checkNumber(call, "dimension", SHARES, params.dimension);
    return new Dirichlet({ distribution: call, params: { dimension } }, new Float64Array(dimension).fill(1));
  },
);
