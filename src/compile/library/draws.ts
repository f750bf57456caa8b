// The `draw` of a compiled trial. docs/reproducibility.md specifies the values.

import QuickLRU from "quick-lru";
import { LARGEST } from "../../core/checks/rules.js";
import type { LawHandle } from "../../core/distributions/base/declaration.js";
import { checkFamily } from "../../core/distributions/base/family.js";
import { LawDistribution } from "../../core/distributions/base/law.js";
import { Scalar } from "../../core/distributions/base/scalar.js";
import type { Source } from "../../core/distributions/base/source.js";
import * as families from "../../core/distributions/families/index.js";
import { withQuickQuantile } from "../../core/distributions/inversion/tabulated.js";
import { NO_PARAMETER, type ParameterValues, kernel } from "../../core/kernel/index.js";
import { takesCoordinates } from "../../studies/simulate/draw/coordinates.js";
import type { Memory, Operand, Task } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import type { Builder } from "../lower/builder.js";
import { LocalList } from "../lower/lists.js";
import { forEachIndex } from "../lower/loops.js";
import { columnOf } from "../lower/memory.js";
import { type Body, Native } from "../lower/objects.js";
import { branch, eachGroup } from "../lower/regions.js";
import { FEW } from "../lower/slots.js";
import { demand, tabulateOptions } from "../lower/unions.js";
import { ELEMENTS } from "../plan/allocations.js";
import { NUMBER, type Value, alternativeOf, optionsOf, titleOf } from "../plan/values.js";
import { categorical, choice } from "./choice.js";
import { standardDraw, standardQuantile, whileDesigned } from "./designs.js";
import { GivenDistribution, Member, evaluateMember, hostTask, withValues } from "./distributions.js";
import { REJECTION_FROM, drawByFormula } from "./formulas.js";
import { checkScales } from "./scales.js";

const LONGEST_ROW = 4000;
/** Each has a ledger in the kernel's scratch memory. */
const MOST_DISTRIBUTIONS = 4000;
/** Added to a uniform, this keeps it from 0. */
const HALF_STEP = Number.EPSILON / 2;

/** What a round has drawn. */
export class Drawn {
  /** The distributions that are drawn by their own samplers, each with its place. */
  readonly places = new Map<GivenDistribution, number>();
  /** Every draw of a family, with its parameters. */
  readonly members: { readonly family: string; readonly values: readonly Operand[] }[] = [];
  /** Whether the function runs as a trial, and so has a generator. */
  isInTrial = false;
  /** The families that are to be drawn by inversion, as their parameters differ between the scenarios of a comparison. */
  inverted: readonly string[] = [];
  /** Whether, under a design, a draw takes an exact quantile since its parameters are not constant. */
  hasExactQuantiles = false;
}

/** Their formulas are monotone in one normal or uniform, so a design can give that. */
const OF_ONE_STANDARD_DRAW = ["normal", "logNormal", "uniform", "bernoulli"];

/** A member keeps its table of quantiles. */
const members = /* @__PURE__ */ new QuickLRU<string, Source>({ maxSize: 256 });

function memberWith(handle: LawHandle, values: readonly number[]): Source {
  const key = `${handle.name} ${values}`;
  const member = members.get(key) ?? new LawDistribution(handle, [...values, NO_PARAMETER], 0);
  members.set(key, member);
  return member;
}

/** The quantile at one uniform. A search from zero, which draws a Poisson of a small mean, is that already. */
function drawByInversion(b: Builder, handle: LawHandle, values: readonly Operand[], plain: () => Operand): Operand {
  const byTable: Task = (out, [uniforms, ...parameters]) => {
    memberWith(
      handle,
      parameters.map((column) => column.at(0)),
    ).invert(out.set(uniforms), withQuickQuantile);
    kernel.clampEach(out, -LARGEST, LARGEST);
  };
  function invert(): Operand {
    const u = b.calculate("Add", b.produce({ op: "DrawUniform", args: [] }), HALF_STEP);
    if (values.every(isFixed)) return hostTask(b, `${handle.name}.quantile`, [u, ...values], byTable);
    return b.calculate("Max", b.calculate("Min", evaluateMember(b, handle, "quantile", u, values), LARGEST), -LARGEST);
  }
  return branch(
    b,
    handle.name === "poisson" ? b.calculate("Less", values[0], REJECTION_FROM) : 0,
    plain,
    invert,
  ) as Operand;
}

function drawMember(b: Builder, handle: LawHandle, values: readonly Operand[]): Operand {
  const { name } = handle;
  const drawn = b.part(Drawn);
  const task: Task = (out, parameters, generators) =>
    handle.drawOnLanes(out, parameters as unknown as ParameterValues, generators);
  const plain = (): Operand =>
    drawByFormula(b, name, values, () => hostTask(b, `draw.${name}`, [...values], task, { law: handle }));
  checkScales(b, handle, values);
  drawn.members.push({ family: name, values });
  if (drawn.inverted.includes(name)) return drawByInversion(b, handle, values, plain);
  if (!b.coordinate) return plain();
  if (OF_ONE_STANDARD_DRAW.includes(name)) return drawByFormula(b, name, values, plain, (op) => standardDraw(b, op));
  function designed(coordinate: Operand): Operand {
    if (values.every(isFixed))
      return b.produce({
        op: "Quantile",
        args: [coordinate, ...values],
        title: name,
        sourceOf: (own) => memberWith(handle, own),
      });
    drawn.hasExactQuantiles = true;
    return evaluateMember(b, handle, "quantile", standardQuantile(b, "DrawUniform", coordinate), values);
  }
  return whileDesigned(b, 1, designed, plain) as Operand;
}

