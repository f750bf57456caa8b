// `variates run`: reads the flags into a model and a study of it.

import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { show } from "../../core/checks/arguments.js";
import { type Source, checkRepeatable } from "../../core/distributions/base/source.js";
import { createRng } from "../../core/streams/rng.js";
import type { Seed } from "../../core/streams/seed.js";
import type { Job } from "../../studies/jobs/job.js";
import type { Figure } from "../../studies/results/content.js";
import { type Outline, fieldsOf } from "../../studies/simulate/outline.js";
import { outlineOfSource } from "../../studies/simulate/simulation.js";
import { naming, readBytes, textOf } from "./data/files.js";
import { locate, readData } from "./data/index.js";
import { type DrawFlags, draw } from "./draw.js";
import { protectAllReads } from "./inputs.js";
import { type Study, jobOf, share } from "./job.js";
import { type ModelFile, type OpenModel, openModel } from "./models.js";
import { isModule } from "./modules.js";
import { type Labels, isPage } from "./page.js";
import { checkProgramCalls } from "./program-checks.js";
import type { Program, ProgramFile } from "./program.js";
import { field } from "./report.js";
import { type ScenarioFlags, studyOf } from "./scenarios.js";
import { runStudy } from "./study.js";
import { trialsView } from "./trials.js";

export interface RunFlags extends DrawFlags, ScenarioFlags {
  trial?: string;
  params?: string;
  export: string;
  repeatable: boolean;
}

/** A default that tells no more than a number does. */
const ARITHMETIC = /^(true|false|[-+*/().\de_\s]+)$/;
/** How JSON and `@FILE` start, and the name of an export does not. */
const DATA = /^[-@[{"\d]/;

async function argumentOf(given: string | undefined): Promise<ProgramFile["argument"]> {
  if (given === undefined) return undefined;
  if (!DATA.test(given) && !/\.json$/i.test(given)) return { name: given };
  const { path, pick } = locate(given);
  if (pick !== undefined) throw new Error(`--params takes the whole of a file; leave out what follows @${path}`);
  return { json: (await readData("--params", given)).value };
}

async function modelFileOf(path: string, flags: RunFlags, seed: Seed): Promise<ModelFile> {
  const { trial, params } = flags;
  const url = pathToFileURL(path).href;
  const bytes = await naming("run", path, () => readBytes(path));
  if (trial !== undefined) return { kind: "program", url, trial, argument: await argumentOf(params), seed };
  if (params !== undefined) throw new Error("--params is the argument of --trial; for a simulation, use --set");
  const text = await naming("run", path, () => textOf(bytes));
  return isModule(text) ? { kind: "export", url, name: flags.export } : { kind: "text", text };
}

function labelsOf(path: string, { defaults }: OpenModel, study: Study, { trial, fullInputs }: RunFlags): Labels {
  const foot = defaults
    .filter(([name]) => !Object.hasOwn(study.settings[0], name))
    .map(([name, text]): Figure => [name, fullInputs || ARITHMETIC.test(text) ? text : "its default"]);
  return { title: basename(path), foot: trial === undefined ? foot : [["Trial", trial]], fullInputs };
}

/** What the user of a program should know of its result. */
function remarksOn({ file, hasRandomSetUp, printed }: Program): string[] {
  const remarks: string[] = [];
  if (hasRandomSetUp)
    remarks.push(
      "the module calls Math.random as it loads. That follows the seed, but is the same for all trials, so no error allows for it. " +
        "If it sets up what trials use, do that in the trial",
    );
  if (printed.last !== undefined)
    remarks.push(
      `${file.trial} prints, as in ${show(printed.last.trim())}, and that was left out. Return what you want summarised. ` +
        "If a parameter turns the printing off, give it to --set, which saves time",
    );
  return remarks;
}

/**
 * Binary rows that are piped have no result, and are quicker with no study. Points such as Sobol's are no trials: a study would round
 * their number, and scramble them anew.
 */
function isOnlyDrawn(source: Source, { out, format = "csv" }: RunFlags): boolean {
  return (out === "-" && format !== "csv") || (Boolean(source.ownPoints) && !isPage(out));
}

async function runFile(path: string, given: RunFlags): Promise<void> {
  // A program's module needs the seed before the run does.
  const seed = given.seed ?? createRng().seed;
  const file = await modelFileOf(path, given, seed);
  if (file.kind !== "text") protectAllReads();
  const model = await openModel(file, given.repeatable);
  const notes: string[] = [];
  const study = await studyOf(model, given, notes);
  const flags = { ...given, seed, notes };
  const job = jobOf(model, study) as Job;
  if (study.kind !== "simulate") checkRepeatable(`--${study.kind}`, job.args);
  if (flags.workers !== undefined) checkRepeatable("--workers", job.args);
  if (model.program) checkProgramCalls(model.program, study.settings);
  if (flags.out === "-" && given.seed === undefined) console.error(field("seed", String(seed)));
  const shared = share({ file, study });
  const source = study.kind === "simulate" ? (job.args[0] as Source) : undefined;
  if (source && isOnlyDrawn(source, flags)) {
    const header = source.ownPoints ? fieldsOf(outlineOfSource(source) as Outline) : [];
    await draw(
      source as never,
      flags,
      shared.source,
      header.map((name) => name || "result"),
    );
  } else {
    const labels = labelsOf(path, model, study, flags);
    await runStudy(job as never, flags, {
      reference: shared.job,
      labels,
      view: source && trialsView(source, flags.count),
    });
  }
  for (const remark of model.program ? remarksOn(model.program) : []) console.error(field("note", remark));
}

/** The library's errors speak of its own options and calls, which here are flags. */
export async function run(path: string, flags: RunFlags): Promise<void> {
  try {
    await runFile(path, flags);
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    if (error.message.includes("the option { repeatable: false }")) error.message += ", or give --no-repeatable";
    if (flags.workers !== undefined) error.message = error.message.replace(/^estimate:/, "--workers:");
    throw error;
  }
}
