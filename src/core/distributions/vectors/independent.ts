import { checkNumber } from "../../checks/arguments.js";
import { type Span, kernel, scoped } from "../../kernel/index.js";
import { checkSources } from "../base/parts.js";
import { Scalar } from "../base/scalar.js";
import { type Measure, type Source, type Spec, type StandIn, generateMany } from "../base/source.js";
import type { Distribution, Samplable, Support, VectorDistribution, VectorVariate } from "../base/types.js";
import { DIMENSION, Vector } from "../base/vector.js";

export class Independent extends Vector {
  readonly #parts: readonly Source[];
  /** The first column of each part. */
  readonly #starts: number[] = [];
  /** Whether the parts are one distribution of numbers, repeated, which needs no interleaving. */
  readonly #alike: boolean;

  constructor(spec: Spec, parts: readonly Source[]) {
    super(
      spec,
      checkNumber(
        spec.distribution,
        "the dimension",
        DIMENSION,
        parts.reduce((sum, { width }) => sum + width, 0),
      ),
    );
    this.#parts = parts;
    parts.reduce((start, { width }) => (this.#starts.push(start), start + width), 0);
    const [first] = parts;
    const same = (part: Source): boolean =>
      part === first || (part.isPlainData && part.fingerprint().every((word, i) => word === first.fingerprint()[i]));
    this.#alike = first instanceof Scalar && first.isPlainData && parts.every(same);
  }

  override get whole(): boolean {
    return this.#parts.every(({ whole }) => whole);
  }

  /** Visits each part with room for `count` of its draws, and the number of its first column. */
  #eachPart(count: number, visit: (part: Source, own: Span, first: number) => void): void {
    this.#parts.forEach((part, i) => scoped(() => visit(part, part.reserve(count), this.#starts[i])));
  }

  generate(out: Span, depth: number): void {
    if (this.#alike) return generateMany(this.#parts[0], out, depth * this.width);
    // With many parts, their tables would only push each other out of the cache.
    const ownDepth = this.#parts.length > 32 ? 0 : depth;
    this.#eachPart(out.count, (part, own, first) => {
      part.generate(own, ownDepth);
      kernel.putColumns(out, first, own);
    });
  }

  override get invertible(): boolean {
    return this.#parts.every(({ invertible }) => invertible);
  }

  /** Changes each part's columns in place. */
  mapParts(rows: Span, change: (part: Source, own: Span) => void): void {
    this.#eachPart(rows.count, (part, own, first) => {
      change(part, kernel.getColumns(own, rows, first));
      kernel.putColumns(rows, first, own);
    });
  }

  override invert(rows: Span, standIn?: StandIn): void {
    if (this.#alike) rows.eachBlock((block) => this.#parts[0].invert(block, standIn));
    else this.mapParts(rows, (part, own) => part.invert(own, standIn));
  }

  override centre(): number[] | undefined {
    const centres = this.#parts.map((part) => part.centre());
    return centres.every((centre) => centre !== undefined)
      ? centres.flatMap((centre) => Array.from(centre))
      : undefined;
  }

  override ranges(): (Support | undefined)[] {
    return this.#parts.flatMap((part) => {
      const own = part.ranges();
      return Array.from({ length: part.width }, (_, i) => own[i]);
    });
  }

  override measures(): Measure[] {
    return this.#parts.flatMap((part) => part.measures());
  }

  override get hasDensity(): boolean {
    return this.#parts.every(({ hasDensity }) => hasDensity);
  }

  override get hasFlatDensity(): boolean {
    return this.#parts.every(({ hasFlatDensity }) => hasFlatDensity);
  }

  override logDensity(out: Span, rows: Span): void {
    out.fill(0);
    this.#eachPart(rows.count, (part, own, first) => {
      const terms = out.blank();
      part.logDensity(terms, kernel.getColumns(own, rows, first));
      kernel.addEach(out, terms, 1);
    });
  }

  override get mean(): Float64Array {
    return Float64Array.from(
      this.#parts.flatMap((part) => (part instanceof Scalar ? part.mean : [...(part as Vector).mean])),
    );
  }

  override get covariance(): Float64Array {
    const covariance = new Float64Array(this.width * this.width);
    this.#parts.forEach((part, i) => {
      const own = part instanceof Scalar ? [part.variance] : (part as Vector).covariance;
      const corner = this.#starts[i] * (this.width + 1);
      own.forEach(
        (value, j) => (covariance[corner + Math.floor(j / part.width) * this.width + (j % part.width)] = value),
      );
    });
    return covariance;
  }
}

/**
 * Rows of independent draws, one from each distribution. A vector among them gives several columns, and a number a constant one.
 * @example independent([normal(), exponential({ rate: 2 })]);
 */
export function independent(parts: readonly (Distribution | VectorDistribution | number)[]): VectorDistribution;
export function independent(parts: readonly (Samplable | number)[]): VectorVariate;
export function independent(parts: readonly (Samplable | number)[]): VectorVariate {
  const sources = checkSources("independent", "parts", parts, DIMENSION.max);
  return new Independent({ distribution: "independent", params: { parts: sources } }, sources);
}
