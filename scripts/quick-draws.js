// Writes `draw.family` for each family, from its declaration.
//
// Each is a function of its own, so that V8 keeps separate feedback for it and inlines it. V8 then never makes the object
// that holds the parameters, as long as no path that has ever run passes that object on. So once the types are right, only
// the numbers go further. src/simulations/draw/audit.ts says how names are checked all the same.

import { writeFileSync } from "node:fs";
import { importSource } from "./sources.js";

const LETTERS = ["a", "b", "c"];
/** Given all their parameters, these have always passed over other names, and a trial that relies on that must still run. */
const LENIENT = ["normal", "uniform", "exponential", "bernoulli", "logNormal", "poisson"];

/** The parts of a family's function, as text. */
function partsOf({ name, parameters: declared, findConflict }) {
  const parameters = declared.filter(({ onlyFor }) => !onlyFor),
    names = parameters.map((each) => each.name),
    isGiven = (one) => `${one} !== undefined`;
  const types = parameters.map((each) =>
    each.default === undefined
      ? `typeof ${each.name} === "number"`
      : `(typeof ${each.name} === "number" || ${each.name} === undefined)`,
  );
  for (const each of parameters)
    if (each.insteadOf) types.push(`(${each.name} === undefined || ${each.insteadOf} === undefined)`);
  const isAllOptional = parameters.every((each) => each.default !== undefined);
  if (isAllOptional) types.push(`(params === undefined || ${names.map(isGiven).join(" || ")})`);

  const optional = parameters.filter((each) => each.default !== undefined && !each.insteadOf),
    withAlternatives = ({ name }) => [
      name,
      ...parameters.filter(({ insteadOf }) => insteadOf === name).map((other) => other.name),
    ],
    isComplete = optional.map((each) => `(${withAlternatives(each).map(isGiven).join(" || ")})`).join(" && ") || "true";
  const rules = parameters.flatMap(({ rule: { min, max, whole } }, i) => {
    const x = LETTERS[i];
    return [`${x} >= ${min}`, `${x} <= ${max}`, ...(whole ? [`Math.floor(${x}) === ${x}`] : [])];
  });
  const values = LETTERS.map((_, i) =>
    i < names.length
      ? `${names[i]}${parameters[i].default === undefined ? "" : ` ?? ${parameters[i].default}`}`
      : "NO_PARAMETER",
  );
  const isLenient = LENIENT.includes(name) ? isComplete : "false",
    conflict = findConflict ? " || findConflict!(a, b, c)" : "";
  return {
    read: `const ${names.map((one) => `${one} = params?.${one}`).join(", ")};`,
    hasRightTypes: [...types, "params?.method === undefined"].join(" && "),
    assign: LETTERS.map((letter, i) => `${letter} = ${values[i]}`).join(", "),
    note: `auditor.note?.(family, params, ${isLenient});`,
    isLenient,
    isComplete,
    refuseIfInvalid: `if (!(${rules.join(" && ")})${conflict}) family.check({ ${names.map((one, i) => `${one}: ${LETTERS[i]}`).join(", ")} });`,
    isMatch: names.map((_, i) => `slot.${LETTERS[i]} === ${LETTERS[i]}`).join(" && "),
    isStrange: names.map((one) => `name !== "${one}"`).join(" && "),
  };
}

// What is rare has a function of its own, which keeps the rest short enough to be inlined.
function fromBuffers({ read, hasRightTypes, assign, note, refuseIfInvalid, isMatch }) {
  return `function drawAnew(slot: Slot, a: number, b: number, c: number): number {
      ${refuseIfInvalid}
      family.consider(a, b, c);
      return family.drawFrom(slot, a + 0, b + 0, c + 0);
    }
    return (params, second, third) => {
      ${read}
      if (!(${hasRightTypes})) return +family.drawNamed(params, second, third);
      const ${assign};
      let slot = family.recent;
      if (!(${isMatch})) slot = family.slotOf(a, b, c);
      const { buffer } = slot, { cursor } = buffer;
      let x;
      if (${isMatch} && cursor < buffer.limit) {
        buffer.cursor = (cursor + 1) | 0;
        x = buffer.values[cursor];
      } else x = +drawAnew(slot, a, b, c);
      ${note}
      return x;
    };`;
}

// It draws at one place, since V8 inlines a call only where most calls so far, by any trial, have gone.
function fromStandard({ read, hasRightTypes, assign, note, isComplete, refuseIfInvalid }, { name }) {
  return `const { formula } = family.handle.law.fromStandard!, standard = standards.${name};
    return (params, second, third) => {
      ${read}
      let a: number, b: number, c: number;
      if (${hasRightTypes}) {
        ${assign};
        if (params !== undefined) {
          ${refuseIfInvalid}
          if (!(${isComplete})) family.consider(a, b, c);
          ${note}
        }
      } else {
        const values = family.check(params, second, third);
        a = values[0], b = values[1], c = values[2];
      }
      return formula(standard.next(), a, b, c);
    };`;
}

function functionsOf(law) {
  const parts = partsOf(law);
  return `  ${law.name}: {
  quick(family${law.fromStandard ? ", standards" : ""}) {
    ${law.findConflict ? "const { findConflict } = family.handle.law;" : ""}
    ${law.fromStandard ? fromStandard(parts, law.fromStandard) : fromBuffers(parts)}
  },
  checking: (family, quick) => (params, second, third) => {
    ${["true", "false"].includes(parts.isLenient) ? "" : parts.read}
    ${parts.isLenient === "true" ? "" : `if (!(${parts.isLenient})) for (const name in params) if (${parts.isStrange}) family.check(params, second, third);`}
    return quick(params, second, third);
  },
  },`;
}

export async function writeQuickDraws(path) {
  const [families, { familyOf }] = await importSource(
      "src/distributions/families/index.ts",
      "src/distributions/base/family.ts",
    ),
    laws = Object.values(families).flatMap((family) => familyOf(family)?.law ?? []);
  writeFileSync(
    path,
    `// Written by scripts/quick-draws.js.

import { NO_PARAMETER } from "../../kernel/index.js";
import { auditor } from "./audit.js";
import type { QuickDrawMakers, Slot } from "./family-draws.js";

export const QUICK_DRAWS: Record<string, QuickDrawMakers> = {
${laws.map(functionsOf).join("\n")}
};
`,
  );
}
