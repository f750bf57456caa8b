import { isRecord, wrongType } from "../checks/arguments.js";
import { compiledOf } from "../distributions/base/compiled.js";
import type { CompiledFunction } from "./compiled.js";
import { effectOf } from "./ir/instructions.js";
import { print } from "./ir/print.js";
import { INDEXED } from "./lower/dictionary.js";
import type { Lowered } from "./program.js";
import { canBeWhole } from "./wasm/whole.js";

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** A program of this many instructions takes a tenth of a second or so to compile. */
const MANY_INSTRUCTIONS = 3000;

/** A sentence for each part that can be slower than in a plain trial. */
function slowPartsOf({ program, hasTally }: Lowered): string[] {
  const { code } = program.assembled,
    sampled = new Set(
      code.flatMap((each) =>
        each.op === "Task" && each.title.startsWith("draw.") && each.args.every((arg) => typeof arg === "number")
          ? each.title
          : [],
      ),
    );
  return [
    sampled.size > 0 &&
      `${[...sampled].join(", ")}: drawn by a sampler each time, which can be slower than in a plain trial. For fixed parameters, pass the distribution in params.`,
    hasTally &&
      `A tally is searched for any name but a whole number from 0 to ${INDEXED - 1}, which with hundreds of names is slower than in a plain trial. Number them from 0.`,
    code.length >= MANY_INSTRUCTIONS &&
      "It is long, so a short run may spend more on compiling than it saves. A grid is shorter as one array than as an array of rows.",
  ].filter((text) => text !== false);
}

/**
 * The program that a compiled function runs, as text: what is the same for all trials and what varies, what is fused, and what
 * calls back into JavaScript. `params` replace the function's own, as a simulation's do. The text is for people, and may change.
 * @example console.log(explain(compile((draw) => Math.exp(draw.normal()))));
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- A trial that is written in the call gets its arguments' types from here.
export function explain(compiled: (...args: any[]) => unknown, params: object = {}): string {
  const inside = compiledOf(compiled) as CompiledFunction | undefined;
  if (!inside) throw wrongType("explain", "compiled", "a function that compile returned", compiled);
  if (!isRecord(params)) throw wrongType("explain", "params", "an object of named parameters", params);
  const lowered = inside.with(params).likelyLowered(),
    { assembled } = lowered.program,
    { code, varying } = assembled;
  const work = code.filter(({ op }) => op !== "Fused"),
    runs = code.flatMap((instruction) => (instruction.op === "Fused" ? instruction.length : [])),
    registers = new Set(code.flatMap(({ out }) => out?.id ?? [])),
    varied = [...registers].filter((id) => varying.has(id)).length;
  const divergent = work.filter(
      ({ op, args: [test] }) => op === "Exit" && typeof test !== "number" && varying.has(test.id),
    ),
    calls = work.filter((instruction) => effectOf(instruction) === "calls the host");
  return [
    `${counted(work.length, "instruction")}, with ${counted(registers.size - varied, "uniform value")} (u), the same for all trials, and ${varied} varying (v).`,
    `Fused (|): ${counted(
      runs.reduce((sum, length) => sum + length, 0),
      "instruction",
    )} in ${counted(runs.length, "loop")}.`,
    `Calls into JavaScript (js): ${calls.length}.`,
    `Places where trials part ways: ${divergent.length}.`,
    canBeWhole(assembled)
      ? "It can also run a trial at a time, with no passes, and takes whichever way it finds quicker."
      : `It can run only by passes, as it is very long, draws rows, or has work for JavaScript.${divergent.length > 0 ? " If a few trials go on far longer than the rest, it may be slower than the plain function." : ""}`,
    ...slowPartsOf(lowered),
    "",
    ...print(code, varying),
  ].join("\n");
}
