/** A density, in logarithms. */
export interface Density {
  /** NaN where the user's function gives no valid density. */
  logAt(x: number): number;
  /** The error for such a point. */
  errorAt(x: number): Error;
  /** Whether the user's function gives the density itself, in which an overflow can pass for 0. */
  readonly isLinear?: boolean;
}
