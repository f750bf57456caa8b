// Seeded random programs in the language that compiles, and a comparison of their results with JavaScript's.

import { createRng, simulation } from "variates";
import { compile } from "variates/compile";
import { compiledOf } from "../../src/core/distributions/base/compiled.js";
import { copyIn, reserveRows, scoped } from "../../src/core/kernel/index.js";
import { WAYS, entered, inWay } from "./engines.js";
import { programWithReferences } from "./references.js";

export const PARAMS = {
  k: 3,
  on: true,
  table: [2, -1, 0.5, 7],
  grid: [
    [1, 2],
    [3, 4],
    [5, 6],
    [7, 8],
  ],
  kinds: [
    { a: 1, b: 2 },
    { a: -3, b: 0 },
  ],
};
const CONSTANTS = ["0", "1", "2", "3", "0.5", "(-1)", "(-0)", "7", "1e300", "(1/0)", "2.5", "p.k"];
const WHOLE_CONSTANTS = ["0", "1", "2", "3", "(-1)", "7", "p.k", "46341", "2147483647"];
const SPECIAL = [0, -0, 1, -1, 0.5, -0.5, 2.5, 1e300, Infinity, NaN, 2 ** 31, 5e-324];

/** The text of a function of a row of three numbers, and of `PARAMS`, that returns six numbers and never fails. A trial draws its three, and more as it goes. */
export function randomProgram(seed, isTrial = false) {
  return seed % 3 === 2 ? programWithReferences(seed, isTrial) : programWithControl(seed, isTrial);
}