/** A draw of whichever of some distributions a trial has. They are alike in width, and in whether they have a quantile. */
function drawGiven(b: Builder, given: Value, memory?: Memory): Value {
  const { places } = b.part(Drawn);
  const all = optionsOf(given) as GivenDistribution[];
  for (const each of all) if (!places.has(each)) places.set(each, places.size);
  if (places.size > MOST_DISTRIBUTIONS)
    b.refuse(
      `a trial may draw from at most ${MOST_DISTRIBUTIONS} distributions; use a family's own draw`,
      [],
      RangeError,
    );
  const { source } = all[0];
  const title = all.length > 1 ? `one of ${all.length} distributions` : source.name;
  const place = tabulateOptions(b, given, (each) => places.get(each as GivenDistribution), true) as Operand;
  const sources = new Map(all.map((each) => [places.get(each), each.source]));
  const sourceOf = ([own]: readonly number[]): Source => sources.get(own) as Source;
  const add = (
    instruction: { op: "Buffered"; args: Operand[] } | { op: "Quantile"; args: Operand[]; sourceOf: typeof sourceOf },
  ): Value => (memory ? void b.emit({ ...instruction, title, memory }) : b.produce({ ...instruction, title }));
  const plain = (): Value => add({ op: "Buffered", args: [place] });
  if (!takesCoordinates(source)) return plain();
  return whileDesigned(
    b,
    source.width,
    (coordinate) => add({ op: "Quantile", args: [coordinate, place], sourceOf }),
    plain,
  );
}

/** A sampler writes a row straight into its array's column, unless other arrays share that. */
function drawRow(b: Builder, distribution: GivenDistribution): Value {
  const { width } = distribution.source;
  if (width > LONGEST_ROW)
    b.refuse(`a row may have at most ${LONGEST_ROW} values in a compiled function; draw shorter ones`);
  const row = LocalList.make(b, "Float64Array", true, "row");
  row.setLength(b, width);
  const isAlone = !row.kind.outlives && row.kind.pool.members.length === 1;
  const memory = isAlone ? columnOf(b, row.kind, ELEMENTS).payloads : { length: width };
  drawGiven(b, distribution, memory);
  if (isAlone) columnOf(b, row.kind, ELEMENTS).type.add(NUMBER);
  else
    forEachIndex(b, { role: "row", to: width }, (i) =>
      row.setElement(b, i, b.produce({ op: "Load", args: [i], memory })),
    );
  return row;
}

function drawFrom(b: Builder, given: Value): Value {
  const describe = (option: Value): string =>
    `draw needs a distribution, and this is ${titleOf(option)}; pass one in params`;
  const distributions = demand(
    b,
    given,
    (option) => option instanceof Member || option instanceof GivenDistribution,
    describe,
  );
  const areMany = optionsOf(distributions).length > FEW;
  const groupOf = (option: Value): unknown =>
    areMany && option instanceof GivenDistribution && option.source instanceof Scalar
      ? takesCoordinates(option.source)
      : alternativeOf(option);
  return eachGroup(b, distributions, groupOf, (group) => {
    if (group instanceof Member) return drawMember(b, group.handle, group.values);
    return group instanceof GivenDistribution && !(group.source instanceof Scalar)
      ? drawRow(b, group)
      : drawGiven(b, group);
  });
}

/** A draw changes the trial's generator, which no comparator may. */
function drawing(title: string, body: Body, members?: Native["members"]): Native {
  return new Native(
    title,
    (b, args, self) => {
      b.checkChange({ round: b.round, frame: undefined });
      return body(b, args, self);
    },
    members,
  );
}

const METHODS = new Map<string, Value>(
  Object.entries(families).map(([name, family]) => [
    name,
    drawing(`draw.${name}`, (b, [params]) => {
      const handle = checkFamily("draw", family);
      return withValues(b, handle, params, (values) => drawMember(b, handle, values));
    }),
  ]),
);
METHODS.delete("empirical");
METHODS.set(
  "categorical",
  drawing("draw.categorical", (b, [params]) => categorical(b, params)),
);
METHODS.set(
  "choice",
  drawing("draw.choice", (b, [items, weights]) => choice(b, "draw.choice", items, weights)),
);

export const DRAW = drawing("draw", (b, [distribution]) => drawFrom(b, distribution), METHODS);

/** It ignores its arguments, as in `items.map(Math.random)`. */
export const MATH_RANDOM = new Native("`Math.random`", (b) => {
  if (b.part(Drawn).isInTrial) return (METHODS.get("uniform") as Native).call(b, []);
  return b.refuse("Math.random follows no seed outside a trial; call it in the trial of a simulation");
});
