// Finds what the scenarios of a comparison draw with different parameters.
//
// A sampler that rejects turns a small change of a parameter into rare large changes of its draw, which a run of any usual size
// misses. So all scenarios draw such a family, or such a distribution from their parameters, by inversion.

import type { Source } from "../core/distributions/base/source.js";
import { toHex } from "../core/kernel/index.js";
import { type Buffered, Input, type Instruction, type Memory, type Operand, memoryOf } from "./ir/instructions.js";
import { mayReject } from "./library/formulas.js";
import type { Runner } from "./runner.js";

const nameOf = (source: Source): unknown => (source.isPlainData ? toHex(source.fingerprint()) : source);

/** All that goes into the parameters of each family: the same list for two programs, if they calculate those alike. */
function recipesOf({ lowered: { code, members, program }, setting }: Runner): Map<string, unknown[]> {
  const writers = new Map<number | Memory, Instruction[]>();
  for (const instruction of code) {
    const target = instruction.out?.id ?? memoryOf(instruction);
    if (target === undefined) continue;
    if (!writers.has(target)) writers.set(target, []);
    writers.get(target)?.push(instruction);
  }
  function recipeOf(values: readonly Operand[]): unknown[] {
    const recipe: unknown[] = [];
    const met = new Map<number | Memory, number>();
    function note(source: Operand | Memory): void {
      if (typeof source === "number" || source instanceof Input) return void recipe.push(setting.valueOf(source));
      const key = "id" in source ? source.id : source;
      if (!met.has(key)) met.set(key, met.size);
      recipe.push(`#${met.get(key)}`);
    }
    values.forEach(note);
    // This meets more as it goes.
    for (const key of met.keys()) {
      for (const instruction of writers.get(key) ?? []) {
        recipe.push(instruction.op);
        instruction.args.forEach(note);
        if (instruction.op === "Load") note(instruction.memory);
        if ("table" in instruction)
          recipe.push(String(setting.tables.get(instruction.table) ?? instruction.table.values));
        if (instruction.op === "Buffered")
          recipe.push(...program.assembled.buffered.map(({ source }) => nameOf(source)));
      }
    }
    return recipe;
  }
  const families = new Set(members.map(({ family }) => family).filter(mayReject));
  return new Map(
    Array.from(families, (name) => [
      name,
      recipeOf(members.flatMap(({ family, values }) => (family === name ? values : []))),
    ]),
  );
}

export function familiesThatDiffer(scenarios: readonly Runner[]): string[] {
  const all = scenarios.map(recipesOf);
  const differs = (family: string): boolean => {
    const [first, ...others] = all.map((recipes) => recipes.get(family)).filter((recipe) => recipe !== undefined);
    return others.some(
      (recipe) => recipe.length !== first.length || recipe.some((step, i) => !Object.is(step, first[i])),
    );
  };
  return [...new Set(all.flatMap((recipes) => [...recipes.keys()]))].filter(differs).sort();
}

/** The numbers of the streams in which scenarios draw from different distributions. */
export function streamsThatDiffer(scenarios: readonly Runner[]): Set<number> {
  const all: Buffered[] = scenarios.flatMap(({ lowered }) => lowered.program.assembled.buffered);
  const names = new Map(all.map(({ number, source }) => [number, nameOf(source)]));
  return new Set(all.filter(({ number, source }) => nameOf(source) !== names.get(number)).map(({ number }) => number));
}
