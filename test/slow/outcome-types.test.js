// The types of results, against the built declarations. Each line that is marked as an error must be one.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { emptyFolder } from "../support/docs.js";

const CODE = `
import { type Summary, compare, simulate, simulation, sweep } from "variates";

type Ending = { won: true; turns: number } | { won: false; cause: string };
const game = simulation(
  (draw, { edge }) => ({
    winner: draw.uniform() < edge ? ("Foxes" as const) : ("Owls" as const),
    ruinedAt: draw.uniform() < 0.1 ? 5 : null,
    rows: [{ year: 1, note: undefined as string | undefined }],
    tally: new Map<number, number>(),
    ending: { won: true, turns: 3 } as Ending,
    path: new Float64Array(3),
  }),
  { edge: 0.5, label: "a" },
);
const result = simulate(game, { n: 9, until: { field: "winner.Foxes", relativeError: 1 } });
const { summary, draws } = result;
const summaries: (Summary | undefined)[] = [summary.winner.get("Owls"), summary.tally.get(1), summary.ending.cause.get("x")];
const sure: Summary[] = [summary.ruinedAt, summary.rows[0].year, summary.ending.turns, summary.path[1]];
const names: (string | null)[][] = [draws.winner, draws.rows[0].note];
const numbers: Float64Array = draws.ruinedAt;
const mean: number = result.given(({ ruinedAt }) => ruinedAt !== null).derive(({ path }) => path[0]).mean;
result.derive(({ winner }) => winner).get("Foxes");
compare({ game }, { n: 9 }).differences.game.summary.winner.get("Foxes");
const curve = sweep(game, { edge: [1, 2] }, { n: 9 });
curve.crossing({ field: "has ruinedAt", equals: 1 }).interval();
curve.crossing({ field: "rows[3].year", quantile: 0.5, equals: 1 });
curve.results[0].summary.ruinedAt.n;

// @ts-expect-error
summary.ruinedOn;
// @ts-expect-error
summary.winner.get("Wolves");
// @ts-expect-error
result.given(({ ruinedOn }) => ruinedOn);
// @ts-expect-error
result.derive(({ ruinedAt }) => ruinedAt + 1);
// @ts-expect-error
simulate(game, { n: 9, until: { field: "winner", relativeError: 1 } });
// @ts-expect-error
sweep(game, { egde: [1, 2] }, { n: 9 });
// @ts-expect-error
sweep(game, { label: [1, 2] }, { n: 9 });
// @ts-expect-error
curve.crossing({ field: "rows[0].yaer", equals: 1 });
`;

test("types follow a trial's result, so that a misspelt field is an error", () => {
  const file = join(emptyFolder("outcome-types"), "outcomes.ts");
  writeFileSync(file, CODE);
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: [],
    skipLibCheck: true,
  };
  const program = ts.createProgram([file], options);
  const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
  expect(
    faults.map(
      ({ messageText, start }) =>
        `${CODE.slice(start, start + 40)}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    ),
  ).toEqual([]);
});
