// A distribution of numbers under a map. If the map is monotone and has an inverse, so is all else.

import { LARGEST } from "../../checks/rules.js";
import { Fn, Relation, type Span, applyToOne, kernel, scoped } from "../../kernel/index.js";
import { Derived } from "../base/derived.js";
import { type Moments } from "../base/moments.js";
import { settledQuantiles, withinSupport } from "../base/numeric.js";
import { type Part, type Restrict, type Scalar, traitsOf } from "../base/scalar.js";
import type { Proposals, Spec } from "../base/source.js";
import type { Support } from "../base/types.js";
import { momentsOf } from "../inversion/moments.js";

type Each = (values: Span) => void;

export interface MonotoneMap {
  forward: Each;
  backward: Each;
  /** Replaces each x by log |f′(x)|. */
  logSlope: Each;
  falls: boolean;
  support: Support;
  /** Whether whole numbers stay whole. */
  keepsWhole: boolean;
  /** The new moments, if they follow from the old. */
  moments?: (base: Scalar) => Moments;
}

export class Monotone extends Derived {
  readonly #base: Scalar;
  readonly #map: MonotoneMap;
  #anAtom: number | undefined;

  constructor(spec: Spec, base: Scalar, map: MonotoneMap) {
    const traits = traitsOf(base);
    super(spec, map.support, base.whole && !map.keepsWhole ? { ...traits, values: "discrete" } : traits);
    this.#base = base;
    this.#map = map;
  }

  override get hasDensity(): boolean {
    return this.#base.hasDensity;
  }

  generate(out: Span, depth: number): Proposals {
    const proposals = this.#base.generate(out, depth);
    this.#map.forward(out);
    return proposals;
  }

  /** Reserves the images of atoms of the base. An infinity stands for no atom, and goes to the end on its side. */
  #imagesOf(atoms: Span): Span {
    const { falls, forward } = this.#map;
    const images = atoms.clone();
    this.#anAtom ??= [true, false].map((upward) => this.#base.snap(0, upward)).find(Number.isFinite) as number;
    kernel.maskOutside(images, atoms, -LARGEST, LARGEST, this.#anAtom);
    forward(images);
    kernel.maskOutside(images, atoms, -LARGEST, Infinity, falls ? Infinity : -Infinity);
    kernel.maskOutside(images, atoms, -Infinity, LARGEST, falls ? -Infinity : Infinity);
    return images;
  }

  /**
   * Corrects the inverse images `values` of `wanted` by the atom on one side. An inverse rounds, so only the map itself
   * can say on which side of y an atom's image lies. `relation` is how an image stands to y if its atom is to be taken.
   */
  #correct(values: Span, wanted: Span, onward: boolean, relation: Relation): void {
    const upward = onward !== this.#map.falls;
    const atoms = values.clone();
    this.#base.snapEach(atoms, upward);
    const images = this.#imagesOf(atoms);
    if (relation !== Relation.Below) return void kernel.replaceWhere(values, atoms, images, relation, wanted);
    kernel.stepEach(atoms, upward ? 1 : -1);
    kernel.replaceWhere(values, atoms, wanted, relation, images);
  }

  /** The inverse map within the support. For a tail, exactly the atoms up to the result have images up to y. */
  #pullBack(values: Span, forTail: boolean): void {
    const { falls, backward } = this.#map;
    scoped(() => {
      const wanted = values.clone();
      const { min, max } = this.#base.support;
      backward(values);
      kernel.clampEach(values, min, max);
      // An inverse may divide by a zero of the wrong sign at an end.
      const ends = falls ? [max, min] : [min, max];
      for (const [i, image] of forTail ? [this.support.min, this.support.max].entries() : [])
        kernel.replaceWhere(values, values.perPoint(ends[i]), wanted, Relation.Equal, values.perPoint(image));
      if (!this.hasAtoms) return;
      this.#correct(values, wanted, true, forTail ? Relation.AtMost : Relation.Equal);
      this.#correct(values, wanted, false, forTail ? Relation.Below : Relation.Equal);
    });
  }

  /** Replaces each y by the first value of the base whose image is at least y, or by the last whose image is at most y. */
  #bounds(values: Span, atLeast: boolean): void {
    const { min, max } = this.support,
      way = this.#map.falls ? -1 : 1;
    scoped(() => {
      if (atLeast) kernel.stepEach(values, -1);
      const wanted = values.clone();
      kernel.clampEach(values, Math.max(min, -LARGEST), Math.min(max, LARGEST));
      this.#pullBack(values, true);
      kernel.maskOutside(values, wanted, min, Infinity, -way * Infinity);
      if (atLeast) kernel.stepEach(values, way);
    });
  }

  override snapEach(values: Span, upward: boolean): void {
    if (!this.hasAtoms) return super.snapEach(values, upward);
    this.#bounds(values, upward);
    this.#base.snapEach(values, upward !== this.#map.falls);
    scoped(() => values.set(this.#imagesOf(values)));
  }

  override restrict(spec: Spec, min: number, max: number, restrict: Restrict): Part | undefined {
    const [from, to] = [min, max].map((y, i) => applyToOne(y, (one) => this.#bounds(one, i === 0)));
    const part = this.#map.falls ? restrict(this.#base, to, from) : restrict(this.#base, from, to);
    return (
      part && { ...part, distribution: new Monotone(spec, part.distribution, { ...this.#map, support: { min, max } }) }
    );
  }

  #density(fn: Fn, values: Span): void {
    if (this.discrete) return this.#base.evaluateEach(fn, values);
    scoped(() => {
      const slopes = values.clone();
      this.#map.logSlope(slopes);
      kernel.clampEach(slopes, -LARGEST, LARGEST);
      this.#base.evaluateEach(Fn.LogPdf, values);
      kernel.addEach(values, slopes, -1);
      if (fn === Fn.Pdf) kernel.expEach(values, 1);
    });
  }

  override evaluateEach(fn: Fn, values: Span): void {
    if (!this.hasFunctions) return super.evaluateEach(fn, values);
    const { falls, forward } = this.#map;
    // A falling map swaps the tails, and with them the side of a jump that is included.
    const mirrored = (falls ? fn ^ 1 : fn) as Fn;
    withinSupport(fn, values, this.support, () => {
      if (fn >= Fn.Quantile) {
        return settledQuantiles(this, fn, values, () => {
          if (falls && this.discrete) kernel.affineWithin(values, fn === Fn.Isf ? 1 + 1e-13 : 1 - 1e-13, 0, 0, 1);
          this.#base.evaluateEach(mirrored, values);
          forward(values);
        });
      }
      this.#pullBack(values, fn > Fn.LogPdf);
      if (fn <= Fn.LogPdf) return this.#density(fn, values);
      if (falls && this.hasAtoms) kernel.stepEach(values, -1);
      this.#base.evaluateEach(mirrored, values);
    });
  }

  protected override findMoments(): Moments {
    return this.#map.moments?.(this.#base) ?? momentsOf(this) ?? super.findMoments();
  }
}
