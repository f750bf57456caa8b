// Runs a typed trial, and gives what a report would show of it as the run goes on.

import type { Content } from "../../../src/studies/results/content.js";
import { contentOf } from "../../../src/studies/results/result.js";
import { type Fault, faultsIn, undrawnIn } from "./faults.js";
import { running } from "./running.js";
import { type Question, type Study, studyOf } from "./studies.js";

/** What the first `n` trials show. */
export interface Answer {
  n: number;
  content: Content;
  /** The names of the outputs that may be put first. */
  fields: string[];
}

interface Progress {
  share: number;
  answer?: Answer;
}

/** The last step has the time that the trials took, or else what is wrong. */
export type ModelStep = Progress | { ms: number; answer: Answer } | { faults: Fault[] };

/** The first answer waits for this many trials, or for this long. Each later one waits so many times as long as the last took to make. */
const [PREVIEW, PREVIEW_MS, REST] = [20000, 100, 8];
const LEAST_REST_MS = 400;

function answerOf(study: Study, result: object, n: number): Answer {
  const { fields, main } = study.outputsOf(result);
  const content = contentOf("report", result, { main });
  const warnings = [...study.warnings, ...content.warnings];
  return { n, fields, content: { ...content, warnings, listings: study.listings } };
}

async function* progressOf(question: Question): AsyncGenerator<ModelStep> {
  const study = studyOf(question);
  /** It moves on by the time that answers take to make, which is not the trials'. */
  let start = performance.now();
  let due: number | undefined;
  const result = yield* running<object, Progress>(study.job, question, (progress, untaken) => {
    const { done, total } = progress;
    const now = performance.now();
    const isDue = due === undefined ? done >= PREVIEW || now > start + PREVIEW_MS : now > due;
    const answer = isDue ? answerOf(study, progress.estimate, done) : untaken?.answer;
    const took = performance.now() - now;
    if (isDue) due = now + Math.max(REST * took, LEAST_REST_MS);
    start += took;
    return { share: done / total, answer };
  });
  yield { ms: performance.now() - start, answer: answerOf(study, result, question.n) };
}

export async function* model(question: Question): AsyncGenerator<ModelStep> {
  const undrawn = undrawnIn(question.text);
  try {
    if (undrawn.length > 0) yield { faults: undrawn };
    else yield* progressOf(question);
  } catch (error) {
    yield { faults: faultsIn(question.text, (error as Error).message) };
  }
}
