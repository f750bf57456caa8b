// The module that makes a model's inputs: from data, from percentiles, and from correlations that do not go together.

export * from "./eigen";
export * from "./median";
export * from "./percentiles";
export * from "./sorted";
export * from "./sums";
