// A distribution of numbers under a map. If the map is monotone and has an inverse, so is all else.

import { machine } from "../../kernel/machine.js";
import { Derived, traitsOf } from "../base/derived.js";
import { type Moments, Relation, settledQuantiles, withinSupport } from "../base/numeric.js";
import { Fn, type Part, type Restrict, type Scalar, applyToOne } from "../base/scalar.js";
import type { Spec } from "../base/source.js";
import type { Support } from "../base/types.js";
import { refineByDensity } from "../inversion/moments.js";

const LARGEST = 1.7976931348623157e308;

type Each = (values: number, count: number) => void;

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
    super({ ...traitsOf(base, spec), support: map.support, whole: base.whole && map.keepsWhole });
    this.#base = base;
    this.#map = map;
  }

  override get hasDensity(): boolean {
    return this.#base.hasDensity;
  }

  generate(out: number, count: number, depth: number): number {
    const proposals = this.#base.generate(out, count, depth);
    this.#map.forward(out, count);
    return proposals;
  }

  /** Reserves the images of atoms of the base. An infinity stands for no atom, and goes to the end on its side. */
  #imagesOf(atoms: number, count: number): number {
    const m = machine();
    const { falls, forward } = this.#map;
    const images = m.duplicate(atoms, count);
    this.#anAtom ??= [true, false].map((upward) => this.#base.snap(0, upward)).find(Number.isFinite) as number;
    m.kernel.maskOutside(images, atoms, count, -LARGEST, LARGEST, this.#anAtom);
    forward(images, count);
    m.kernel.maskOutside(images, atoms, count, -LARGEST, Infinity, falls ? Infinity : -Infinity);
    m.kernel.maskOutside(images, atoms, count, -Infinity, LARGEST, falls ? -Infinity : Infinity);
    return images;
  }

  /**
   * Corrects the inverse images `values` of `wanted` by the atom on one side. An inverse rounds, so only the map itself
   * can say on which side of y an atom's image lies. `relation` is how an image stands to y if its atom is to be taken.
   */
  #correct(values: number, wanted: number, count: number, onward: boolean, relation: Relation): void {
    const m = machine();
    const upward = onward !== this.#map.falls;
    const atoms = m.duplicate(values, count);
    this.#base.snapEach(atoms, count, upward);
    const images = this.#imagesOf(atoms, count);
    if (relation !== Relation.Below) return void m.kernel.replaceWhere(values, atoms, images, relation, wanted, count);
    m.kernel.stepEach(atoms, count, upward ? 1 : -1);
    m.kernel.replaceWhere(values, atoms, wanted, relation, images, count);
  }

  /** The inverse map within the support. For a tail, exactly the atoms up to the result have images up to y. */
  #pullBack(values: number, count: number, forTail: boolean): void {
    const m = machine();
    const { falls, backward } = this.#map;
    m.scoped(() => {
      const wanted = m.duplicate(values, count);
      const { min, max } = this.#base.support;
      backward(values, count);
      m.kernel.clampEach(values, count, min, max);
      // An inverse may divide by a zero of the wrong sign at an end.
      const [bottom, top] = falls ? [max, min] : [min, max];
      if (forTail)
        m.kernel.replaceWhere(
          values,
          m.repeat(bottom, count),
          wanted,
          Relation.Equal,
          m.repeat(this.support.min, count),
          count,
        );
      if (forTail)
        m.kernel.replaceWhere(
          values,
          m.repeat(top, count),
          wanted,
          Relation.Equal,
          m.repeat(this.support.max, count),
          count,
        );
      if (!this.hasAtoms) return;
      this.#correct(values, wanted, count, true, forTail ? Relation.AtMost : Relation.Equal);
      this.#correct(values, wanted, count, false, forTail ? Relation.Below : Relation.Equal);
    });
  }

  /** Replaces each y by the first value of the base whose image is at least y, or by the last whose image is at most y. */
  #bounds(values: number, count: number, atLeast: boolean): void {
    const m = machine();
    const { min, max } = this.support,
      way = this.#map.falls ? -1 : 1;
    m.scoped(() => {
      if (atLeast) m.kernel.stepEach(values, count, -1);
      const wanted = m.duplicate(values, count);
      m.kernel.clampEach(values, count, Math.max(min, -LARGEST), Math.min(max, LARGEST));
      this.#pullBack(values, count, true);
      m.kernel.maskOutside(values, wanted, count, min, Infinity, -way * Infinity);
      if (atLeast) m.kernel.stepEach(values, count, way);
    });
  }

  override snapEach(values: number, count: number, upward: boolean): void {
    if (!this.hasAtoms) return super.snapEach(values, count, upward);
    const m = machine();
    this.#bounds(values, count, upward);
    this.#base.snapEach(values, count, upward !== this.#map.falls);
    m.scoped(() => m.copy(values, this.#imagesOf(values, count), count));
  }

  override restrict(spec: Spec, min: number, max: number, restrict: Restrict): Part | undefined {
    const [from, to] = [min, max].map((y, i) => applyToOne(y, (address) => this.#bounds(address, 1, i === 0)));
    const part = this.#map.falls ? restrict(this.#base, to, from) : restrict(this.#base, from, to);
    return (
      part && { ...part, distribution: new Monotone(spec, part.distribution, { ...this.#map, support: { min, max } }) }
    );
  }

  #density(fn: Fn, values: number, count: number): void {
    const m = machine();
    if (this.discrete) return this.#base.evaluateEach(fn, values, count);
    m.scoped(() => {
      const slopes = m.duplicate(values, count);
      this.#map.logSlope(slopes, count);
      m.kernel.clampEach(slopes, count, -Number.MAX_VALUE, Number.MAX_VALUE);
      this.#base.evaluateEach(Fn.LogPdf, values, count);
      m.kernel.addEach(values, slopes, count, -1);
      if (fn === Fn.Pdf) m.kernel.expEach(values, count, 1);
    });
  }

  override evaluateEach(fn: Fn, values: number, count: number): void {
    if (!this.hasFunctions) return super.evaluateEach(fn, values, count);
    const { kernel } = machine();
    const { falls, forward } = this.#map;
    // A falling map swaps the tails, and with them the side of a jump that is included.
    const mirrored = (falls ? fn ^ 1 : fn) as Fn;
    withinSupport(fn, values, count, this.support, () => {
      if (fn >= Fn.Quantile) {
        return settledQuantiles(this, fn, values, count, () => {
          if (falls && this.discrete)
            kernel.affineWithin(values, count, fn === Fn.Isf ? 1 + 1e-13 : 1 - 1e-13, 0, 0, 1);
          this.#base.evaluateEach(mirrored, values, count);
          forward(values, count);
        });
      }
      this.#pullBack(values, count, fn > Fn.LogPdf);
      if (fn <= Fn.LogPdf) return this.#density(fn, values, count);
      if (falls && this.hasAtoms) kernel.stepEach(values, count, -1);
      this.#base.evaluateEach(mirrored, values, count);
    });
  }

  protected override findMoments(): Moments {
    return this.#map.moments?.(this.#base) ?? refineByDensity(super.findMoments(), this);
  }
}
