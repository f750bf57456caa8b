import { show } from "../../checks/arguments.js";
import type { Numbers } from "../../checks/arrays.js";
import * as scalars from "../families/index.js";
import { piecewiseLinear } from "../inversion/from-cdf.js";
import * as processes from "../processes/index.js";
import * as vectors from "../vectors/index.js";
import type { FamilyInfo } from "./family.js";
import type { Samplable } from "./types.js";

/** A distribution whose parameters are plain data, with its description. */
export interface CatalogueEntry extends FamilyInfo {
  /** Makes the distribution from named parameters, and checks them as its own function does. */
  create(params: Record<string, unknown>): Samplable;
}

type AnyMaker = ((params: never) => Samplable) & { info: FamilyInfo };

function makers(): AnyMaker[] {
  return [...Object.values(scalars), piecewiseLinear, ...Object.values(vectors), ...Object.values(processes)];
}

export function familyNamed(call: string, name: unknown): unknown {
  const family = makers().find(({ info }) => info.name === name);
  if (!family) throw new RangeError(`${call}: unknown family ${show(name)}`);
  return family;
}

/**
 * Every distribution whose parameters are plain data, for help texts and forms.
 * @example catalogue().map(({ name }) => name);
 */
export function catalogue(): CatalogueEntry[] {
  return makers().map((make) => ({
    ...make.info,
    parameters: make.info.parameters.map((parameter) => ({ ...parameter })),
    methods: [...make.info.methods],
    create(params: Record<string, unknown>): Samplable {
      if (make !== scalars.empirical) return make(params as never);
      const { data, ...options } = params;
      return scalars.empirical(data as Numbers, options);
    },
  }));
}
