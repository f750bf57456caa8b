// The public shapes of Sobol's indices.

export interface SobolIndex {
  /** It is NaN where a warning says that there is none. Chance can take it a little below 0 or above 1. */
  readonly value: number;
  readonly standardError: number;
  /** A confidence interval, at 0.95 by default. */
  interval(level?: number): [number, number];
}

export interface SobolIndices<Name extends PropertyKey = string> {
  /** The base points that were used. */
  readonly n: number;
  /** `first` is the share of the variance that an input causes alone, and `total` adds what it causes together with others. */
  readonly indices: Record<Name, { readonly first: SobolIndex; readonly total: SobolIndex }>;
  /** The variance of the function. */
  readonly variance: number;
  /** Reasons not to trust the indices or their errors. It is empty when all is well. */
  readonly warnings: string[];
}
