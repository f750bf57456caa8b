// Ready trials for the editor.

export const MODELS: Record<string, string> = {
  "Project cost": `(draw, {
  worstBuild = 120, // 60 to 200
  riskOfRework = 0.2, // 0 to 1
}) => {
  const design = draw.pert({
    min: 10, mode: 15, max: 30,
  });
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
  const gains = Array.from({ length: 25 }, () =>
    draw.normal({ mean: growth, sd: risk }));
  let now = savings;
  const wealth = gains.map((gain) =>
    now = Math.max(now * (1 + gain) - spending, 0));
  const firstDecade = gains.slice(0, 10).reduce((a, b) => a + b) / 10;
  const ruined = now === 0;
  return { wealth, firstDecade, ruined, left: now };
}`,
  "Yearly losses": `const sum = (values) => values.reduce((a, b) => a + b, 0);

(draw, {
  rate = 3.0, // 0 to 10
  badLoss = 5.0, // 1 to 20
  cap = 10, // 1 to 50
}) => {
  // 90% of losses lie between these.
  const severity = fromInterval(logNormal, {
    low: 0.2, high: badLoss,
  });
  const events = draw.poisson({ lambda: rate });
  const losses = Array.from({ length: events }, () => draw(severity));
  const largest = Math.max(0, ...losses);
  const total = sum(losses.map((loss) => Math.min(loss, cap)));
  return { events, largest, total };
}`,
  "Asian option": `(draw, {
  strike = 100, // 60 to 140
  volatility = 0.2, // 0.05 to 0.8
  months = 12, // 2 to 36
}) => {
  const sd = volatility / Math.sqrt(12);
  const mean = -sd * sd / 2;
  let price = 100;
  const path = Array.from({ length: months }, () =>
    price *= Math.exp(draw.normal({ mean, sd })));
  const average = path.reduce((a, b) => a + b) / months;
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
  "Play-off": `export const rules = {
  edge: 0.05, // -0.3 to 0.3
  wins: 4, // 1 to 10
};

export function play({ edge, wins }) {
  let foxes = 0, owls = 0, twoBehind = null;
  while (foxes < wins && owls < wins) {
    if (Math.random() < 0.5 + edge) foxes++;
    else owls++;
    if (owls - foxes === 2) twoBehind ??= foxes + owls;
  }
  const champion = foxes > owls ? "Foxes" : "Owls";
  return { champion, twoBehind, games: foxes + owls };
}`,
};
