import { checkNumber } from "../../checks/arguments.js";
import { wholeFrom } from "../../checks/rules.js";
import { type Span, kernel } from "../../kernel/index.js";
import { defineMaker, numberParameter } from "../base/family.js";
import type { VectorDistribution } from "../base/types.js";
import { Box } from "./box.js";
import { SOBOL_DIMENSIONS, Scramblings } from "./scramblings.js";

const DIMENSIONS = wholeFrom(1, SOBOL_DIMENSIONS);
/** So many samplers can take turns without making their tables again. */
const STREAMS_KEPT = 16;

/** Each point alone is uniform in the cube. Inside a distribution that picks among draws, they are independent too. */
class Sobol extends Box {
  constructor(dimension: number) {
    const [min, max] = [0, 1].map((end) => new Float64Array(dimension).fill(end));
    super("sobol", { min, max }, { distribution: "sobol", params: { dimension } });
    const scramblings = new Scramblings(false, STREAMS_KEPT);
    this.ownPoints = (id, start) => scramblings.pointsAt(id, 0, start, start);
  }

  override generate(out: Span): void {
    out.eachBlock(kernel.fillOpenUniform);
  }

  override invert(): void {}
}

/**
 * Scrambled Sobol points in the open unit cube, from the first point on. Take a power of two of them.
 * @example rng.sample(sobol({ dimension: 3 }), 1024);
 */
export const sobol = /* @__PURE__ */ defineMaker<{ dimension: number }, VectorDistribution>(
  {
    name: "sobol",
    summary: "Quasi-random points that fill the unit cube evenly",
    parameters: [numberParameter("dimension", DIMENSIONS)],
    methods: [],
  },
  ({ dimension }, call) => new Sobol(checkNumber(call, "dimension", DIMENSIONS, dimension)),
);
