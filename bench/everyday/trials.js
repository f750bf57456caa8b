// Thirty trials, written as people write JavaScript. Each function gives its trial, and the names that it uses from outside.

export function craps() {
  const roll = (draw) => draw.integers({ min: 1, max: 6 }) + draw.integers({ min: 1, max: 6 });
  function trial(draw) {
    const point = roll(draw);
    if ([7, 11].includes(point)) return true;
    if ([2, 3, 12].includes(point)) return false;
    for (;;) {
      const total = roll(draw);
      if (total === point || total === 7) return total === point;
    }
  }
  return { trial, roll };
}

export function abilityScore() {
  function trial(draw) {
    const dice = Array.from({ length: 4 }, () => draw.integers({ min: 1, max: 6 }));
    return dice
      .sort((a, b) => b - a)
      .slice(0, 3)
      .reduce((sum, die) => sum + die, 0);
  }
  return { trial };
}

export function pokerPair() {
  function trial(draw) {
    const deck = Array.from({ length: 52 }, (_, card) => card);
    for (let i = deck.length - 1; i > 0; i--) {
      const j = draw.integers({ min: 0, max: i });
      [deck[i], deck[j]] = [deck[j], deck[i]];
    }
    const ranks = deck.slice(0, 5).map((card) => card % 13);
    return ranks.some((rank, i) => ranks.indexOf(rank) !== i);
  }
  return { trial };
}

export function blackjackDealer() {
  const CARDS = [2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 10, 10, 11];
  function valueOf(hand) {
    let total = hand.reduce((sum, card) => sum + card, 0);
    for (let aces = hand.filter((card) => card === 11).length; total > 21 && aces > 0; aces--) total -= 10;
    return total;
  }
  function trial(draw) {
    const hand = [draw.choice(CARDS), draw.choice(CARDS)];
    while (valueOf(hand) < 17) hand.push(draw.choice(CARDS));
    return valueOf(hand) > 21;
  }
  return { trial, CARDS, valueOf };
}

export function montyHall() {
  const DOORS = ["left", "middle", "right"];
  function trial(draw) {
    const car = draw.choice(DOORS);
    const first = draw.choice(DOORS);
    const opened = draw.choice(DOORS.filter((door) => door !== car && door !== first));
    return DOORS.find((door) => door !== first && door !== opened) === car;
  }
  return { trial, DOORS };
}

export function birthdays() {
  function trial(draw) {
    const days = Array.from({ length: 23 }, () => draw.integers({ min: 1, max: 365 }));
    return new Set(days).size < days.length;
  }
  return { trial };
}

export function couponCollector() {
  const KINDS = 30;
  function trial(draw) {
    const owned = new Uint8Array(KINDS);
    let boxes = 0;
    for (let missing = KINDS; missing > 0; boxes++) {
      const coupon = draw.integers({ min: 0, max: KINDS - 1 });
      if (!owned[coupon]) missing--;
      owned[coupon] = 1;
    }
    return boxes;
  }
  return { trial, KINDS };
}

export function gamblersRuin() {
  function trial(draw) {
    let purse = 10;
    while (purse > 0 && purse < 25) purse += draw.bernoulli({ p: 0.48 }) ? 1 : -1;
    return purse > 0;
  }
  return { trial };
}

export function schedule() {
  const TASKS = [
    { days: { min: 3, mode: 5, max: 10 }, after: [] },
    { days: { min: 8, mode: 12, max: 25 }, after: [0] },
    { days: { min: 5, mode: 9, max: 14 }, after: [0] },
    { days: { min: 2, mode: 3, max: 8 }, after: [1, 2] },
    { days: { min: 4, mode: 6, max: 15 }, after: [2] },
    { days: { min: 1, mode: 2, max: 4 }, after: [3, 4] },
  ];
  function trial(draw) {
    const ends = [];
    for (const { days, after } of TASKS) ends.push(Math.max(0, ...after.map((task) => ends[task])) + draw.pert(days));
    return ends.at(-1);
  }
  return { trial, TASKS };
}

export function riskRegister() {
  const RISKS = {
    flood: { chance: { p: 0.05 }, cost: { min: 50, mode: 120, max: 400 } },
    strike: { chance: { p: 0.15 }, cost: { min: 10, mode: 30, max: 90 } },
    redesign: { chance: { p: 0.3 }, cost: { min: 20, mode: 45, max: 150 } },
    permit: { chance: { p: 0.4 }, cost: { min: 2, mode: 5, max: 30 } },
  };
  const trial = (draw) =>
    Object.values(RISKS)
      .filter(({ chance }) => draw.bernoulli(chance))
      .reduce((total, { cost }) => total + draw.triangular(cost), 0);
  return { trial, RISKS };
}

