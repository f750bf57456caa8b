// Finds the range of every value, by running the program on ranges until they hold all that a trial can give.
//
// A trial may also calculate rubbish, from a register that only another branch writes. It never selects that, and no range covers it.

import type { Liveness } from "./analysis.js";
import { type Exit, Input, type Instruction, type Memory, type Operand, Register, isCheck } from "./instructions.js";
import { ANY, RULES, type Range, between, either, exactly } from "./range-rules.js";

/** For each position: the ranges of the arguments there, and of any result. */
export type Ranges = readonly { readonly args: readonly Range[]; readonly out: Range | undefined }[];

/** A bound that keeps moving jumps to the next of these. The last is so large that adding to it changes nothing. */
const JUMPS = [1e9, 1e100, Infinity];
/** A loop's variable, or an array, may grow in so many rounds before its bounds jump. */
const FREE_ROUNDS = { variable: 1, array: 3 };
const MOST_ROUNDS = 16;

/** The range of what goes round: from the end of a loop to its top, or from the stores of an array to its loads. */
class Growing {
  range: Range | undefined;
  #growths = -1;
  #lastRound = -1;

  constructor(readonly freeRounds: number) {}

  /** Returns whether it has grown. */
  takeIn(added: Range, round: number): boolean {
    const old = this.range,
      { min, max, isWhole, hasMinusZero } = (this.range = either(old, added));
    if (this.range === old) return false;
    if (round > this.#lastRound) this.#growths++;
    this.#lastRound = round;
    const jump = (bound: number): number => (bound <= 0 ? 0 : (JUMPS.find((next) => next >= bound) as number));
    if (old && this.#growths > this.freeRounds)
      this.range = between(min < old.min ? -jump(-min) : min, max > old.max ? jump(max) : max, isWhole, hasMinusZero);
    return true;
  }
}

/** What is left of a range within some bounds. Where nothing is, no trial goes on, and any answer is right. */
function narrowed(range: Range, least: number, most: number, isWhole = range.isWhole): Range {
  const min = Math.max(range.min, isWhole ? Math.ceil(least) : least),
    max = Math.min(range.max, isWhole ? Math.floor(most) : most);
  return min <= max ? between(min, max, isWhole, range.hasMinusZero) : range;
}

function mapIn<K, V>(outer: Map<number, Map<K, V>>, label: number): Map<K, V> {
  if (!outer.has(label)) outer.set(label, new Map());
  return outer.get(label) as Map<K, V>;
}

class Walk {
  readonly found: Ranges[number][] = [];
  hasGrown = false;
  round = 0;
  /** The registers, for a trial that is at the position. */
  readonly #now = new Map<number, Range>();
  readonly #writtenAt = new Map<number, number>();
  /** Where ways last joined. What was written before may not have been written in this trial. */
  #joinedAt = 0;
  readonly #atEnds = new Map<number, Map<number, Range>>();
  readonly #atTops = new Map<number, Map<number, Growing>>();
  readonly #starts = new Map<number, number>();
  readonly #arrays = new Map<Memory, Growing>();

  constructor(
    readonly code: readonly Instruction[],
    readonly liveness: Liveness,
    readonly assumed: ReadonlyMap<Input, Range> | undefined,
  ) {}

  #rangeOf(operand: Operand): Range {
    if (typeof operand === "number") return exactly(operand);
    return (
      (operand instanceof Input ? (this.assumed?.get(operand) ?? operand.range) : this.#now.get(operand.id)) ?? ANY
    );
  }

  #narrow(operand: Operand, least: number, most: number, isWhole?: boolean): void {
    if (operand instanceof Register) this.#now.set(operand.id, narrowed(this.#rangeOf(operand), least, most, isWhole));
  }

  #arrayOf(memory: Memory): Growing {
    if (!this.#arrays.has(memory)) this.#arrays.set(memory, new Growing(FREE_ROUNDS.array));
    return this.#arrays.get(memory) as Growing;
  }

  #grow(growing: Growing, range: Range): void {
    if (growing.takeIn(range, this.round)) this.hasGrown = true;
  }

