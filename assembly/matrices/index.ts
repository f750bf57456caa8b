// The module for arithmetic on rows and matrices, which a bundle that draws only numbers leaves out.

export { dot, factorise, solveRows } from "./cholesky";
export * from "./product";
export { scaleRows, setLengths, shiftRows, squaredLengths, stretchRows, sumRows } from "./rows";
