// What to say of a name that a compiled function cannot have, so that following the advice mends it.

import { nearestName } from "../../core/checks/spelling.js";

const COVERAGE = /^(cov_|__cov|__VITEST_COVERAGE)/;
/** What esbuild, TypeScript, Babel and SWC put in place of syntax that their target lacks. */
const BUILD_HELPER =
  /^_+(spread|obj(ect)?_?(rest|spread|without)|assign|rest|read|values|extends|sliced?_?to_?array|to_?consumable|create_?for_?of|define_?property|async|await|generator|typeof|pow)/i;
/** JavaScript's own, which params could not hold either. */
const LEFT_TO_PLAIN =
  /^(Set|Map|Weak(Set|Map|Ref)|Date|JSON|Symbol|RegExp|BigInt|Promise|Proxy|Reflect|Intl|console|performance|structuredClone|\w+\d+(Clamped)?Array|ArrayBuffer|DataView|\w*Error)$/;

export const RUN_PLAIN = "run this function plain, without compile";

/** The advice for text that the compiler cannot list. */
export const ON_TEXT = `text must be one of a set that is known from params; keep its parts as numbers, or ${RUN_PLAIN}`;

/** The advice for a misspelling, if the name looks like one. */
export function didYouMean(name: string, names: Iterable<string>): string | undefined {
  const nearest = nearestName(name, names);
  return nearest && `did you mean \`${nearest}\``;
}

/** Why a name from outside cannot simply be passed in, if it cannot. */
export function objectionToName(name: string): string | undefined {
  if (COVERAGE.test(name))
    return "the function has been rewritten to measure coverage; pass its text in place of the function";
  if (BUILD_HELPER.test(name))
    return `\`${name}\` is a helper that a build has added for an old target; set the build's target to es2020 or later`;
  if (name === "require") return `\`require\` cannot be compiled; paste what it loads into the text, or ${RUN_PLAIN}`;
  if (LEFT_TO_PLAIN.test(name)) return `\`${name}\` cannot be compiled; ${RUN_PLAIN}`;
  return name === "arguments" ? "there is no `arguments`; name the parameters, or use `...rest`" : undefined;
}

/** What to say of the names that are missing. `known` are those that the function does have, and `given` those in its params. */
export function adviceOnNames(
  names: readonly string[],
  known: readonly string[],
  given: readonly string[] = [],
): string {
  const [are, them] = names.length > 1 ? ["are", "them"] : ["is", "it"],
    listed = names.map((name) => `\`${name}\``).join(", "),
    guess = names.map((name) => didYouMean(name, [...known, ...given])).find(Boolean);
  const pass = `pass ${them} in params, as in compile(fn, { ${[...given, ...names].join(", ")} })`,
    ifMinified = names.every((name) => name.length <= 2) && !guess;
  return `${listed} ${are} from outside the function, which a compiled one cannot see; ${guess ? `${guess}? If not, ` : ""}${pass}${
    ifMinified
      ? "; if a minifier has renamed them, take them as parameters, and set the build's target to es2020 or later"
      : ""
  }`;
}