  /** The trials that stay have seen a comparison come out one way, which bounds each side by the other. */
  #stay({ args: [test], unless }: Exit): void {
    const at = test instanceof Register ? (this.#writtenAt.get(test.id) ?? -1) : -1;
    if (at < this.#joinedAt) return;
    const { op, args } = this.code[at],
      isStale = args.some((arg) => arg instanceof Register && (this.#writtenAt.get(arg.id) ?? -1) >= at);
    if ((op !== "Less" && op !== "AtMost") || isStale) return;
    const [low, high] = unless ? args : [args[1], args[0]],
      [lows, highs] = [this.#rangeOf(low), this.#rangeOf(high)],
      gap = (op === "Less") === unless && lows.isWhole && highs.isWhole ? 1 : 0;
    if (lows === ANY || highs === ANY) return;
    this.#narrow(low, -Infinity, highs.max - gap);
    this.#narrow(high, lows.min + gap, Infinity);
  }

  #eachLive(label: number, visit: (id: number, range: Range) => void): void {
    for (const id of this.liveness.atLabel.get(label) ?? []) {
      const range = this.#now.get(id);
      if (range) visit(id, range);
    }
  }

  #reachEnd(label: number): void {
    const atEnd = mapIn(this.#atEnds, label);
    this.#eachLive(label, (id, range) => atEnd.set(id, either(atEnd.get(id), range)));
  }

  #steer(instruction: Instruction, at: number): void {
    switch (instruction.op) {
      case "Exit":
        this.#reachEnd(instruction.label);
        return this.#stay(instruction);
      case "Close": {
        const { op, args } = this.code[at - 1];
        if (op !== "Repeat" && !(op === "Exit" && args[0] === 1)) this.#reachEnd(instruction.label);
        this.#atEnds.get(instruction.label)?.forEach((range, id) => this.#now.set(id, range));
        this.#joinedAt = at;
        return;
      }
      case "Loop":
        mapIn(this.#atTops, instruction.label).forEach(({ range }, id) =>
          this.#now.set(id, either(this.#now.get(id), range as Range)),
        );
        this.#joinedAt = at;
        this.#starts.set(instruction.label, at);
        return;
      case "Repeat": {
        const atTop = mapIn(this.#atTops, instruction.label),
          start = this.#starts.get(instruction.label) as number;
        return this.#eachLive(instruction.label, (id, range) => {
          if ((this.#writtenAt.get(id) as number) < start) return;
          if (!atTop.has(id)) atTop.set(id, new Growing(FREE_ROUNDS.variable));
          this.#grow(atTop.get(id) as Growing, range);
        });
      }
    }
  }

  #resultOf(instruction: Instruction, [x, y, z]: readonly Range[]): Range {
    const { op, args } = instruction;
    if (op === "LookUp") return instruction.table.range;
    // A load that comes before every store reads nothing that is used, or else the next round finds what it reads.
    if (op === "Load") return this.#arrayOf(instruction.memory).range ?? exactly(0);
    const isSelf = args[0] instanceof Register && args[1] instanceof Register && args[0].id === args[1].id;
    if (isSelf && x !== ANY && (op === "Equal" || op === "Unequal")) return exactly(Number(op === "Equal"));
    return RULES[op]?.(x, y, z) ?? ANY;
  }

  run(): void {
    this.hasGrown = false;
    this.#joinedAt = 0;
    for (const map of [this.#now, this.#writtenAt, this.#atEnds]) map.clear();
    this.code.forEach((instruction, at) => {
      const args = instruction.args.map((arg) => this.#rangeOf(arg)),
        out = instruction.out && this.#resultOf(instruction, args);
      this.found[at] = { args, out };
      if (instruction.out) {
        this.#now.set(instruction.out.id, out as Range);
        this.#writtenAt.set(instruction.out.id, at);
      } else if ("memory" in instruction && instruction.memory && !isCheck(instruction)) {
        this.#grow(this.#arrayOf(instruction.memory), instruction.op === "Store" ? args[0] : ANY);
      } else if (isCheck(instruction)) {
        const [value, least, most] = instruction.args as [Operand, number, number];
        this.#narrow(value, least, most, instruction.op === "CheckIndex" || undefined);
      } else {
        this.#steer(instruction, at);
      }
    });
    this.round++;
  }
}

/** It gives nothing for a program whose ranges are slow to settle. `assumed` has narrower ranges for some inputs. */
export function findRanges(
  code: readonly Instruction[],
  liveness: Liveness,
  assumed?: ReadonlyMap<Input, Range>,
): Ranges | undefined {
  const walk = new Walk(code, liveness, assumed);
  do walk.run();
  while (walk.hasGrown && walk.round < MOST_ROUNDS);
  return walk.hasGrown ? undefined : walk.found;
}
