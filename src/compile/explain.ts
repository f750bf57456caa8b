import { isRecord, wrongType } from "../core/checks/arguments.js";
import { hasFields } from "../core/checks/fields.js";
import { counted } from "../core/checks/format.js";
import { compiledOf } from "../core/distributions/base/compiled.js";
import { shapeOfPattern } from "./arguments.js";
import { canBeWhole } from "./backends/wasm/whole.js";
import type { CompiledFunction } from "./compiled.js";
import { effectOf } from "./ir/instructions.js";
import { print } from "./ir/print.js";
import { isFixed } from "./ir/prologue.js";
import { INDEXED } from "./lower/dictionary.js";
import type { Lowered } from "./program.js";

/** A program of this many instructions takes a tenth of a second or so to compile. */
const MANY_INSTRUCTIONS = 3000;

/** A sentence for each part that can be slower than in a plain trial. */
function slowPartsOf({ program, hasTally }: Lowered): string[] {
  const { code } = program.assembled,
    sampled = new Set(
      code.flatMap((each) =>
        each.op === "Task" && each.title.startsWith("draw.") && each.args.every(isFixed) ? each.title : [],
      ),
    );
  return [
    sampled.size > 0 &&
      `${[...sampled].join(", ")}: drawn by a sampler each time, which can be slower than in a plain trial. For fixed parameters, pass the distribution in params.`,
    hasTally &&
      `A tally is searched for any number but a whole one from 0 to ${INDEXED - 1}, which with hundreds of those is slower than in a plain trial. Number them from 0.`,
    code.length >= MANY_INSTRUCTIONS && "It is long, so a short run may spend more on compiling than it saves.",
  ].filter((text) => text !== false);
}

/** The function as a trial; or, if it is none, as a function of what its patterns ask for. */
function loweredOf(compiled: CompiledFunction): Lowered {
  const { params: patterns } = compiled.bound.node;
  const takesParams =
    hasFields(compiled.params) && !Object.keys(compiled.params).some((name) => compiled.bound.freeNames.has(name));
  const shapes = patterns.slice(0, takesParams ? Math.max(1, patterns.length - 1) : undefined).map(shapeOfPattern);
  try {
    return compiled.asTrial().runner.lowered;
  } catch (asTrial) {
    try {
      return compiled.runnerFor({ shapes }).lowered;
    } catch (asFunction) {
      throw patterns[0]?.type === "Identifier" ? asTrial : asFunction;
    }
  }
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
  const lowered = loweredOf(inside.with(params)),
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
