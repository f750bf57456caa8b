// One of everything that can be saved, and what each goes on to give.

import { OUTCOMES, compiledZoo, digest, zoo } from "./zoo.js";

let distributions;
const zooOf = (v) => (distributions ??= zoo(v));

const model = (v) =>
  v.expectation.model(v.gamma({ shape: 2.5 }), (x) => x * x, { controls: [{ fn: (x) => x, mean: 2.5 }] });

/** Models of other kinds than an estimate, each with what to read of its result. */
const STUDIES = {
  compare: [
    (v, compile, first = v.simulation(compile("(draw, { sd }) => draw.normal({ sd })"), { sd: 1 })) =>
      v.compare.model({ first, later: first.with({ sd: 2 }) }),
    ({ differences }) => differences.later.draws,
  ],
  sobolIndices: [
    (v, compile) => v.sobolIndices.model({ a: v.normal(), b: v.uniform() }, compile("({ a, b }) => a * b")),
    ({ indices }) => [indices.a.first.value, indices.b.total.value],
  ],
  tailProbability: [
    (v, compile) => v.tailProbability.model(v.normal(), compile("(z) => z"), { above: 3.5 }),
    ({ value, standardError }) => [value, standardError],
  ],
  until: [(v) => v.simulate.model(v.exponential(), { until: { relativeError: 0.02 } }), ({ draws }) => draws],
  outcomes: [
    (v, compile) => v.simulate.model(v.simulation(compile(OUTCOMES))),
    ({ summary }) => [summary.name.get("many").mean, summary.first.n, summary.first.mean, summary.xs[3].mean],
  ],
  sweep: [
    (v, compile) =>
      v.sweep.model(v.simulation(compile("(d, { m }) => d.normal({ mean: m }) > 1"), { m: 0 }), { m: [0, 1, 2] }),
    ({ results }) => results.map(({ summary }) => summary.mean),
  ],
  "constrained mcmc": [
    (v, compile) =>
      v.mcmc.model({
        parameters: { cuts: { length: 2, ordered: true, prior: v.normal() }, shares: { length: 2, simplex: true } },
        logDensity: compile("({ shares }) => shares[0]"),
      }),
    ({ draws }) => [draws.cuts[1][7], draws.shares[0][7]],
  ],
};
const STUDY_TRIALS = 20000;

/** A digest of what follows from a saved value. Its name starts with its kind. */
export async function continuation(v, name, saved) {
  const [kind, title] = name.split(": ");
  if (kind === "json") return digest(v.createRng(1).sample(v.fromJSON(saved), 20));
  if (kind === "model") {
    const { value, standardError } = await v.estimate(v.fromJSON(saved), { n: 5000, rng: v.createRng(1) });
    return digest([value, standardError]);
  }
  if (kind === "study")
    return digest(STUDIES[title][1](await v.estimate(v.fromJSON(saved), { n: STUDY_TRIALS, rng: v.createRng(1) })));
  if (kind === "resumed study")
    return digest(STUDIES[title][1](await v.estimate(v.fromJSON(saved.model), { resume: saved.checkpoint })));
  if (kind === "sampler") return digest(v.restoreSampler(zooOf(v)[title], saved).take(20));
  if (kind === "estimate") {
    const { value, standardError, n } = await v.estimate(model(v), { resume: saved });
    return digest([value, standardError, n]);
  }
  const rng = v.restoreRng(saved);
  return digest([rng.random(), rng.draw(v.normal())], rng.sample(v.normal(), 5), [rng.fork("later").random()]);
}

function usedGenerator(v, seed) {
  const rng = v.createRng(seed);
  rng.sample(v.normal(), 3);
  rng.draw(v.normal());
  rng.random();
  return rng;
}

async function firstCheckpoint(v) {
  const checkpoints = [];
  await v.estimate(model(v), {
    n: 2e7,
    rng: v.createRng(1),
    onProgress: ({ checkpoint }) => checkpoints.push(checkpoint),
  });
  return checkpoints[0];
}

export async function savedStates(v, compile) {
  const all = zooOf(v);
  const saved = {
    "estimate: with a control": await firstCheckpoint(v),
    "rng: a fork": v.createRng(1).fork("a").state(),
  };
  saved["model: compiled"] = v.expectation.model(v.normal(), compile(Math.exp), { antithetic: true }).toJSON();
  for (const [title, [make]] of Object.entries(STUDIES)) {
    const study = make(v, compile),
      checkpoints = [];
    await v.estimate(study, {
      n: STUDY_TRIALS,
      rng: v.createRng(2),
      onProgress: ({ checkpoint }) => checkpoints.push(checkpoint),
    });
    saved[`study: ${title}`] = study.toJSON();
    saved[`resumed study: ${title}`] = { model: study.toJSON(), checkpoint: checkpoints[0] };
  }
  for (const seed of [42, 0.5, 10n ** 30n, "héllo: a", Uint8Array.of(1, 2)])
    saved[`rng: ${seed}`] = usedGenerator(v, seed).state();
  for (const title of [
    "normal",
    "gamma by marsaglia-tsang",
    "categorical",
    "multivariateNormal",
    "mixture",
    "fromPdf",
    "rejection",
  ]) {
    const sampler = v.createRng(1).sampler(all[title]);
    sampler.take(3);
    saved[`sampler: ${title}`] = sampler.state();
  }
  for (const [title, distribution] of Object.entries({ ...all, ...compiledZoo(v, compile) })) {
    try {
      saved[`json: ${title}`] = distribution.toJSON();
    } catch (error) {
      if (!/holds a function/.test(error.message)) throw error;
    }
  }
  const entries = Object.entries(saved).map(async ([name, value]) => [
    name,
    { saved: value, gives: await continuation(v, name, value) },
  ]);
  return Object.fromEntries(await Promise.all(entries));
}

/** Each export, with its parameters and methods if it declares any. */
export function exportedNames(modules) {
  const entries = Object.entries(modules).flatMap(([path, module]) =>
    Object.entries(module).map(([name, { info }]) => [
      `${path} ${name}`,
      info
        ? [...info.parameters.map((parameter) => parameter.name), ...info.methods.map((method) => `method ${method}`)]
        : [],
    ]),
  );
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}
