// What to say of a name that a compiled function cannot have, so that following the advice mends it.

import { nearestName } from "../../checks/spelling.js";

const COVERAGE = /^(cov_|__cov|__VITEST_COVERAGE)/;
/** What esbuild, TypeScript, Babel and SWC put in place of syntax that their target lacks. */
const BUILD_HELPER =
  /^_+(spread|obj(ect)?_?(rest|spread|without)|assign|rest|read|values|extends|sliced?_?to_?array|to_?consumable|create_?for_?of|define_?property|async|await|generator|typeof)/i;
/** JavaScript's own, which params could not hold either. */
const LEFT_TO_PLAIN =
  /^(Set|Map|Weak(Set|Map|Ref)|Date|JSON|String|Symbol|RegExp|BigInt|Promise|Proxy|Reflect|Intl|Object|console|performance|structuredClone|parse(Int|Float)|\w+\d+(Clamped)?Array|ArrayBuffer|DataView|\w*Error)$/;

export const RUN_PLAIN = "run this function plain, without compile";

/** The advice for a misspelling, if the name looks like one. */
export function didYouMean(name: string, names: Iterable<string>): string | undefined {
  const nearest = nearestName(name, names);
  return nearest && `did you mean \`${nearest}\``;
}

/** `known` are the names that the function does have there. */
export function adviceOnFreeName(name: string, known: readonly string[]): string {
  if (COVERAGE.test(name))
    return "the function has been rewritten to measure coverage; pass its text in place of the function";
  if (BUILD_HELPER.test(name))
    return `\`${name}\` is a helper that a build has added for an old target; set the build's target to es2020 or later`;
  if (LEFT_TO_PLAIN.test(name)) return `\`${name}\` cannot be compiled; ${RUN_PLAIN}`;
  if (name === "arguments") return "there is no `arguments`; name the parameters, or use `...rest`";
  const outside = `\`${name}\` is from outside the function, which a compiled one cannot see`,
    guess = didYouMean(name, known);
  if (guess) return `${outside}; ${guess}? If not, pass it in params`;
  const ifMinified =
    name.length <= 2 ? ", or if a minifier gave it that name, set the build's target to es2020 or later" : "";
  return `${outside}; pass it in params${ifMinified}`;
}
