// Reads a formula in x as it is written on paper. Only the names below can be reached from it.

import { gamma } from "variates";
import { type Token, tokensOf } from "./tokens.js";

type Formula = (x: number) => number;
type Operation = (a: number, b: number) => number;

const LONGEST = 500;

/** The gamma density at 1 is 1 / (e·Γ(shape)). */
function gammaFunction(shape: number): number {
  if (shape === 0 || shape > 172) return Infinity;
  return shape > 0 ? Math.exp(-1 - gamma({ shape }).logPdf(1)) : NaN;
}

const IN_MATH = "abs acos asin atan ceil cos cosh exp floor log log2 log10 sin sinh sqrt tan tanh".split(" ");
const CONSTANTS = new Map(Object.entries({ pi: Math.PI, e: Math.E, inf: Infinity }));
const FUNCTIONS = new Map<string, Formula>([
  ...IN_MATH.map((name) => [name, Math[name as "abs"]] as const),
  ...Object.entries({ ln: Math.log, arctan: Math.atan, gamma: gammaFunction }),
]);
const PAIRS = new Map<string, Operation>(Object.entries({ min: Math.min, max: Math.max, pow: Math.pow }));
const NAMES = ["x", ...CONSTANTS.keys(), ...FUNCTIONS.keys(), ...PAIRS.keys()];
const SIGNS: Record<string, Operation> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "<": (a, b) => Number(a < b),
  ">": (a, b) => Number(a > b),
  "<=": (a, b) => Number(a <= b),
  ">=": (a, b) => Number(a >= b),
};

const applied =
  (fn: Formula, a: Formula): Formula =>
  (x) =>
    fn(a(x));
const joined =
  (operation: Operation, a: Formula, b: Formula): Formula =>
  (x) =>
    operation(a(x), b(x));
const isSymbol = (token?: Token): boolean => token?.text === "x" || CONSTANTS.has(token?.text ?? "");

/** Each method reads what binds tighter than the one before it. */
class Reader {
  #at = 0;
  #isInBars = false;

  constructor(readonly tokens: readonly Token[]) {}

  get #next(): Token | undefined {
    return this.tokens[this.#at];
  }

  #take(...texts: string[]): string | undefined {
    return texts.includes(this.#next?.text ?? "") ? this.tokens[this.#at++].text : undefined;
  }

  #missing(what: string): Error {
    return new Error(`${what} is missing ${this.#next ? `before "${this.#next.text}"` : "at the end"}`);
  }

  #expect(text: string): void {
    if (!this.#take(text)) throw this.#missing(`a "${text}"`);
  }

  whole(): Formula {
    const formula = this.#comparison();
    if (this.#next) throw new Error(`it has a "${this.#next.text}" too many`);
    return formula;
  }

  /** 0 < x < 1 means that both hold. */
  #comparison(): Formula {
    let left = this.#sum();
    let all: Formula | undefined;
    for (let sign; (sign = this.#take("<", ">", "<=", ">="));) {
      const holds = joined(SIGNS[sign], left, (left = this.#sum()));
      all = all ? joined(SIGNS["*"], all, holds) : holds;
    }
    return all ?? left;
  }

  #sum(): Formula {
    let sum = this.#product();
    for (let sign; (sign = this.#take("+", "-"));) sum = joined(SIGNS[sign], sum, this.#product());
    return sum;
  }

  #startsFactor(): boolean {
    const { text = "", value } = this.#next ?? {};
    const before = this.tokens[this.#at - 1].text;
    if (value !== undefined && before !== ")")
      throw new Error(`a sign such as * or ^ is missing between ${before} and ${text}`);
    return value !== undefined || NAMES.includes(text) || text === "(" || (text === "|" && !this.#isInBars);
  }

  #product(): Formula {
    let product = this.#signed();
    for (let sign; (sign = this.#take("*", "/") ?? (this.#startsFactor() && "*"));) {
      product = joined(SIGNS[sign], product, this.#signed());
      const next = this.#next;
      if (sign === "/" && !next?.followsSpace && (isSymbol(next) || next?.text === "("))
        throw new Error("a/bc can be read in two ways: write (a/b)*c or a/(b*c)");
    }
    return product;
  }

  #signed(): Formula {
    const sign = this.#take("+", "-");
    return sign ? joined(SIGNS[sign], () => 0, this.#signed()) : this.#power();
  }

  #power(): Formula {
    let base = this.#atom();
    while (this.#take("!")) base = applied((n) => gammaFunction(n + 1), base);
    if (!this.#take("^")) return base;
    const exponent = this.#signed();
    if (this.#next?.text === "x" && !this.#next.followsSpace && this.tokens[this.#at - 1].text !== ")")
      throw new Error("a^bx can be read in two ways: write a^(b*x) or a^b*x");
    return joined(Math.pow, base, exponent);
  }

  #enclosed(end: string): Formula {
    const wasInBars = this.#isInBars;
    this.#isInBars = end === "|";
    const inner = this.#comparison();
    this.#isInBars = wasInBars;
    this.#expect(end);
    return inner;
  }

  /** sin(x), sin 2x, or sin^2 x. */
  #call(name: string, fn: Formula): Formula {
    const exponent = this.#take("^") ? this.#signed() : undefined;
    if (exponent && !(exponent(0) > 0)) throw new Error(`write a${name}(x) for the inverse, or 1/${name}(x)`);
    const isBare = !this.#take("(");
    let argument = isBare ? this.#signed() : this.#enclosed(")");
    while (isBare && isSymbol(this.#next) && !this.#next?.followsSpace)
      argument = joined(SIGNS["*"], argument, this.#power());
    return exponent ? joined(Math.pow, applied(fn, argument), exponent) : applied(fn, argument);
  }

  #atom(): Formula {
    const { text = "", value = CONSTANTS.get(text) } = this.#next ?? {};
    const [fn, pair] = [FUNCTIONS.get(text), PAIRS.get(text)];
    if (value === undefined && !NAMES.includes(text) && text !== "(" && text !== "|") throw this.#missing("a value");
    this.#at++;
    if (value !== undefined) return () => value;
    if (text === "(") return this.#enclosed(")");
    if (text === "|") return applied(Math.abs, this.#enclosed("|"));
    if (fn) return this.#call(text, fn);
    if (!pair) return (x) => x;
    this.#expect("(");
    return joined(pair, this.#enclosed(","), this.#enclosed(")"));
  }
}

function read(text: string, names: readonly string[]): Formula {
  if (text.length > LONGEST) throw new Error(`it must be at most ${LONGEST} characters long`);
  return new Reader(tokensOf(text, names, [...PAIRS.keys()])).whole();
}

export function parseFormula(text: string): Formula {
  try {
    return read(text, NAMES);
  } catch (cause) {
    throw new Error(`The formula cannot be read: ${(cause as Error).message}.`, { cause });
  }
}

/** A formula with no x in it, such as 2pi or 0,5. */
export function parseNumber(name: string, text: string): number {
  try {
    const value = read(text, NAMES.slice(1))(NaN);
    if (Number.isNaN(value)) throw new Error("it has no value");
    return value;
  } catch (cause) {
    const reason = (cause as Error).message.replace(/\. Use .*/, "");
    throw new Error(`${name} must be a number, got "${text}": ${reason}`, { cause });
  }
}