/** One that branches and loops in every way. */
function programWithControl(seed, isTrial) {
  const { random } = createRng(seed);
  const below = (n) => Math.floor(random() * n),
    pick = (items) => items[below(items.length)],
    oneOf = (...makers) => pick(makers)();
  let names = 0,
    budget = 6 + below(25);

  function index(s, d, length) {
    const counter = s.readable.findLast((name) => name.startsWith("i"));
    if (isOrderly && counter) return `(${counter} - ${length} * Math.floor(${counter} / ${length}))`;
    return below(3) && !isOrderly ? `(${number(s, d)} & ${length - 1})` : String(below(length));
  }
  const place = (s, d) =>
    oneOf(
      ...Array(4).fill(() => pick(s.variables)),
      () => `${pick(s.arrays)}[${index(s, d, 4)}]`,
      () => `o.${pick("uv")}`,
      () => `cursor.${pick("uv")}`,
    );

  // In one program of four, all trials take the same way, which lets whole loops and arrays be fused.
  const isOrderly = seed % 4 === 1;

  function test(s, d) {
    const compare = () =>
      `(${number(s, d - 1)} ${pick(["<", "<=", ">", ">=", "<", ">", "===", "!=="])} ${number(s, d - 1)})`;
    if (d <= 0)
      return oneOf(
        () => `(${pick("xyz")} ${pick("<>")} ${pick(s.readable)})`,
        () => pick(["flag", "p.on", "!1", '(mode === "b")']),
      );
    return oneOf(
      compare,
      compare,
      compare,
      () => test(s, 0),
      () => `!${number(s, d - 1)}`,
      () => `(${test(s, d - 1)} ${pick(["&&", "||"])} ${test(s, d - 1)})`,
    );
  }

  // In one program of four, arrays have methods and change their length, and objects are made anew.
  const isNatural = seed % 4 === 2;

  // In two of eight, nearly all numbers are whole, and so have ranges and integer registers.
  const isWhole = seed % 8 === 3 || seed % 8 === 6;

  const callback = (s, body, more = []) => {
    const [item, i] = [`e${names++}`, `j${names++}`];
    return `(${[...more, item, i]}) => ${body({ ...s, readable: [item, item, i, ...more, ...s.readable.slice(0, 3)] }, 1)}`;
  };

  /** An array of numbers that is new, unless `mayBeKept`. */
  function array(s, d, mayBeKept = true) {
    const inner = () => array(s, d - 1);
    if (d <= 0) return mayBeKept ? pick([...s.arrays, "grown", "grown", "p.table"]) : `[...${array(s, 0)}]`;
    return oneOf(
      () => `${inner()}.map(${callback(s, number)})`,
      () => `${inner()}.filter(${callback(s, test)})`,
      () => `${inner()}.slice(${number(s, 0)}, ${pick(["undefined", "-1", number(s, 0)])})`,
      () => `[...${inner()}].concat(${number(s, 0)}, [${number(s, 0)}])`,
      () => `${inner()}.toSorted((u, v) => (u & 3) - (v & 3))`,
      () => `${array(s, d - 1, false)}.${pick(["reverse()", `fill(${number(s, 0)}, 1, ${number(s, 0)})`])}`,
      () => `Array.from({ length: ${pick(["3", "14", `${number(s, 0)} & 7`])} }, (_, i) => i * ${number(s, 0)})`,
      () => `${pick(["Int8Array", "Uint32Array", "Uint8ClampedArray"])}.from(${inner()})`,
      () => `Object.values(${pick(["o", "state", "tally"])})`,
      () => `[[...${inner()}], ${number(s, 0)}, [...${array(s, 0)}]].flat()`,
      () =>
        `[...${inner()}].slice(0, 6).flatMap(${callback(s, (at) => `(${test(at, 0)} ? [${number(at, 1)}, 1] : [])`)})`,
    );
  }

  function ofArray(s) {
    const some = array(s, below(3));
    return oneOf(
      () => `${some}.reduce(${callback(s, number, [`s${names++}`])}, ${number(s, 0)})`,
      () => `(+${some}.${pick(["some", "every"])}(${callback(s, test)}))`,
      () => `(${some}.${pick([`find(${callback(s, test)})`, `at(${number(s, 0)})`])} ?? 5)`,
      () => `${some}.${pick([`findIndex(${callback(s, test)})`, `indexOf(${number(s, 0)})`, "length"])}`,
      () => `(+${some}.includes(${number(s, 0)}))`,
      () => `Math.max(1, ...${some})`,
      () => `(${pick([`({ 0: 4, 1: ${number(s, 0)}, 3: x })[${number(s, 0)}]`, `tally[${number(s, 0)} & 7]`])} ?? 6)`,
      () => pick(["state.q", "(maybe?.q ?? 2)", "(maybe ? maybe.q : 3)", "earlier.q"]),
    );
  }

  function naturalStatement(s) {
    return oneOf(
      () => `if (grown.length < 20) grown.push(${number(s, 1)});`,
      () => `a += grown.pop() ?? 4;`,
      () =>
        `if (grown.length < 20) grown.${pick(["unshift(", `splice(${number(s, 0)}, ${number(s, 0)}, `])}${number(s, 0)});`,
      () => `tally[${pick([`${number(s, 1)} & 7`, "mode", `(${number(s, 0)} & 3) / 2`])}] = ${number(s, 1)};`,
      () => `grown = [...${array(s, 1)}].slice(0, 9);`,
      () => `${array(s, 1)}.forEach(${callback(s, (inner) => `{ b += ${number(inner, 1)}; }`)});`,
      () => `state = { q: ${number(s, 1)}, r: state.q };`,
      () => pick(["earlier = { ...state };", `state.r += ${number(s, 0)};`]),
      () => `maybe = ${test(s, 0)} ? null : { q: ${number(s, 1)} };`,
    );
  }

  function number(s, d) {
    const part = () => number(s, d - 1);
    if (isNatural && d > 0 && below(6) === 0 && budget-- > 0) return ofArray(s);
    if (isTrial && below(8) === 0)
      return pick(["draw.uniform()", "draw.bernoulli({ p: 0.25 })", "draw.choice(p.table)"]);
    if (d <= 0) return pick([s.variables, s.readable, s.readable, isWhole ? WHOLE_CONSTANTS : CONSTANTS].map(pick));
    if (isOrderly)
      return oneOf(
        () => `(${part()} ${pick("+-*")} ${part()})`,
        () => place(s, d - 1),
        () => `p.table[${index(s, d, 4)}]`,
      );
    return oneOf(
      ...Array(5).fill(() => `(${part()} ${pick(isWhole ? "++--*" : "++--**/")} ${part()})`),
      () => `(${part()} ${pick(["%", "|", "^", ">>", ">>>", "<<", "&&", "||"])} ${part()})`,
      () => `(${pick("-~")} ${part()})`,
      () => `Math.${pick(["abs", "sqrt", "floor", "ceil", "round", "trunc", "sign", "fround"])}(${part()})`,
      () => `Math.${pick(["min", "max"])}(${part()}, ${part()})`,
      () => `(${test(s, d - 1)} ? ${part()} : ${part()})`,
      () => `(+${test(s, d - 1)})`,
      () => place(s, d - 1),
      () => `(${place(s, d - 1)} ${pick(["=", "+=", "*=", "||="])} ${part()})`,
      () => `(${place(s, d - 1)}${pick(["++", "--"])})`,
      () =>
        oneOf(
          () => `p.table[${index(s, d - 1, 4)}]`,
          () => `p.grid[${index(s, d - 1, 4)}][${index(s, d - 1, 2)}]`,
          () => `p.kinds[${index(s, d - 1, 2)}].a`,
          () => "kind.b",
        ),
      () => (s.functions.length > 0 ? `${pick(s.functions)}(${part()})` : part()),
      () => `(${test(s, d - 1)} ? { q: ${part()} } : { q: ${part()} }).q`,
    );
  }

  function loop(s, d) {
    const i = `i${names++}`,
      label = `l${names++}`;
    const end = isOrderly
      ? pick(["14", "p.k"])
      : oneOf(
          () => pick(["2", "3", "p.k", s.labels.length > 0 ? "4" : "15"]),
          () => `(${pick("xyz")} * 9 & 7)`,
          () => `(${number(s, 1)} & 3)`,
        );
    const body = block({ ...s, readable: [...s.readable, i], labels: [...s.labels, label], canBreak: true }, d);
    if (isOrderly) return `for (let ${i} = 0; ${i} < ${end}; ${i}++) ${body}`;
    return oneOf(
      () => `${label}: for (let ${i} = 0; ${i} < ${end}; ${i}++) ${body}`,
      () => `{ var ${i} = 0; ${label}: while (${i}++ < ${end}) ${body} }`,
      () => `{ let ${i} = 0; ${label}: do ${body} while (++${i} < ${end}); }`,
      () => `${label}: for (const ${i} of ${pick([...s.arrays, "p.table"])}) ${body}`,
    );
  }

  function exit(s) {
    const ways = [
      `return ${s.result(s)};`,
      ...s.labels.flatMap((label) => [`break ${label};`, `continue ${label};`, "continue;"]),
    ];
    return pick(s.canBreak ? [...ways, "break;", "break;"] : ways);
  }

  function statement(s, d) {
    const assign = () => `${place(s, 1)} ${pick(["=", "+=", "-=", "="])} ${number(s, 2)};`;
    if (d <= 0 || budget-- <= 0) return assign();
    // A function may be called while an array is looped over, and must not shorten it.
    if (isNatural && !s.isInFunction && below(3) === 0) return naturalStatement(s);
    if (isOrderly) return s.labels.length < 2 && below(2) ? loop(s, d - 1) : assign();
    const cases = () =>
      ["case 0:", "case 1:", "default:", "case 2:"]
        .filter(() => below(4))
        .map((head) => `${head} ${block({ ...s, canBreak: true }, d - 1)} ${below(3) ? "break;" : ""}`);
    return oneOf(
      assign,
      assign,
      () => `if (${test(s, 1)}) ${block(s, d - 1)}`,
      () => `if (${test(s, 1)}) ${block(s, d - 1)} else ${block(s, d - 1)}`,
      () => `if (${test(s, 1)}) { ${below(2) ? assign() : ""} ${exit(s)} }`,
      () => (s.labels.length < 3 ? loop(s, d - 1) : assign()),
      () => (s.labels.length < 2 ? loop(s, d - 1) : assign()),
      () => `switch (${number(s, 1)} & 3) { ${cases().join(" ")} }`,
      () =>
        oneOf(
          () => `flag = ${test(s, 1)};`,
          () => `mode = ${pick(['"a"', '"b"', '"c"'])};`,
          () => `cursor = ${pick(["o", "other"])};`,
          () => `kind = p.kinds[${index(s, 1, 2)}];`,
        ),
      () =>
        oneOf(
          () => `[a, b, c] = [${pick("abc")}, ${pick("abc")}, ${number(s, 1)}];`,
          () => "[list, spare] = [spare, list];",
        ),
      () => `${test(s, 1)} && (${place(s, 1)} = ${number(s, 1)}, ${place(s, 0)}++);`,
    );
  }

  function block(outer, d) {
    const s = { ...outer },
      lines = [];
    for (let count = 1 + below(3); count > 0; count--) {
      const name = `n${names++}`,
        kind = below(12);
      if (kind < 2) {
        lines.push(`let ${name} = ${number(s, 2)};`);
        s.variables = [...s.variables, name];
      } else if (kind === 2) {
        lines.push(
          `const ${name} = ${oneOf(
            () => `new Array(4).fill(${number(s, 1)})`,
            () => "new Float64Array(4)",
            () => `[x, y, z, ${number(s, 1)}]`,
          )};`,
        );
        s.arrays = [...s.arrays, name];
      } else if (kind === 3 && d > 0 && s.functions.length < 2) {
        const inner = {
          ...s,
          readable: [...s.readable, "t"],
          labels: [],
          canBreak: false,
          isInFunction: true,
          functions: [],
          result: (at) => number(at, 1),
        };
        lines.push(`const ${name} = (t) => { ${statement(inner, 1)} return ${number(inner, 2)}; };`);
        s.functions = [...s.functions, name];
      }
      lines.push(statement(s, d));
    }
    return `{\n${lines.join("\n")}\n}`;
  }

  // A trial may not return NaN.
  const result = (s) =>
    `[${["a", "b + list[0]", isNatural ? "grown.reduce((sum, each) => 2 * sum + each, c + state.r)" : "c + spare[1]", "o.u + other.v", "+flag + o.v", number(s, 1)].map((part) => (isTrial ? `(${part}) || 0.125` : part)).join(", ")}]`;
  const top = {
    variables: [..."abc"],
    readable: [..."xyz"],
    arrays: ["list", "spare"],
    functions: [],
    labels: [],
    result,
  };
  const start =
    "(draw, p) => {\nlet x = 6 * draw.uniform() - 3, y = Math.floor(7 * draw.uniform()) - 3, z = draw.uniform();";
  return `${isTrial ? start : "([x, y, z], p) => {"}
${isWhole ? "x = x * 99 & 7, y = (y * 9 & 15) - 7, z = z * 99 & 1;" : ""}
let a = x, b = 1, c = y * z, flag = x < y, mode = "a", kind = p.kinds[0], list = [1, y, 3, z], spare = new Float64Array(4);
const o = { u: x, v: 2 }, other = { u: 0, v: y };
let cursor = o;
${isNatural ? "let grown = [y, 2], state = { q: 1, r: z }, earlier = { q: 0 }, maybe = null, tally = {};" : ""}
${block(top, 4)}
${block(top, 3)}
return ${result(top)};
}`;
}

/** What a compiled function gives for rows that run side by side. */
export function applyToRows(compiled, rows, width) {
  return scoped(() => {
    const out = reserveRows(rows.length, width);
    if (!compiledOf(compiled).apply(out, copyIn(rows.flat()).reshape(rows[0].length)))
      throw new Error("the results do not fit");
    return out.toArray();
  });
}

/** The first row at which a program's compiled results are not JavaScript's, with both; or nothing. */
export function firstDifference(seed, text = randomProgram(seed), compiledText = text) {
  const { random } = createRng(`rows ${seed}`);
  const value = () =>
    random() < 0.06
      ? SPECIAL[Math.floor(random() * SPECIAL.length)]
      : random() < 0.4
        ? Math.floor(7 * random()) - 3
        : 6 * random() - 3;
  const rows = Array.from({ length: seed % 16 === 0 ? 300 : 1 + (seed % 45) }, () => [value(), value(), value()]);
  const plain = new Function(`"use strict"; return ${text}`)(),
    compiled = compile(compiledText, PARAMS);
  // A vector takes two rows.
  const padded = rows.length % 2 === 0 ? rows : [...rows, rows[0]],
    expected = rows.map((row) => plain(row, PARAMS));
  for (const way of WAYS) {
    const results = inWay(way, () => applyToRows(compiled, way === "whole trials" ? padded : rows, 6), true);
    for (const [i, row] of rows.entries()) {
      const got = [...results.subarray(6 * i, 6 * i + 6)];
      if (expected[i].some((x, j) => !Object.is(x, got[j])))
        return { seed, way, text, row, expected: expected[i], got };
    }
  }
}

/** The first block of a stream has this many trials, for results of up to 1,024 numbers. */
const TRIALS = 16;
const uniformsByCount = new Map();

/** The first uniforms of each trial's generator. Trial i gets the same ones, whatever it does with them. */
function uniformsOf(count) {
  const trial =
    "(draw, { count }) => { const all = new Float64Array(count); for (let i = 0; i < count; i++) all[i] = draw.uniform(); return all; }";
  if (!uniformsByCount.has(count))
    uniformsByCount.set(count, createRng(1).sample(simulation(compile(trial, { count })), TRIALS));
  return uniformsByCount.get(count);
}

/** The same for a trial, whose plain form is fed the compiled one's uniforms. */
export function firstDifferenceInTrials(seed, text = randomProgram(seed, true), compiledText = text) {
  const count = 1000,
    uniforms = uniformsOf(count),
    plain = new Function(`"use strict"; return ${text}`)(),
    trials = simulation(compile(compiledText, PARAMS));
  const inEachWay = WAYS.map((way) => inWay(way, () => createRng(1).sample(trials, TRIALS), true));
  for (let i = 0; i < TRIALS; i++) {
    let taken = 0;
    const uniform = () => uniforms[i * count + (taken++ % count)],
      draw = {
        uniform,
        bernoulli: ({ p }) => +(uniform() < p),
        choice: (items) => items[Math.floor(uniform() * items.length)],
      };
    const expected = plain(draw, PARAMS);
    for (const results of taken <= count ? inEachWay : []) {
      const got = [...results.subarray(6 * i, 6 * i + 6)];
      if (expected.some((x, j) => !Object.is(x, got[j]))) return { seed, text, trial: i, expected, got };
    }
  }
}

/** Compares some seeds' programs with JavaScript. It gives the first difference, and the least share that ran in any one way. */
export function compareWithJavaScript(seeds, differenceOf) {
  const counts = WAYS.map(() => 0);
  for (const seed of seeds) {
    const before = { ...entered };
    const difference = differenceOf(seed);
    if (difference) return { difference };
    WAYS.forEach((way, i) => (counts[i] += entered[way] > before[way]));
  }
  return { difference: undefined, leastShare: Math.min(...counts) / seeds.length };
}
