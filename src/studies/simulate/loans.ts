// The parameters that a plain trial gets. It may compare one by `===` with an object outside them, so it is lent the caller's own
// objects for as long as they equal the simulation's frozen copy.
//
// Loans are checked before and after each batch of trials. An object that the caller has changed gives way to a copy of what it held.
// One that the trial has changed gives way to a copy of what it now holds, and is put back as it was. The objects that hold either are
// copied too.

import { typedKind } from "../../core/checks/arrays.js";
import { type Params, copiesOf, isExposed, objectsIn, originalOf, partsOf, refill, shallowCopy } from "./params.js";

/** A check of so many values takes tens of microseconds, about as long as a batch of quick trials. */
const QUICK_VALUES = 2048;

interface Loan {
  /** A shallow copy of the object, as it must be. */
  readonly content: object;
  /** The values that a check reads. */
  readonly size: number;
  /** The product of its size and its holders' sizes: low for a setting, and high for a row of a long table. */
  readonly rank: number;
  readonly isIntact: () => boolean;
}

function areSame(first: ArrayLike<unknown>, second: ArrayLike<unknown>): boolean {
  if (first.length !== second.length) return false;
  for (let i = 0; i < first.length; i++) if (!Object.is(first[i], second[i])) return false;
  return true;
}

/** A test that an object still has this content, and its size. Lists and records of ordinary fields are tested with no allocation. */
function checkOf(object: object, content: object, isList: boolean): [() => boolean, number] {
  if (isList) return [() => areSame(object as unknown[], content as unknown[]), (content as unknown[]).length];
  const parts = partsOf(content);
  const names = Object.keys(content);
  const isOrdinary = Object.getPrototypeOf(content) === Object.prototype && parts.length === 2 * names.length;
  if (!isOrdinary || Array.prototype.some.call(parts, (part) => typeof part === "function"))
    return [() => areSame(partsOf(object), parts), parts.length];
  function isIntact(): boolean {
    let i = 0;
    for (const name in object) {
      if (name !== names[i] || !Object.is((object as Params)[name], parts[names.length + i])) return false;
      i++;
    }
    return i === names.length;
  }
  return [isIntact, names.length];
}

/** The loans that a frozen copy allows, by the part of it that each stands for. */
function loansOf(snapshot: Params): Map<object, Loan> {
  const loans = new Map<object, Loan>();
  const ranks = new Map<object, number>(objectsIn(snapshot).map((part) => [part, 1]));
  for (const [part, outerRank] of ranks) {
    const original = originalOf(part);
    if (!original) continue;
    const { content, isList } = shallowCopy(part, (item) => originalOf(item as object) ?? item);
    const [isIntact, size] = checkOf(original, content, isList);
    const rank = outerRank * (size + 1);
    loans.set(part, { content, size: size + 1, rank, isIntact });
    for (const item of objectsIn(part)) if (!ranks.has(item)) ranks.set(item, rank);
  }
  return loans;
}

/** Some objects, and all the candidates that hold one of them at any depth. */
function withHolders(objects: object[], candidates: Iterable<object>, contentOf: (at: object) => object): Set<object> {
  const found = new Set(objects);
  if (found.size === 0) return found;
  const holders = new Map<object, object[]>();
  for (const holder of candidates)
    for (const item of objectsIn(contentOf(holder))) {
      if (!holders.has(item)) holders.set(item, []);
      holders.get(item)?.push(holder);
    }
  for (const object of found) for (const holder of holders.get(object) ?? []) found.add(holder);
  return found;
}

/** Typed arrays that share a buffer must go on sharing it, so they are never lent one by one. */
function overlapping(parts: Iterable<object>): object[] {
  const views = [...parts].filter(typedKind) as Float64Array[];
  const counts = new Map<ArrayBufferLike, number>();
  for (const { buffer } of views) counts.set(buffer, (counts.get(buffer) ?? 0) + 1);
  return views.filter(({ buffer }) => counts.get(buffer) !== 1);
}

export class LentParams {
  /** What the trial gets. */
  current!: Params;
  /** Whether they hold an instance that cannot be copied, and that others can still change. */
  readonly isExposed: boolean;
  /** By the caller's object. */
  readonly #loans = new Map<object, Loan>();
  #copies = new Set<object>();

  constructor(snapshot: Params) {
    const loans = loansOf(snapshot);
    this.isExposed = [snapshot, ...loans.keys()].some((part) => objectsIn(part).some(isExposed));
    const changed = [...loans.keys()].filter((part) => !loans.get(part)?.isIntact());
    for (const part of withHolders([...changed, ...overlapping(loans.keys())], loans.keys(), (at) => at))
      loans.delete(part);
    for (const [part, loan] of loans) this.#loans.set(originalOf(part) as object, loan);
    this.#adopt(
      snapshot,
      copiesOf(snapshot, (part) => (loans.has(part) ? originalOf(part) : undefined)),
    );
  }

  /** The loans past those that are quick to check. Those of one rank, such as a table's rows, go together. */
  costlyLoans(): object[] {
    const sizes = new Map<number, number>();
    const loans = [...this.#loans];
    for (const [, { rank, size }] of loans) if (size <= QUICK_VALUES) sizes.set(rank, (sizes.get(rank) ?? 0) + size);
    const quick = new Set<number>();
    let values = 0;
    for (const [rank, size] of [...sizes].sort(([a], [b]) => a - b)) {
      if (values + size > QUICK_VALUES) continue;
      values += size;
      quick.add(rank);
    }
    return loans.filter(([, { rank, size }]) => size > QUICK_VALUES || !quick.has(rank)).map(([object]) => object);
  }

  /** Gives the trial copies of these objects, unless `isHarmless` then says otherwise. */
  tryCopies(objects: object[], isHarmless: () => boolean): void {
    const { current } = this;
    const copies = this.#copies;
    const loans = new Map(this.#loans);
    this.#endLoans(objects, (object) => object);
    if (isHarmless()) return;
    this.current = current;
    this.#copies = copies;
    for (const [object, loan] of loans) this.#loans.set(object, loan);
  }

  /** Ends the loans of what the caller has changed, and says whether there were any. */
  dropChanged(): boolean {
    const changed = this.#changed();
    if (changed.length > 0) this.#endLoans(changed, (object) => this.#loans.get(object)?.content ?? object);
    return changed.length > 0;
  }

  /** Moves what trials have just changed to copies, and puts the caller's data back. */
  takeChanges(): void {
    const changed = this.#changed();
    if (changed.length === 0) return;
    const contents = changed.map((object) => (this.#loans.get(object) as Loan).content);
    this.#endLoans(changed, (object) => object);
    changed.forEach((object, i) => refill(object, contents[i]));
  }

  #changed(): object[] {
    const changed: object[] = [];
    this.#loans.forEach((loan, object) => {
      if (!loan.isIntact()) changed.push(object);
    });
    return changed;
  }

  #endLoans(objects: object[], contentOf: (object: object) => object): void {
    const ended = withHolders(objects, this.#loans.keys(), contentOf);
    const kept = (object: object): object | undefined =>
      ended.has(object) || this.#copies.has(object) ? undefined : object;
    this.#adopt(this.current, copiesOf(this.current, kept, contentOf));
    for (const object of ended) this.#loans.delete(object);
  }

  #adopt(params: Params, copies: Map<object, object>): void {
    this.#copies = new Set(copies.values());
    this.current = Object.freeze(copies.get(params) as Params);
  }
}
