// What must be known of registers before they get their places: when each is needed, and which are the same in every trial.

import { type Instruction, idsOf, isPure } from "./instructions.js";

/** Counts work, and throws once there has been too much. */
export type Spend = (steps: number) => void;

export interface Liveness {
  /** The registers that are needed after each region's end, and at the top of each loop. */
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
export function findLiveness(code: readonly Instruction[], spend: Spend): Liveness {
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
      const instruction = code[at],
        { out, args } = instruction;
      if (instruction.op === "Close" || instruction.op === "Loop") {
        const now = written(at);
        hasGrown ||= instruction.op === "Loop" && now.size > (atLabel.get(instruction.label)?.size ?? 0);
        atLabel.set(instruction.label, now);
      } else if (instruction.op === "Repeat") {
        live = new Set(atLabel.get(instruction.label));
        for (const id of live) last.set(id, Math.max(last.get(id) as number, at));
      } else if (instruction.op === "Exit") {
        if (typeof args[0] === "number") live.clear();
        afterExit.set(at, written(at));
        for (const id of atLabel.get(instruction.label) ?? []) live.add(id);
      }
      if (out) live.delete(out.id);
      for (const id of idsOf(args)) live.add(id);
    }
  }
  return { atLabel, afterExit, first, last };
}

/**
 * The varying registers, which need a column. The others are uniform: they hold one value for all running trials, as a loop's counter does. That fails
 * where trials reach a region's end at different times, and need there what was written inside it.
 */
export function findVarying(code: readonly Instruction[], { atLabel }: Liveness, spend: Spend): Set<number> {
  const varying = new Set<number>(),
    divergent = new Set<number>();
  for (let known = -1; known < varying.size + divergent.size;) {
    known = varying.size + divergent.size;
    spend(code.length >> 3);
    const open: number[] = [];
    for (const instruction of code) {
      const { out, args } = instruction,
        differs = idsOf(args).some((id) => varying.has(id));
      if (instruction.op === "Open") open.push(instruction.label);
      if (instruction.op === "Close") open.pop();
      if (instruction.op === "Exit") {
        const left = open.slice(open.indexOf(instruction.label));
        if (differs || left.some((label) => divergent.has(label))) divergent.add(instruction.label);
      }
      const isJoined = (id: number): boolean =>
        open.some((label) => divergent.has(label) && atLabel.get(label)?.has(id));
      if (out && (differs || !isPure(instruction) || isJoined(out.id))) varying.add(out.id);
    }
  }
  return varying;
}
