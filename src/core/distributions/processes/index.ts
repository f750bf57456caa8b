// Distributions of paths, each at a fixed list of times.

export { coxIngersollRoss } from "./cox-ingersoll-ross.js";
export { brownianMotion, geometricBrownianMotion, ornsteinUhlenbeck } from "./gaussian.js";
export { markovChain } from "./markov-chain.js";
export { poissonProcess } from "./poisson.js";
