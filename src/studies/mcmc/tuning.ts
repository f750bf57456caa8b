// What steers the sampler and its checks. All down to `mostHalvings` decide the draws that a seed gives.

export const TUNING = {
  /** Independent ensembles, whose agreement is the main check. */
  ensembles: 4,
  /** The walkers in an ensemble, for up to `narrow` parameters and for more. A fit of their spread needs several for each. */
  fewWalkers: 64,
  manyWalkers: 128,
  narrow: 12,
  /** A window of the warm-up keeps so many evenly spaced snapshots of the walkers, and starts with as many steps. */
  snapshots: 16,
  /** The budgets, in steps of each walker. Long runs may take `stepsPerDraw` for each draw, even if that is more. */
  mostWarmUp: 12000,
  mostSampling: 12000,
  stepsPerDraw: 10,
  /** Each walker's kept draws span at least so many times its memory. */
  memoriesKept: 32,
  /** A window is long enough if it spans so many. */
  memoriesInWindow: 5,
  /** Halves of a window that differ by this many standard deviations show that the walkers are still travelling. */
  fastDrift: 0.35,
  slowDrift: 0.2,
  /** Another window is worth its steps if the last one cut the memory to this share. */
  worthwhileGain: 0.8,
  /** A walker whose log posterior is this far below the best, and this much more for each parameter, is in no mass, and is replaced. */
  strayDepth: 40,
  strayDepthPerParameter: 6,
  /** The rounds of dispersed starts, each wider than the last, before the density is taken to be 0 everywhere. */
  startTries: 200,
  /** The sweeps of the first climb: enough for its strides to find their length, and a budget. */
  fewestSweeps: 8,
  mostSweeps: 100,
  /** A climb that is still slow by then is along a ridge, which the moves of an ensemble follow better. */
  ridgeSweeps: 20,
  /** A climb is judged over so many sweeps, as one alone is noise. */
  judgedSweeps: 4,
  /** Strides fit if their acceptance lies between these, around the 0.44 that is best in one dimension. */
  leastAcceptance: 0.2,
  mostAcceptance: 0.6,
  /** Every move keeps this share of the steps, as it may be the only one that works somewhere. */
  leastMoveShare: 0.05,
  /** The share of each correlation that a fit leaves out, which keeps it from closing up a direction by chance. */
  shrinkage: 0.002,
  /** A failure is far from the mass if the log posterior falls by this much on the way to it from a walker. */
  farBelow: 15,
  /** The fall must come before this share of the way, as log x falls without end just before it fails. */
  mostOfTheWay: 0.9,
  /** The way is halved until a double has no digits left. */
  mostHalvings: 60,
  /** The limits of convergence that Vehtari and others (2021) recommend. */
  mostRHat: 1.01,
  leastEffectiveSize: 400,
  /** A memory longer than this has failed the other checks already. */
  mostLags: 500,
  /** A walker whose draws span fewer of its memories may not have been everywhere yet, as in the neck of a funnel. */
  leastMemories: 8,
  /** A tail is far from this many standard deviations on. A scale's tail towards 0, where walkers linger harmlessly, is nearer. */
  farOut: 2.5,
  /** Halves of ensembles differ this many times as much as their walkers' memory explains in under one run of 100,000. */
  unexplained: 6,
  /** Draws this large show that nothing holds them back. It lies past any bound or start, and short of where the kernel stops walkers. */
  farthest: 1e110,
  /** A walker that ends this far out may be on its way there, so the density is tried there. */
  farOnTheWay: 1e9,
  /** The way to a bound, on a log scale, is cut into so many stretches. The draws in the last two show how the mass thins out. */
  stretches: 5,
  /** Mass that thins out more slowly than this, from one stretch to the next, is taken to have no end. */
  slowestFall: 0.6,
  /** Fewer draws than this in the last stretch may be one walker's visit. */
  fewDraws: 20,
} as const;
