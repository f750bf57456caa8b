// Ready trials for the editor.

export const MODELS: Record<string, string> = {
  "Project cost": `(draw, {
  worstBuild = 120, // 60 to 200
  riskOfRework = 0.2, // 0 to 1
}) => {
  const design = draw.pert({ min: 10, mode: 15, max: 30 });
  const build = draw.pert({
    min: 40, mode: 60, max: worstBuild,
  });
  const rework = draw.bernoulli({ p: riskOfRework })
    * draw.uniform({ min: 5, max: 25 });
  const total = design + build + rework;
  return { design, build, rework, total };
}`,
  Retirement: `(draw, {
  savings = 1000, // 100 to 3000
  spending = 45, // 0 to 100
  growth = 0.04, // 0 to 0.1
  risk = 0.12, // 0.01 to 0.3
}) => {
  const wealth = [];
  let now = savings, firstDecade = 0;
  for (let year = 0; year < 25; year++) {
    const gain = draw.normal({ mean: growth, sd: risk });
    if (year < 10) firstDecade += gain / 10;
    now = Math.max(now * (1 + gain) - spending, 0);
    wealth.push(now);
  }
  const ruined = now === 0;
  return { wealth, firstDecade, ruined, left: now };
}`,
  "Yearly losses": `(draw, {
  rate = 3.0, // 0 to 10
  spread = 1.0, // 0.1 to 2
  cap = 10, // 1 to 50
}) => {
  const events = draw.poisson({ lambda: rate });
  let largest = 0, total = 0;
  for (let k = 0; k < events; k++) {
    const loss = draw.logNormal({ sigma: spread });
    largest = Math.max(largest, loss);
    total += Math.min(loss, cap);
  }
  return { events, largest, total };
}`,
  "Asian option": `(draw, {
  strike = 100, // 60 to 140
  volatility = 0.2, // 0.05 to 0.8
  months = 12, // 2 to 36
}) => {
  const sd = volatility / Math.sqrt(12);
  const mean = -sd * sd / 2;
  const path = [];
  let price = 100, average = 0;
  for (let t = 0; t < months; t++) {
    price *= Math.exp(draw.normal({ mean, sd }));
    average += price / months;
    path.push(price);
  }
  const payoff = Math.max(average - strike, 0);
  return { path, price, average, payoff };
}`,
  Queue: `(draw, {
  load = 0.8, // 0.1 to 1.2
  customers = 40, // 1 to 200
}) => {
  let wait = 0, work = 0, longest = 0;
  for (let i = 0; i < customers; i++) {
    const service = draw.exponential();
    const gap = draw.exponential({ rate: load });
    wait = Math.max(wait + service - gap, 0);
    work += service;
    longest = Math.max(longest, wait);
  }
  return { work, lastWait: wait, longest };
}`,
};
