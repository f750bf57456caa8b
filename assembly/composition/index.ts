// The module for distributions that are built from others, and for rows and matrices. A bundle that only draws from built-in
// families leaves it out.

export { divideWords, stepLcg } from "../lcg";
export { dot, factorise, solveRows } from "./cholesky";
export * from "./product";
export { scaleRows, setLengths, shiftRows, squaredLengths, stretchRows, sumRows } from "./rows";
export * from "./share-densities";
export {
  bisectEach,
  dealPicks,
  firstAbove,
  keepUnder,
  keepWithin,
  log1pEach,
  logAddEach,
  logAny,
  partition,
  rankPicks,
  replaceWhere,
  rowsTried,
  spreadKept,
  stepOffPoles,
} from "./steps";
