// Writes `draw.family` for each family, from its declaration.
//
// Each is a function of its own, so that V8 keeps separate feedback for it and inlines it. V8 then never makes the object
// that holds the parameters, as long as no path that has ever run passes that object on. So once the types are right, only
// the numbers go further. A look at the names is a function round that one, and src/studies/simulate/draw/names.ts says
// which trials get it.
//
// V8 inlines at most 920 bytes of bytecode into one function. The shorter these are, the more of a trial's draws are inlined.

import { writeFileSync } from "node:fs";
import { importSource } from "./sources.js";

const LETTERS = ["a", "b", "c"];

/** The parts of a family's function, as text. */
function partsOf({ parameters: declared }) {
  const parameters = declared.filter(({ onlyFor }) => !onlyFor),
    names = parameters.map((each) => each.name),
    letters = LETTERS.slice(0, names.length),
    isGiven = (one) => `${one} !== undefined`;
  const values = parameters.map(({ name, default: usual }, i) =>
    usual === undefined ? `${LETTERS[i]} = ${name}` : `${LETTERS[i]} = ${name} === undefined ? ${usual} : ${name}`,
  );
  const types = [
    ...letters.map((x) => `typeof ${x} === "number"`),
    ...parameters.flatMap(({ name, insteadOf }) =>
      insteadOf ? `(${name} === undefined || ${insteadOf} === undefined)` : [],
    ),
  ];
  const isAllOptional = parameters.every((each) => each.default !== undefined);
  if (isAllOptional) types.push(`(${[...names.map(isGiven), "params === undefined"].join(" || ")})`);

  const rules = parameters.flatMap(({ rule: { min, max, whole } }, i) => {
    const x = LETTERS[i];
    return [`${x} >= ${min}`, `${x} <= ${max}`, ...(whole ? [`Math.floor(${x}) === ${x}`] : [])];
  });
  return {
    read: `const given = params ?? NONE, { ${names.join(", ")} } = given;`,
    assign: `const ${values.join(", ")};`,
    letters: letters.join(", "),
    abc: LETTERS.map((x) => (letters.includes(x) ? x : "NO_PARAMETER")).join(", "),
    hasRightTypes: types.join(" && "),
    obeysRules: rules.join(" && "),
    isAllOptional,
    isMatch: letters.map((x) => `slot.${x} === ${x}`).join(" && "),
    isStrange: names.map((one) => `name !== "${one}"`).join(" && "),
  };
}

// A whole draw is handed out as an integer, for the reason that `drawAnew` gives. A family that is flat between two whole
// parameters finds its slot by a shortcut, and its bounds tell whether a draw fits 32 bits.
function fromBuffers({ read, assign, letters, abc, hasRightTypes, isMatch }, { discrete, hasFlatDensity }) {
  const hasShortcuts = discrete && hasFlatDensity,
    findSlot = hasShortcuts
      ? "const slot = family.shortcuts[shortcutOf(a, b)];"
      : `let slot = family.recent; if (!(${isMatch})) slot = family.slotOf(${abc});`,
    fits = hasShortcuts ? "a >= -0x80000000 && b <= 0x7fffffff" : "(x | 0) === x",
    take = `x = buffer.values[cursor]; ${discrete ? `if (${fits}) x |= 0;` : ""}`;
  return `const drawNamed = family.drawNamed.bind(family);
    const drawAnew = (${letters.replaceAll(/\w/g, "$&: number")}): number => family.drawAnew(${abc}, false);
    return (params, second, third) => {
      ${read}
      ${assign}
      if (!(${hasRightTypes})) return +drawNamed(params, second, third);
      ${findSlot}
      const { buffer } = slot, { cursor } = buffer;
      let x;
      if (${isMatch} && cursor < buffer.limit) {
        buffer.cursor = (cursor + 1) | 0;
        ${take}
      } else x = +drawAnew(${letters});
      return x;
    };`;
}

// Every usual call draws at one place, since V8 inlines a call only where most calls so far, by any trial, have gone.
function fromStandard(parts, { fromStandard: { name }, findConflict }) {
  const { read, assign, abc, hasRightTypes, obeysRules, isAllOptional } = parts,
    isValid = [hasRightTypes, obeysRules, ...(findConflict ? [`!findConflict!(${abc})`] : [])].join(" && ");
  return `const { fromStandard${findConflict ? ", findConflict" : ""} } = family.handle.law;
    const { formula } = fromStandard!, standard = standards.${name};
    const drawNamed: QuickDraw = (params, second, third) => {
      const [a, b, c] = family.check(params, second, third);
      return formula(standard.next(), a, b, c);
    };
    return (params, second, third) => {
      ${read}
      ${assign}
      if (${isAllOptional ? "params !== undefined && " : ""}!(${isValid})) return +drawNamed(params, second, third);
      return formula(standard.next(), ${abc.replace(/\b[abc]\b/g, "$& as number")});
    };`;
}

// The look at the names comes after the draw, as V8 forgets the values in an object once it has passed that on.
function functionsOf(law) {
  const parts = partsOf(law);
  return `  ${law.name}: {
  quick(family${law.fromStandard ? ", standards" : ""}) {
    ${(law.fromStandard ? fromStandard : fromBuffers)(parts, law)}
  },
  checking: (family, quick) => (params, second, third) => {
    const x = quick(params, second, third);
    for (const name in params) if (${parts.isStrange}) family.check(params);
    return x;
  },
  },`;
}

export async function writeQuickDraws(path) {
  const [families, { familyOf }] = await importSource(
      "src/core/distributions/families/index.ts",
      "src/core/distributions/base/family.ts",
    ),
    laws = Object.values(families).flatMap((family) => familyOf(family)?.law ?? []);
  writeFileSync(
    path,
    `// Written by scripts/quick-draws.js.

import { NO_PARAMETER } from "../../../core/kernel/index.js";
import type { QuickDraw, QuickDrawMakers } from "./family-draws.js";
import { shortcutOf } from "./hash.js";

const NONE: Record<string, unknown> = {};

export const QUICK_DRAWS: Record<string, QuickDrawMakers> = {
${laws.map(functionsOf).join("\n")}
};
`,
  );
}
