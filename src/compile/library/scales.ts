// Refuses a draw whose scale is too extreme for its shape, as a plain trial does.

import type { LawHandle } from "../../core/distributions/base/declaration.js";
import { LEAST_ORDINARY, MOST_ORDINARY, checkScale, isOrdinary } from "../../core/distributions/base/scales.js";
import type { Operand, Task } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import type { Builder } from "../lower/builder.js";
import { onlyIf } from "../lower/regions.js";
import { hostTask } from "./distributions.js";

function objectionTo(handle: LawHandle, values: readonly number[], place: number): string | undefined {
  try {
    checkScale(handle.name, handle, values, place);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function checkInFull(b: Builder, handle: LawHandle, values: readonly Operand[], place: number): void {
  const title = `check of ${handle.name}'s parameter ${place}`;
  if (values.every(isFixed)) {
    const passes = b.prologue.derive(title, values, (...own) => Number(!objectionTo(handle, own, place)));
    return b.check("CheckRange", passes, [1, 1], ([, ...own]) => objectionTo(handle, own, place) as string, values);
  }
  const task: Task = (out, columns) => {
    for (let lane = 0; lane < out.count; lane++) {
      const own = columns.map((column) => column.at(lane));
      const objection = objectionTo(handle, own, place);
      if (objection) return objection;
    }
    return undefined;
  };
  const isExtreme = b.calculate("Not", b.isWithin("CheckRange", values[place], LEAST_ORDINARY, MOST_ORDINARY));
  onlyIf(b, isExtreme, () => void hostTask(b, title, [...values], task));
}

/** The full check calls into JavaScript, so a scale that varies is assumed to be ordinary until a trial shows otherwise. */
export function checkScales(b: Builder, handle: LawHandle, values: readonly Operand[]): void {
  for (const place of handle.scales) {
    const size = values[place];
    const site = b.site("scale").template;
    const learn = (): boolean => {
      site.overreach = 1;
      return true;
    };
    if (isFixed(size) && b.known(b.prologue.derive("is ordinary", [size], (x) => Number(isOrdinary(x))))) continue;
    if (isFixed(size) || site.overreach > 0) checkInFull(b, handle, values, place);
    else b.assume("CheckRange", size, [LEAST_ORDINARY, MOST_ORDINARY], { describe: () => "a scale is extreme", learn });
  }
}
