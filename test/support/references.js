// Seeded random programs in which objects are made in loops, kept, shared, linked and compared, and arrays have empty slots.

import { createRng } from "variates";

/** The text of a function like those of `randomProgram`. Every object has a number `v`, and a `next` that may be null. */
export function programWithReferences(seed, isTrial) {
  const { random } = createRng(`references ${seed}`);
  const below = (n) => Math.floor(random() * n);
  const pick = (items) => items[below(items.length)];
  const oneOf = (...makers) => pick(makers)();
  let names = 0;

  // A program uses a few of the kinds of statement, so that each is also met with nothing else to send its objects to memory.
  const uses = Object.fromEntries(
    ["change", "keep", "link", "compare", "rows", "holes", "fields", "text", "methods"].map((kind) => [
      kind,
      below(5) < 2,
    ]),
  );
  const where = (kinds) =>
    Object.entries(kinds).flatMap(([kind, makers]) => (kind === "always" || uses[kind] ? makers : []));

  const small = (s) => pick([...s.counters, "r", "k", "1", "2", "(n & 3)", ...(isTrial ? ["die()"] : [])]);
  const name = (s) => pick(["word", '"a"', '"b"', `WORDS[${small(s)} & 3]`]);

  function number(s, d = 1) {
    if (d === 0) return small(s);
    return pick(
      where({
        always: [
          () => small(s),
          () => `${object(s, 0)}.v`,
          () => `(${number(s, 0)} + ${object(s, 0)}.v) % 97`,
          () => `(${row(s, 0)}[${small(s)}] ?? 5)`,
        ],
        link: [() => `(${object(s, 0)}.next?.v ?? 3)`],
        keep: [() => "kept.length", () => `(kept[${small(s)}]?.v ?? 3)`, () => `pair[${small(s)} & 1].v`],
        holes: [
          () =>
            `sparse.${pick(["indexOf(undefined)", "findIndex((e) => e === undefined)", "filter(() => true).length", "flat().length"])}`,
          () => `(sparse[${small(s)}] ?? 4)`,
          () => "sparse.reduce((t, e, i) => t + i * (e ?? 1), 0) % 97",
        ],
        fields: [
          () => `(table[${pick([name(s), small(s)])}] ?? 2)`,
          () => `(${object(s, 0)}.extra ?? 6)`,
          () => "Object.keys(table).length",
        ],
        text: [() => `(${name(s)} + ${name(s)}).${pick(["length", 'indexOf("b")', "charCodeAt(1)"])}`],
        methods: [() => `tool.add(${number(s, 0)})`],
      }),
    )();
  }

  function test(s) {
    return pick(
      where({
        always: [() => `${number(s)} ${pick(["<", ">", "==="])} ${small(s)}`, () => `(${small(s)} + n) & 1`],
        compare: [
          () => `${object(s, 0)} === ${object(s, 0)}`,
          () => `${row(s, 0)} !== ${row(s, 0)}`,
          () => `kept.includes(${object(s, 0)})`,
        ],
        holes: [() => `${small(s)} in sparse`, () => `sparse[${small(s)}]`, () => "sparse.includes(undefined)"],
        fields: [() => `${pick([name(s), small(s)])} in table`, () => `"extra" in ${object(s, 0)}`],
        text: [() => `${name(s)} ${pick(["<", "===", ">="])} ${name(s)}`],
      }),
    )();
  }

  function object(s, d = 1) {
    const known = () => pick([..."abc", ...s.objects]);
    if (d === 0) return known();
    const made = () =>
      `({ v: ${number(s)}, next: ${uses.link ? pick([known(), "null"]) : "null"}, row: ${uses.rows ? row(s) : "none"} })`;
    return pick(
      where({
        always: [
          known,
          made,
          made,
          () => `({ ...${known()}, v: ${number(s)} })`,
          () => `(${test(s)} ? ${known()} : ${made()})`,
        ],
        keep: [
          () => `(kept[${small(s)}] ?? ${known()})`,
          () => `(kept.at(-1) ?? ${made()})`,
          () => `pair[${small(s)} & 1]`,
        ],
        link: [() => `(${known()}.next ?? ${known()})`],
      }),
    )();
  }

  function row(s, d = 1) {
    const known = () => pick(["u", "w", ...(uses.rows ? [`${object(s, 0)}.row`] : [])]);
    if (d === 0) return known();
    return oneOf(
      known,
      () => `[${number(s)}, ${small(s)}]`,
      () => `${known()}.map((e) => (e + ${small(s)}) % 89)`,
      () => `[...${known()}, ${small(s)}].slice(-5)`,
      () => `${known()}.filter((e) => e !== ${small(s)})`,
      () => `Array.from({ length: ${pick(["14", small(s)])} }, (_, i) => i + ${small(s)})`,
    );
  }

  function simple(s) {
    const variable = () => pick("abc");
    return pick(
      where({
        always: [
          () => `${variable()} = ${object(s)};`,
          () => `${variable()} = ${object(s)};`,
          () => `${variable()} = ${variable()} = ${object(s)};`,
          () => pick(["[a, b] = [b, a];", "[u, w] = [w, u];", "c = a;"]),
          () => `n = (3 * n + ${number(s)}) % 1009;`,
          () => `${pick("uw")} = ${row(s)};`,
        ],
        change: [
          () => `${object(s, 0)}.v ${pick(["=", "+="])} ${number(s)};`,
          () => `${row(s, 0)}[0] = ${number(s)};`,
          () => `${row(s, 0)}.${pick([`push(${small(s)})`, "pop()", "reverse()"])};`,
        ],
        keep: [
          () => `kept.push(${object(s)});`,
          () => `kept.push(a); a = { ...a, v: (a.v + ${small(s)}) % 97 };`,
          () => `pair[${pick(["0", `${small(s)} & 1`])}] = ${object(s)};`,
          () =>
            `kept = kept.${pick([`filter((e) => e.v !== ${small(s)})`, "map((e) => ({ ...e, v: e.v + 1 }))", "toSorted((e, f) => e.v - f.v)"])}.slice(-6);`,
          () => `${variable()} = kept.${pick(["pop", "shift"])}() ?? ${variable()};`,
        ],
        link: [() => `${object(s, 0)}.next = ${object(s)};`],
        rows: [() => `${object(s, 0)}.row = ${row(s)};`],
        holes: [
          () => `sparse[${small(s)}] = ${pick([number(s), "undefined"])};`,
          () =>
            `sparse = sparse.${pick(["map((e) => (e ?? 2) + 1)", "concat([1, , 2])", "toReversed()", "sort((e, f) => e - f)", "reverse()", `splice(${small(s)})`])}.slice(0, 9);`,
          () => pick([`sparse.length = ${small(s)};`, "sparse.shift();", `sparse = new Array(${small(s)});`]),
          () => "for (const key in sparse) n = (2 * n + Number(key)) % 1009;",
        ],
        fields: [
          () => `table[${pick([name(s), small(s), `${small(s)} * 600`, `${small(s)} - 1.5`])}] = ${number(s)};`,
          () => `${object(s, 0)}.extra = ${small(s)};`,
          () => pick(["table = { ...table };", `table = { b: ${small(s)}, ...table };`, "table = {};"]),
          () => "for (const key in table) n = (2 * n + table[key]) % 1009;",
        ],
        text: [() => `word = ${pick([name(s), `(word + ${name(s)}).slice(-2)`, "word.toUpperCase()"])};`],
        methods: [() => `tool = { total: ${small(s)}, add(e) { return (this.total = (this.total + e) % 53); } };`],
      }),
    )();
  }

  function statement(s, d) {
    if (d === 0 || below(2)) return simple(s);
    const i = `i${names++}`;
    const inner = { ...s, counters: [...s.counters, i], isInLoop: true };
    return oneOf(
      () => `if (${test(s)}) ${block(s, d - 1)}${below(2) ? ` else ${block(s, d - 1)}` : ""}`,
      () =>
        `for (let ${i} = 0; ${i} < ${pick(["r", "k", "2", s.isInLoop ? "k" : "13"])}; ${i}++) ${block(inner, d - 1)}`,
      () => `for (let ${i} = 0; ${i} < ${pick("rk")}; ${i}++) ${block(inner, d - 1)}`,
      () => (s.isInLoop ? `if (${test(s)}) { ${simple(s)} ${pick(["break", "continue"])}; }` : simple(s)),
      () =>
        uses.keep
          ? `for (const e${i} of kept.slice(-3)) ${block({ ...s, objects: [...s.objects, `e${i}`] }, d - 1)}`
          : simple(s),
    );
  }

  function block(outer, d) {
    const own = `o${names++}`;
    const first = below(3) === 0 ? `const ${own} = ${object(outer)};` : "";
    const s = first ? { ...outer, objects: [...outer.objects, own] } : outer;
    return `{\n${first}\n${Array.from({ length: 1 + below(3) }, () => statement(s, d)).join("\n")}\n}`;
  }

  const top = { counters: [], objects: [], isInLoop: false };
  const start = isTrial
    ? "(draw, p) => {\nconst die = () => Math.floor(4 * draw.uniform()), r = die() + 1, k = die();"
    : "([x, y, z], p) => {\nconst r = (x * 99 & 3) + 1, k = y * 99 & 3;";
  const declarations = `${start}
const WORDS = ["a", "b", "c", "ab"], none = null;
let n = r, u = [1, k], w = [r], word = "a", kept = [], sparse = [1, , k], table = {};
let a = { v: 1, next: null, row: ${uses.rows ? "u" : "none"} }, b = a, c = { ...a, v: k };
let tool = { total: 0, add(e) { return e + this.total; } };
const pair = [a, c];`;
  const loop = (d) => `for (let i = 0; i < r; i++) ${block({ ...top, counters: ["i"], isInLoop: true }, d)}`;
  // The plan of a long program takes many rounds, and a spare round can hide a fault. So half are one short loop.
  if (below(2)) {
    uses.keep = true;
    return `${declarations}\n${loop(below(2))}\nreturn [n, a.v, b.v, pair[0].v, kept[1]?.v ?? 0, u[0] ?? 0];\n}`;
  }
  return `${declarations}
${block(top, 3)}
${loop(2)}
${block(top, 1)}
const hash = (items) => items.reduce((t, e, i) => (3 * t + (e ?? 7) + i) % 10007, items.length);
return [n, a.v + 100 * b.v + (c.next?.next?.v ?? 0), hash(kept.map((e) => e.v)) + pair[0].v, hash(u) + hash(w) + hash(a.row ?? []), hash(sparse), hash(Object.values(table)) + word.length];
}`;
}
