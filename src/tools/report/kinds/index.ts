import { contentOf as inResults } from "../../../studies/results/result.js";

export const contentOf = (call: string, result: unknown, fullInputs = false): ReturnType<typeof inResults> =>
  inResults(call, result, { fullInputs });
