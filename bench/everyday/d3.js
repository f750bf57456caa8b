// Rewrites a trial for d3-random, as its user would: a generator whose parameters are fixed is made once, and a standard
// one is scaled where they change. All else in the trial stays as it is.

import { parseExpressionAt } from "acorn";

const pertShape = (side, min, max) => `1 + (4 * (${side})) / (${max} - ${min})`;

/** For each family, from the text of its parameters: a `generator`, and the draw that `use` makes of one of its values. */
const FIXED = {
  integers: ({ min, max }) => ({ generator: `d3.randomInt(${min}, ${max} + 1)` }),
  uniform: ({ min = 0, max = 1 }) => ({ generator: `d3.randomUniform(${min}, ${max})` }),
  normal: ({ mean = 0, sd = 1 }) => ({ generator: `d3.randomNormal(${mean}, ${sd})` }),
  logNormal: ({ mu, sigma }) => ({ generator: `d3.randomLogNormal(${mu}, ${sigma})` }),
  exponential: ({ scale, rate = `1 / ${scale}` }) => ({ generator: `d3.randomExponential(${rate})` }),
  bernoulli: ({ p }) => ({ generator: `d3.randomBernoulli(${p})` }),
  poisson: ({ lambda }) => ({ generator: `d3.randomPoisson(${lambda})` }),
  binomial: ({ n, p }) => ({ generator: `d3.randomBinomial(${n}, ${p})` }),
  gamma: ({ shape, scale = 1 }) => ({ generator: `d3.randomGamma(${shape}, ${scale})` }),
  beta: ({ alpha, beta }) => ({ generator: `d3.randomBeta(${alpha}, ${beta})` }),
  weibull: ({ shape, scale }) => ({ generator: `d3.randomWeibull(${shape}, 0, ${scale})` }),
  pareto: ({ shape, scale }) => ({ generator: `d3.randomPareto(${shape})`, use: (x) => `${scale} * ${x}` }),
  negativeBinomial: ({ r, p }) => ({
    generator: `d3.randomGamma(${r}, (1 - ${p}) / ${p})`,
    use: (x) => `d3.randomPoisson(${x})()`,
  }),
  studentT: ({ df }) => ({
    generator: `d3.randomGamma(${df} / 2, 2 / ${df})`,
    use: (x) => `normal() / Math.sqrt(${x})`,
  }),
  pert: ({ min, mode, max }) => ({
    generator: `d3.randomBeta(${pertShape(`${mode} - ${min}`, min, max)}, ${pertShape(`${max} - ${mode}`, min, max)})`,
    use: (x) => `${min} + (${max} - ${min}) * ${x}`,
  }),
};

const CHANGING = {
  integers: ({ min, max }) => `${min} + Math.floor(Math.random() * (${max} - ${min} + 1))`,
  normal: ({ mean = 0, sd = 1 }) => `${mean} + ${sd} * normal()`,
  bernoulli: ({ p }) => `+(Math.random() < ${p})`,
  triangular: ({ min, mode, max }) => `triangular(${min}, ${mode}, ${max})`,
};

const HELPERS = `const normal = d3.randomNormal();
const pick = (items) => items[Math.floor(Math.random() * items.length)];
function pickWeighted(items, weights) {
  let rest = Math.random() * weights.reduce((a, b) => a + b), i = 0;
  while (i < items.length - 1 && (rest -= weights[i]) >= 0) i++;
  return items[i];
}
function triangular(min, mode, max) {
  const u = Math.random(), width = max - min;
  return u * width < mode - min ? min + Math.sqrt(u * width * (mode - min)) : max - Math.sqrt((1 - u) * width * (max - mode));
}`;

const childrenOf = (node) =>
  Object.values(node)
    .flat()
    .filter((child) => typeof child?.type === "string");

/** The text of a function of `d3` that gives the trial. */
export function withD3(makeTrial) {
  const text = String(makeTrial),
    generators = [];

  function rewrite(node) {
    if (node.type === "CallExpression" && node.callee.object?.name === "draw") return `(${drawOf(node)})`;
    let done = "",
      at = node.start;
    for (const child of childrenOf(node).sort((a, b) => a.start - b.start)) {
      if (child.start < at) continue;
      done += text.slice(at, child.start) + rewrite(child);
      at = child.end;
    }
    return done + text.slice(at, node.end);
  }

  function drawOf({ callee, arguments: [first, second] }) {
    const family = callee.property.name;
    if (family === "choice")
      return second ? `pickWeighted(${rewrite(first)}, ${rewrite(second)})` : `pick(${rewrite(first)})`;
    const isKept = first && first.type !== "ObjectExpression",
      entries = isKept ? [] : (first?.properties ?? []).map(({ key, value }) => [key.name, `(${rewrite(value)})`]),
      params = isKept ? new Proxy({}, { get: (_, name) => `${rewrite(first)}.${name}` }) : Object.fromEntries(entries);
    const isFixed = !isKept && entries.every(([, value]) => !/\b[a-z]/.test(value));
    if (!isFixed && CHANGING[family]) return CHANGING[family](params);
    const { generator, use = (x) => x } = FIXED[family](params);
    if (isFixed) return use(`generator${generators.push(generator)}()`);
    // A generator for the fields of a kept object is kept there too.
    const owner = isKept ? rewrite(first) : /^\((\w+)\.\w+\)$/.exec(entries.length === 1 && entries[0][1])?.[1];
    if (family === "poisson" && owner) return `(poissons[${owner}.id] ??= ${generator})()`;
    return use(owner ? `(${owner}.generator ??= ${generator})()` : `${generator}()`);
  }

  const body = rewrite(parseExpressionAt(text, 0, { ecmaVersion: "latest" })),
    kept = generators.map((generator, i) => `const generator${i + 1} = ${generator};`).join("\n");
  return `(d3) => {\n${HELPERS}\nconst poissons = [];\nreturn (${body.replace(/return \{ trial\b/, `${kept}\n$&`)})().trial;\n}`;
}
