// Trials whose results are no fixed row, each with closed forms. The exports are functions of the library, for a pool's workers.

/** A Poisson count of normals: "few" has chance 5e⁻², `first` is missing with e⁻², and `xs[2]` with 5e⁻². */
export function claims(draw, { rate }) {
  const count = draw.poisson({ lambda: rate });
  const xs = [];
  for (let i = 0; i < count; i++) xs.push(draw.normal({ mean: 3 }));
  return { size: count > 2 ? "many" : "few", first: count > 0 ? xs[0] : null, isEmpty: count === 0, xs };
}

/** Its pilot sees a row of numbers. About one trial in 10,000 has each of a null, a longer array and a name. */
export function surprises(draw) {
  const u = draw.uniform();
  if (u < 1e-4) return { x: null, xs: [u, 1] };
  if (u < 2e-4) return { x: u, xs: [u, 1, 2] };
  if (u < 3e-4) return { x: u, xs: [u, 1], cause: "=1+1" };
  return { x: u, xs: [u, 1] };
}

export const plainClaims = (v) => v.simulation(claims, { rate: 2 });
export const plainSurprises = (v) => v.simulation(surprises);
export const claimsModel = (v) => v.simulate.model(plainClaims(v));
export const surprisesModel = (v) => v.simulate.model(plainSurprises(v));
export const designedModel = (v) => v.simulate.model(plainClaims(v), { latinHypercube: true });
export const comparedModel = (v) => v.compare.model({ now: plainClaims(v), more: plainClaims(v).with({ rate: 3 }) });
