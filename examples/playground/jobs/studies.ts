// Which study answers what the Model view asks: a run, a comparison with a pinned setting, or a curve along a slider.

import { type Comparison, type Model, type SimulationResult, type Sweep, compare, simulate, sweep } from "variates";
import { type Content, roundStep } from "../../../src/studies/results/content.js";
import { type Part, isPath, partsOf, textPartsOf } from "../../../src/studies/simulate/parts.js";
import { mainOf } from "../../../src/studies/simulate/report.js";
import { curvesOf } from "../../../src/studies/sweep/curves.js";
import type { Range } from "../page/form.js";
import { faultsIn } from "./faults.js";
import { type Run, type Setting, fieldsIn, listingsOf, trialsOf } from "./setting.js";

export interface Question extends Run {
  /** The output that comes first. If it is empty, or there is none such, the report chooses. */
  output: string;
  pinned?: Setting;
  along?: { name: string; range: Range };
}

/** What to run, and what the page adds to its report. */
export interface Study<Result = object> extends Pick<Content, "warnings" | "listings"> {
  job: Model<Result>;
  /** The outputs that may be put first, and the one that is. */
  outputsOf(result: Result): { fields: string[]; main?: string };
}

/** A curve has at most about so many steps. */
const STEPS = 12;

const singleNames = (parts: readonly Part<unknown>[]): string[] =>
  parts.flatMap((part) => (isPath(part) ? [] : part.name));

function reasonOf(error: unknown, { text }: Setting): string {
  return faultsIn(text, (error as Error).message)[0].message;
}

function single(question: Question): Study<SimulationResult<object>> {
  return {
    job: simulate.model(trialsOf(question)),
    warnings: [],
    listings: listingsOf(question),
    outputsOf: ({ summary }) => ({
      fields: [...singleNames(textPartsOf(summary)).slice(0, 1), ...singleNames(partsOf(summary))],
      main: question.output,
    }),
  };
}

/** It throws if the pinned setting does not run, or has no output that the other has. */
function comparison(question: Question, pinned: Setting): Study<Comparison> {
  const scenarios = { pinned: trialsOf(pinned), now: trialsOf(question) };
  const [before, after] = Object.values(scenarios).map((trials) => fieldsIn(trials, question.seed));
  if (!before.some((field) => after.includes(field))) throw new Error("it has other outputs");
  return {
    job: compare.model(scenarios) as Model<Comparison>,
    warnings: [],
    listings: listingsOf(question, pinned),
    outputsOf: ({ differences }) => ({ fields: singleNames(partsOf(differences.now.summary)), main: question.output }),
  };
}

/** A slider's ends, and the round values between them. */
function valuesIn([min, max, least]: Range): number[] {
  const step = Math.max(roundStep(max / STEPS - min / STEPS), least);
  const first = Math.floor(min / step);
  const round = Array.from({ length: STEPS + 2 }, (_, i) => Number(((first + i) * step).toPrecision(15)));
  return [min, ...round.filter((value) => value > min && value < max), max];
}

/** A slider may reach values at which the model fails, such as a rate of 0. The curve leaves those out. */
function curve(question: Question, { name, range }: NonNullable<Question["along"]>): Study<Sweep<object>> {
  const trials = trialsOf(question);
  const warnings = question.pinned ? ["The pinned setting is not compared while a curve is drawn."] : [];
  const all = valuesIn(range);
  const runnable = all.filter((value) => {
    try {
      fieldsIn(trials.with({ [name]: value }), question.seed);
      return true;
    } catch (error) {
      warnings.push(`The curve leaves out ${name} ${value}, where ${reasonOf(error, question)}`);
      return false;
    }
  });
  return {
    // With too few for a curve, the run fails with the model's own error.
    job: sweep.model(trials, { [name]: runnable.length > 1 ? runnable : all }),
    warnings,
    listings: listingsOf(question),
    outputsOf({ results }) {
      const fields = curvesOf(results as SimulationResult<unknown>[]).map(({ field }) => field);
      const { summary } = results[results.length - 1];
      const usual = singleNames(textPartsOf(summary))[0] ?? mainOf(partsOf(summary))?.name;
      return { fields, main: fields.includes(question.output) ? question.output : usual };
    },
  };
}

export function studyOf(question: Question): Study {
  const { pinned, along } = question;
  if (along) return curve(question, along);
  const alone = single(question);
  try {
    return pinned ? comparison(question, pinned) : alone;
  } catch (error) {
    return { ...alone, warnings: [`The pinned setting is not compared: ${reasonOf(error, pinned ?? question)}`] };
  }
}