export function portfolio() {
  const ASSETS = [
    { weight: 0.5, mean: 0.07, sd: 0.17 },
    { weight: 0.3, mean: 0.03, sd: 0.06 },
    { weight: 0.2, mean: 0.05, sd: 0.12 },
  ];
  function trial(draw) {
    let holdings = ASSETS.map(({ weight }) => 100 * weight);
    for (let year = 0; year < 20; year++)
      holdings = holdings.map((value, i) => value * (1 + draw.normal({ mean: ASSETS[i].mean, sd: ASSETS[i].sd })));
    return holdings.reduce((a, b) => a + b);
  }
  return { trial, ASSETS };
}

export function retirement() {
  const nextYear = (draw, { wealth, spending }) => ({
    wealth: (wealth - spending) * (1.05 + 0.1 * draw.studentT({ df: 5 })),
    spending: spending * (1 + draw.uniform({ min: 0.01, max: 0.04 })),
  });
  function trial(draw) {
    let state = { wealth: 1000, spending: 45 };
    for (let year = 0; year < 35; year++) {
      state = nextYear(draw, state);
      if (state.wealth <= 0) return year;
    }
    return 35;
  }
  return { trial, nextYear };
}

export function drawdown() {
  function trial(draw) {
    const returns = Array.from({ length: 252 }, () => draw.normal({ mean: 0.0003, sd: 0.012 }));
    let price = 1;
    let peak = 1;
    let worst = 0;
    returns.forEach((change) => {
      price *= 1 + change;
      peak = Math.max(peak, price);
      worst = Math.max(worst, 1 - price / peak);
    });
    return worst;
  }
  return { trial };
}

export function reinsurance() {
  function trial(draw) {
    const count = draw.negativeBinomial({ r: 4, p: 0.4 });
    const claims = Array.from({ length: count }, () => draw.pareto({ shape: 2.5, scale: 10 }));
    return claims.filter((claim) => claim > 20).reduce((total, claim) => total + Math.min(claim - 20, 100), 0);
  }
  return { trial };
}

export function creditLosses() {
  const LOANS = Array.from({ length: 40 }, (_, i) => ({ exposure: 10 + (i % 7) * 5, threshold: -2.2 + (i % 5) * 0.2 }));
  function trial(draw) {
    const economy = draw.normal();
    let loss = 0;
    for (const loan of LOANS)
      if (0.5 * economy + 0.87 * draw.normal() < loan.threshold)
        loss += loan.exposure * draw.beta({ alpha: 2, beta: 3 });
    return loss;
  }
  return { trial, LOANS };
}

export function salesFunnel() {
  function trial(draw) {
    const visitors = draw.poisson({ lambda: 400 });
    const signUps = draw.binomial({ n: visitors, p: draw.beta({ alpha: 12, beta: 88 }) });
    const buyers = draw.binomial({ n: signUps, p: 0.2 });
    return buyers * draw.logNormal({ mu: 4, sigma: 0.3 });
  }
  return { trial };
}

export function inventory() {
  function trial(draw) {
    let stock = 40;
    let order = null;
    let cost = 0;
    for (let day = 0; day < 90; day++) {
      if (order !== null && order.due === day) {
        stock += order.size;
        order = null;
      }
      const demand = draw.poisson({ lambda: 6 });
      cost += 0.1 * stock + 5 * Math.max(demand - stock, 0);
      stock = Math.max(stock - demand, 0);
      if (order === null && stock < 20) order = { size: 60 - stock, due: day + draw.integers({ min: 2, max: 5 }) };
    }
    return cost;
  }
  return { trial };
}

export function bankQueue() {
  function trial(draw) {
    const freeAt = [0, 0, 0];
    const waits = [];
    for (let time = draw.exponential({ rate: 1 }); time < 60; time += draw.exponential({ rate: 1 })) {
      const teller = freeAt.indexOf(Math.min(...freeAt));
      const start = Math.max(time, freeAt[teller]);
      waits.push(start - time);
      freeAt[teller] = start + draw.gamma({ shape: 2, scale: 1.3 });
    }
    return waits.reduce((a, b) => a + b, 0) / Math.max(waits.length, 1);
  }
  return { trial };
}

export function overbooking() {
  const SEATS = 180;
  function trial(draw) {
    const arrivals = draw.binomial({ n: 192, p: 0.92 });
    return 250 * Math.min(arrivals, SEATS) - 600 * Math.max(arrivals - SEATS, 0);
  }
  return { trial, SEATS };
}

export function twoOfFourPumps() {
  function trial(draw) {
    const lives = [1, 2, 3, 4].map(() => draw.weibull({ shape: 1.8, scale: 5000 }));
    return Math.min(lives.toSorted((a, b) => a - b)[2], draw.exponential({ scale: 20000 }));
  }
  return { trial };
}

