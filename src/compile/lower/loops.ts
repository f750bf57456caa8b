// Loops. One that counts to a dozen or less is unrolled, if that is little code. Any other repeats in the kernel.

import { Input, MOST_ITERATIONS, type Operand } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import type { Cell, Site } from "../plan/sites.js";
import type { Value } from "../plan/values.js";
import { BEFORE_TRIALS, type Builder, type Journal, MOST_INSTRUCTIONS, UNREACHABLE } from "./builder.js";
import { Carriage } from "./carry.js";
import { type List, type LocalList, VaryingLengths } from "./lists.js";
import { type Region, inRegion } from "./regions.js";

// Under a design, whether a draw's parameters are constant decides its last digits. So these two are part of the stream.
export const SHORT_ITERATIONS = 12;
const SHORT_CODE = 400;
/** A loop that must be unrolled leaves a tenth of the budget to what follows it. */
const MOST_UNROLLED = 0.9 * MOST_INSTRUCTIONS;

export interface Loop {
  /** What tells it from the other loops of its node. */
  readonly role: string;
  /** The region that its trials leave by. */
  readonly region: Region;
  /** Its iterations as they were counted before it began, or else about the most that it makes. */
  readonly count: Operand | undefined;
  readonly most?: number;
  /** Whether no iteration can change the count. */
  readonly isCountSure: boolean;
  /** Cells that it is known to change. */
  readonly assigned: readonly Cell[];
  /** Lowers one iteration, and gives `goOnIf` its test. */
  iterate(goOnIf: (test: Operand) => void, isUnrolled: boolean): void;
}

/** Lowers one iteration after another, until all trials have left. If it cannot get that far, the plan learns so, and it returns. */
function unroll(b: Builder, loop: Loop, site: Site): void {
  const { plan } = b;
  const { unrolling } = site.template;
  const isNeeded = unrolling === "needed" || unrolling === "for a length" || b.round === BEFORE_TRIALS;
  const start = { code: b.code.length, changes: plan.changes, lengths: b.part(VaryingLengths).count };
  let isKnown = true;
  function goOnIf(test: Operand): void {
    isKnown = isFixed(test);
    loop.region.leaveIf(test, true);
  }
  for (let iteration = 0; isKnown; iteration++) {
    const hasExits = loop.region.edges.length > 0;
    if (unrolling === "for a length" && (hasExits || b.part(VaryingLengths).count > start.lengths))
      return void plan.setUnrolling(site, "in vain for a length");
    if (
      isNeeded &&
      (Math.max(b.code.length, iteration) >= MOST_UNROLLED ||
        (hasExits && loop.count === undefined && iteration > SHORT_CODE))
    )
      break;
    if (!isNeeded && iteration > SHORT_ITERATIONS) return void plan.setUnrolling(site, "too large");
    // Its size is not yet known while the plan of what is inside it changes.
    if (!isNeeded && !plan.hasRun && b.code.length - start.code >= SHORT_CODE)
      return void (plan.changes === start.changes && plan.setUnrolling(site, "too large"));
    b.context = site.child("unrolled").child(iteration);
    loop.iterate(goOnIf, true);
  }
  if (b.round === BEFORE_TRIALS) b.refuse("this loop is too long for a constant; pass its result in params");
  plan.setUnrolling(site, isNeeded ? "impossible" : "too large");
}

function repeat(b: Builder, loop: Loop, site: Site): void {
  const { count, region } = loop;
  const frame = b.plan.loopAt(site);
  const fault = { place: b.place, describe: () => `its loops made more than ${MOST_ITERATIONS} iterations` };
  frame.parent = b.frame;
  frame.count = count instanceof Input ? count.value : typeof count === "number" ? count : loop.most;
  // An eager plan carries only what is seen to change, and so keeps more constant.
  const assigned = b.plan.eagerness > 0 ? [] : loop.assigned;
  const carriage = new Carriage(b, frame, assigned, (target, source) => copyInto(b, target, source));
  const journal: Journal = new Map();
  const { changes } = b.plan;
  const { label } = b.emit({ op: "Loop", args: [], label: b.register().id });
  b.journals.push(journal);
  b.frame = frame;
  b.context = site.child("repeated");
  const start = b.code.length;
  loop.iterate((test) => region.leaveIf(test, true), false);
  const body = b.code.slice(start).flatMap((instruction) => b.replacements.get(instruction) ?? instruction);
  frame.straightLength = body.filter(({ op }) => op === "Exit").length === 1 ? body.length : undefined;
  b.place = fault.place;
  carriage.finish(journal);
  // This round is not the last. What follows the loop finds more for the plan if it sees what later iterations leave.
  if (b.plan.changes > changes) region.leaveIf(b.register());
  b.emit({ op: "Repeat", args: [], label, fault });
}

/** Whether the plan needs the loop that is about to be lowered in this role to be unrolled. */
export const mustBeUnrolled = (b: Builder, role: string): boolean => b.siteAhead(role).template.unrolling === "needed";

function isUnrolled(b: Builder, { count, isCountSure }: Loop, { template: { unrolling } }: Site): boolean {
  if (b.round === BEFORE_TRIALS) return true;
  if (unrolling) return unrolling === "needed" || unrolling === "for a length";
  if (b.plan.eagerness > 0 && !isCountSure) return true;
  return count !== undefined && b.calculate("AtMost", count, SHORT_ITERATIONS) === 1;
}

/** Lowers a loop inside its region. Every trial leaves by an exit, so nothing that follows this call is reached. */
export function lowerLoop(b: Builder, loop: Loop): never {
  const { place } = b;
  const site = b.site(loop.role);
  if (isUnrolled(b, loop, site)) unroll(b, loop, site);
  b.place = place;
  repeat(b, loop, site);
  throw UNREACHABLE;
}

export interface Indices {
  readonly role: string;
  readonly from?: Operand;
  /** The first index that is left out. */
  readonly to: Operand;
  readonly step?: 1 | -1;
  /** About the most that there are, where the ends are not known. */
  readonly most?: number;
}

/** An index is uniform where its ends are. `body` may leave the loop's region with a value, and otherwise the result is `last()`. */
export function forEachIndex(
  b: Builder,
  { role, from = 0, to, step = 1, most }: Indices,
  body: (index: Operand, region: Region) => void,
  last: () => Value = () => undefined,
): Value {
  const { place } = b;
  const next = b.cell(`index of ${role}`, from);
  const [low, high] = step > 0 ? [from, to] : [to, from];
  const count = isFixed(low) && isFixed(high) ? b.calculate("Subtract", high, low) : undefined;
  return inRegion(b, (outer) => {
    inRegion(b, (region) => {
      function iterate(goOnIf: (test: Operand) => void): void {
        const index = next.value as Operand;
        goOnIf(step > 0 ? b.calculate("Less", index, to) : b.calculate("Less", to, index));
        body(index, outer);
        b.place = place;
        b.write(next, b.calculate("Add", index, step));
      }
      lowerLoop(b, { role, region, count, most, isCountSure: true, assigned: [next], iterate });
    });
    b.place = place;
    return last();
  });
}

/** Gives an array the length and the elements of another. */
function copyInto(b: Builder, target: LocalList, source: List): LocalList {
  const to = source.length(b);
  target.setLength(b, to, source.most);
  forEachIndex(b, { role: "copy", to, most: source.most }, (i) => target.setElement(b, i, source.at(b, i)));
  return target;
}
