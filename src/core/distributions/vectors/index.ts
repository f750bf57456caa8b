// Distributions of rows.

export { uniformBox } from "./box.js";
export { multinomial, multivariateHypergeometric } from "./counts.js";
export { dirichlet, uniformSimplex } from "./dirichlet.js";
export { jointTable } from "./joint-table.js";
export { multivariateNormal } from "./linear.js";
export { multivariateT } from "./multivariate-t.js";
export { sobol } from "./sobol.js";
export { uniformBall, uniformSphere } from "./spherical.js";
