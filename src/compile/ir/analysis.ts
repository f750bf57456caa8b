// What must be known of registers before they get their places: when each is needed, and which are the same in every trial.

import { idsOf } from "./optimise.js";
import { type Instruction, isCalculation } from "./instructions.js";

export interface Lives {
  /** The registers that are needed after each block's end, and at the top of each loop. */
  readonly atLabel: ReadonlyMap<number, ReadonlySet<number>>;
  /** For each exit, by its position: those needed by the trials that stay. */
  readonly afterExit: ReadonlyMap<number, ReadonlySet<number>>;
  /** The position at which each is first written, and the last at which it is needed. */
  readonly first: ReadonlyMap<number, number>;
  readonly last: ReadonlyMap<number, number>;
}

/**
 * A register that one branch writes may be read, and not selected, by trials that took another. It holds nothing before its
 * first write, so it is not needed there.
 */
export function findLives(code: readonly Instruction[], spend: (steps: number) => void): Lives {
  const atLabel = new Map<number, Set<number>>(),
    afterExit = new Map<number, Set<number>>();
  const first = new Map<number, number>(),
    last = new Map<number, number>();
  code.forEach(({ out, args }, at) => {
    if (out && !first.has(out.id)) first.set(out.id, at);
    for (const id of idsOf(out ? [...args, out] : args)) last.set(id, at);
  });
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    let live = new Set<number>();
    const written = (at: number): Set<number> => {
      spend(live.size >> 3);
      for (const id of live) if (!((first.get(id) as number) < at)) live.delete(id);
      return new Set(live);
    };
    for (let at = code.length - 1; at >= 0; at--) {
      const { op, out, args, label = 0 } = code[at];
      if (op === "Close" || op === "Top") {
        const now = written(at);
        hasGrown ||= op === "Top" && now.size > (atLabel.get(label)?.size ?? 0);
        atLabel.set(label, now);
      } else if (op === "Repeat") {
        live = new Set(atLabel.get(label));
        for (const id of live) last.set(id, Math.max(last.get(id) as number, at));
      } else if (op === "Exit") {
        if (typeof args[0] === "number") live.clear();
        afterExit.set(at, written(at));
        for (const id of atLabel.get(label) ?? []) live.add(id);
      }
      if (out) live.delete(out.id);
      for (const id of idsOf(args)) live.add(id);
    }
  }
  return { atLabel, afterExit, first, last };
}

/**
 * The registers that need a column. The others hold one value for all running trials, as a loop's counter does. That fails
 * where trials reach a block's end at different times, and need there what was written inside it.
 */
export function findVarying(
  code: readonly Instruction[],
  { atLabel }: Lives,
  spend: (steps: number) => void,
): Set<number> {
  const varying = new Set<number>(),
    divergent = new Set<number>();
  for (let known = -1; known < varying.size + divergent.size;) {
    known = varying.size + divergent.size;
    spend(code.length >> 3);
    const open: number[] = [];
    for (const { op, out, args, label = 0 } of code) {
      const differs = idsOf(args).some((id) => varying.has(id));
      if (op === "Open") open.push(label);
      else if (op === "Close") open.pop();
      else if (op === "Exit" && (differs || open.slice(open.indexOf(label)).some((inner) => divergent.has(inner))))
        divergent.add(label);
      if (
        out &&
        (differs || !isCalculation(op) || open.some((outer) => divergent.has(outer) && atLabel.get(outer)?.has(out.id)))
      )
        varying.add(out.id);
    }
  }
  return varying;
}