export function weather() {
  const SKIES = ["sun", "cloud", "rain"];
  const NEXT = { sun: [0.7, 0.2, 0.1], cloud: [0.3, 0.4, 0.3], rain: [0.2, 0.4, 0.4] };
  function trial(draw) {
    let sky = "sun";
    let rainfall = 0;
    for (let day = 0; day < 30; day++) {
      sky = draw.choice(SKIES, NEXT[sky]);
      if (sky === "rain") rainfall += draw.gamma({ shape: 0.8, scale: 9 });
    }
    return rainfall;
  }
  return { trial, SKIES, NEXT };
}

export function league() {
  const TEAMS = [1.9, 1.6, 1.4, 1.2, 1, 0.8].map((attack, id) => ({ id, attack }));
  function trial(draw) {
    const table = TEAMS.map((team) => ({ ...team, points: 0 }));
    for (const home of table) {
      for (const away of table.filter(({ id }) => id !== home.id)) {
        const margin = draw.poisson({ lambda: home.attack }) - draw.poisson({ lambda: away.attack });
        home.points += margin > 0 ? 3 : margin === 0 ? 1 : 0;
        away.points += margin < 0 ? 3 : margin === 0 ? 1 : 0;
      }
    }
    return table.reduce((best, team) => (team.points > best.points ? team : best)).id;
  }
  return { trial, TEAMS };
}

export function wealthExchange() {
  function trial(draw) {
    const people = Array.from({ length: 50 }, () => ({ coins: 5 }));
    for (let turn = 0; turn < 300; turn++) {
      const giver = draw.choice(people);
      if (giver.coins === 0) continue;
      giver.coins -= 1;
      people[draw.integers({ min: 0, max: 49 })].coins += 1;
    }
    return Math.max(...people.map(({ coins }) => coins));
  }
  return { trial };
}

export function branching() {
  function trial(draw) {
    let generation = 0;
    for (let alive = 1; alive > 0 && generation < 200; generation++) {
      let born = 0;
      for (let parent = 0; parent < alive; parent++) born += draw.poisson({ lambda: 1 });
      alive = born;
    }
    return generation;
  }
  return { trial };
}

export function firstPassage() {
  function trial(draw) {
    let steps = 0;
    for (let x = 0; x < 1 && steps < 1e5; steps++) x += draw.normal();
    return Math.log(steps);
  }
  return { trial };
}

export function gridWalk() {
  const MOVES = [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ];
  function trial(draw) {
    const seen = Array.from({ length: 11 }, () => new Array(11).fill(false));
    let [x, y] = [5, 5];
    while (x > 0 && x < 10 && y > 0 && y < 10) {
      seen[x][y] = true;
      const [dx, dy] = draw.choice(MOVES);
      x += dx;
      y += dy;
    }
    return seen.reduce((count, row) => count + row.filter(Boolean).length, 0);
  }
  return { trial, MOVES };
}

export function forestFire() {
  const SIZE = 12;
  function trial(draw) {
    const trees = Array.from({ length: SIZE * SIZE }, () => draw.uniform() < 0.6);
    const burning = [0];
    let burnt = 0;
    while (burning.length > 0) {
      const cell = burning.pop();
      const column = cell % SIZE;
      for (const next of [cell - SIZE, cell + SIZE, column > 0 ? cell - 1 : -1, column < SIZE - 1 ? cell + 1 : -1]) {
        if (next < 0 || next >= trees.length || !trees[next]) continue;
        trees[next] = false;
        burning.push(next);
        burnt++;
      }
    }
    return burnt;
  }
  return { trial, SIZE };
}

export function secretary() {
  function trial(draw) {
    const scores = Array.from({ length: 40 }, () => draw.uniform());
    const bar = Math.max(...scores.slice(0, 15));
    const hired = scores.slice(15).find((score) => score > bar) ?? scores.at(-1);
    return scores.every((score) => score <= hired);
  }
  return { trial };
}

export function bootstrapMedian() {
  const DATA = Array.from({ length: 25 }, (_, i) => Math.round(100 * Math.exp(Math.sin(i * i))) / 10);
  const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
  const trial = (draw) => median(DATA.map(() => draw.choice(DATA)));
  return { trial, DATA, median };
}

export function chineseRestaurant() {
  function trial(draw) {
    const seats = [];
    const sizes = new Map();
    for (let guest = 0; guest < 40; guest++) {
      const table = draw.uniform() < 2 / (guest + 2) ? sizes.size : draw.choice(seats);
      seats.push(table);
      sizes.set(table, (sizes.get(table) ?? 0) + 1);
    }
    return Math.max(...sizes.values());
  }
  return { trial };
}
