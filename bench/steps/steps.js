// Three steps of a simulation that keeps its state in typed arrays. Each is written three ways: as a trial for `sampleEach`, as a
// loop on `Math.random`, and as a loop over noise that `fill` has made.

const SIDE = 128;
const TURN = 2 * Math.PI;

const spread = (n, random, most) => Float64Array.from({ length: n }, () => most * random());

/** Box and Muller's normal. */
const gauss = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(TURN * Math.random());

/** Agents wander on a torus. One that is well may catch what the agents in its cell have, and one that is ill may recover. */
const epidemic = {
  moving: "catching",
  params: {
    x: 0,
    y: 0,
    stage: 0,
    speed: 0.5,
    catching: 0.05,
    recovery: 0.02,
    side: SIDE,
    ill: new Uint8Array(SIDE * SIDE).map((_, i) => i % 3),
  },
  state: (n, random) => ({ x: spread(n, random, SIDE), y: spread(n, random, SIDE), stage: new Uint8Array(n) }),
  trial: (draw, { x, y, stage, speed, catching, recovery, side, ill }) => {
    const [east, north] = [x + speed * draw.normal(), y + speed * draw.normal()];
    const next = { x: east - side * Math.floor(east / side), y: north - side * Math.floor(north / side), stage };
    const near = ill[Math.floor(y) * side + Math.floor(x)];
    if (draw.uniform() < (stage === 0 ? catching * near : recovery)) next.stage = stage === 2 ? 0 : stage + 1;
    return next;
  },
  noise: ["normal", "normal", "uniform"],
  onNoise({ x, y, stage }, { speed, catching, recovery, side, ill }, [dx, dy, luck]) {
    for (let i = 0; i < x.length; i++) {
      const east = x[i] + speed * dx[i];
      const north = y[i] + speed * dy[i];
      const near = ill[Math.floor(y[i]) * side + Math.floor(x[i])];
      x[i] = east - side * Math.floor(east / side);
      y[i] = north - side * Math.floor(north / side);
      if (luck[i] < (stage[i] === 0 ? catching * near : recovery)) stage[i] = stage[i] === 2 ? 0 : stage[i] + 1;
    }
  },
  onRandom({ x, y, stage }, { speed, catching, recovery, side, ill }) {
    for (let i = 0; i < x.length; i++) {
      const east = x[i] + speed * gauss();
      const north = y[i] + speed * gauss();
      const near = ill[Math.floor(y[i]) * side + Math.floor(x[i])];
      x[i] = east - side * Math.floor(east / side);
      y[i] = north - side * Math.floor(north / side);
      if (Math.random() < (stage[i] === 0 ? catching * near : recovery)) stage[i] = stage[i] === 2 ? 0 : stage[i] + 1;
    }
  },
};

/** Particles steer by their heading, which wobbles and is pulled towards the east. */
const steering = {
  moving: "wobble",
  params: { x: 0, y: 0, heading: 0, speed: 0.01, wobble: 0.3, pull: 0.01 },
  state: (n, random) => ({ x: spread(n, random, 1), y: spread(n, random, 1), heading: spread(n, random, TURN) }),
  trial: (draw, { x, y, heading, speed, wobble, pull }) => {
    const turned = (1 - pull) * heading + wobble * draw.normal();
    return { x: x + speed * Math.cos(turned), y: y + speed * Math.sin(turned), heading: turned };
  },
  noise: ["normal"],
  onNoise({ x, y, heading }, { speed, wobble, pull }, [z]) {
    for (let i = 0; i < x.length; i++) {
      const turned = (1 - pull) * heading[i] + wobble * z[i];
      x[i] += speed * Math.cos(turned);
      y[i] += speed * Math.sin(turned);
      heading[i] = turned;
    }
  },
  onRandom({ x, y, heading }, { speed, wobble, pull }) {
    for (let i = 0; i < x.length; i++) {
      const turned = (1 - pull) * heading[i] + wobble * gauss();
      x[i] += speed * Math.cos(turned);
      y[i] += speed * Math.sin(turned);
      heading[i] = turned;
    }
  },
};

/** Each particle's log variance moves, and is weighted by the likelihood of the day's return. */
const volatility = {
  moving: "seen",
  params: { level: 0, memory: 0.95, shock: 0.2, seen: 0.5 },
  state: (n, random) => ({ level: spread(n, random, 1), weight: new Float64Array(n) }),
  trial: (draw, { level, memory, shock, seen }) => {
    const next = memory * level + shock * draw.normal();
    return { level: next, weight: Math.exp(-0.5 * (next + seen * seen * Math.exp(-next))) };
  },
  noise: ["normal"],
  onNoise({ level, weight }, { memory, shock, seen }, [z]) {
    for (let i = 0; i < level.length; i++) {
      const next = memory * level[i] + shock * z[i];
      level[i] = next;
      weight[i] = Math.exp(-0.5 * (next + seen * seen * Math.exp(-next)));
    }
  },
  onRandom({ level, weight }, { memory, shock, seen }) {
    for (let i = 0; i < level.length; i++) {
      const next = memory * level[i] + shock * gauss();
      level[i] = next;
      weight[i] = Math.exp(-0.5 * (next + seen * seen * Math.exp(-next)));
    }
  },
};

export const STEPS = { epidemic, steering, volatility };
