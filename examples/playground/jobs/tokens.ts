// Splits a formula as people type it into numbers, names and signs.

export interface Token {
  readonly text: string;
  /** Present if it is a number. */
  readonly value?: number;
  readonly followsSpace: boolean;
}

const SPELLINGS: [RegExp, string][] = [
  [/^\s*(y|[a-z]+\s*\(x\))\s*=|\b(math|np)\./g, ""],
  [/[−–]/g, "-"],
  [/\*\*/g, "^"],
  [/[×·⋅∗]/g, "*"],
  [/[÷⁄]/g, "/"],
  [/[[{]/g, "("],
  [/[\]}]/g, ")"],
  [/≤/g, "<="],
  [/≥/g, ">="],
  [/π/g, "pi"],
  [/√/g, "sqrt"],
  [/∞|infinity/g, "inf"],
];

function respelt(typed: string): string {
  const text = typed
    .replace(/[⁺⁻]?[⁰¹²³⁴-⁹ˣ]+/g, "^($&)")
    .replace(/[¼-¾⅐-⅞]/g, "($&)")
    .normalize("NFKC")
    .toLowerCase();
  return SPELLINGS.reduce((sofar, [from, to]) => sofar.replace(from, to), text);
}

function numberIn(text: string): number {
  if (/^[1-9]\d{0,2},\d{3}$/.test(text))
    throw new Error(`write ${text} as ${text.replace(",", "")} or as ${text.replace(",", ".")}`);
  return Number(text.replace(",", "."));
}

/** Letters that touch are split into `names`, as in 2xsinx. A comma is a decimal mark, except between the arguments of `pairs`. */
export function tokensOf(typed: string, names: readonly string[], pairs: readonly string[]): Token[] {
  const longestFirst = [...names].sort((a, b) => b.length - a.length);
  const tokens: Token[] = [];
  const takesPair: boolean[] = [];
  for (let rest = respelt(typed).trimEnd(), word = ""; rest !== "";) {
    const followsSpace = /^\s/.test(rest);
    rest = rest.trimStart();
    if (followsSpace || !/^[a-z]/.test(tokens.at(-1)?.text ?? "")) word = /^[\p{L}_]*/u.exec(rest)?.[0] ?? "";
    const digits = (
      takesPair.at(-1) ? /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/ : /^(\d+,\d+|\d+\.?\d*|\.\d+)(e[+-]?\d+)?/
    ).exec(rest)?.[0];
    const text =
      digits ?? longestFirst.find((name) => rest.startsWith(name)) ?? /^([<>]=?|[-+*/^!|(),;])/.exec(rest)?.[0];
    if (text === undefined)
      throw new Error(
        `"${/^[\p{L}_]/u.test(rest) ? word : [...rest][0]}" is unknown. Use + - * / ^ ! < >, ${names.join(", ")}`,
      );
    if (text === "(") takesPair.push(pairs.includes(tokens.at(-1)?.text ?? ""));
    if (text === ")") takesPair.pop();
    tokens.push({
      text: text === ";" ? "," : text,
      value: digits === undefined ? undefined : numberIn(digits),
      followsSpace,
    });
    rest = rest.slice(text.length);
  }
  return tokens;
}
