// What a user would write on Math.random, with the same kind of result as the call that it stands beside.

export const below = (n) => Math.floor(Math.random() * n);

export function fill(out, draw) {
  for (let i = 0; i < out.length; i++) out[i] = draw(i);
  return out;
}

export function map(xs, formula) {
  const out = new Float64Array(xs.length);
  for (let i = 0; i < xs.length; i++) out[i] = formula(xs[i]);
  return out;
}

/** The first `steps` of Fisher and Yates's shuffle. */
export function shuffle(items, steps = items.length - 1) {
  for (let i = 0; i < steps; i++) {
    const j = i + below(items.length - i);
    const item = items[i];
    items[i] = items[j];
    items[j] = item;
  }
  return items;
}

export function permutation(n) {
  const order = new Uint32Array(n);
  for (let i = 0; i < n; i++) order[i] = i;
  return shuffle(order);
}

export function choose(items, k) {
  const chosen = new Array(k);
  for (let i = 0; i < k; i++) chosen[i] = items[below(items.length)];
  return chosen;
}

export function chooseByShuffle(items, k) {
  return shuffle(items.slice(), k).slice(0, k);
}

export function chooseBySet(items, k) {
  const seen = new Set();
  while (seen.size < k) seen.add(items[below(items.length)]);
  return [...seen];
}

export function sumOf(weights) {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i];
  return total;
}

export function scan(weights, total) {
  let left = Math.random() * total;
  let index = 0;
  while (index < weights.length - 1 && (left -= weights[index]) >= 0) index++;
  return index;
}

export function chooseByScan(items, k, weights) {
  const total = sumOf(weights);
  const chosen = new Array(k);
  for (let i = 0; i < k; i++) chosen[i] = items[scan(weights, total)];
  return chosen;
}

export function chooseByBisection(items, k, weights) {
  const sums = new Array(weights.length);
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    total += weights[i];
    sums[i] = total;
  }
  const chosen = new Array(k);
  for (let i = 0; i < k; i++) {
    const point = Math.random() * total;
    let low = 0;
    let high = sums.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sums[middle] > point) high = middle;
      else low = middle + 1;
    }
    chosen[i] = items[low];
  }
  return chosen;
}

/** Knuth's product of uniforms, which is quicker than d3-random's Poisson at a small mean. */
export function poisson(lambda) {
  const least = Math.exp(-lambda);
  let count = 0;
  for (let product = Math.random(); product > least; product *= Math.random()) count++;
  return count;
}

export function resample(weights) {
  const { length } = weights;
  let total = 0;
  let squares = 0;
  for (let i = 0; i < length; i++) {
    total += weights[i];
    squares += weights[i] * weights[i];
  }
  const indices = new Uint32Array(length);
  const offset = Math.random();
  for (let i = 0, index = 0, reached = weights[0]; i < length; i++) {
    const point = ((i + offset) / length) * total;
    while (reached <= point && index < length - 1) reached += weights[++index];
    indices[i] = index;
  }
  return { indices, logMeanWeight: Math.log(total / length), effectiveSampleSize: (total * total) / squares };
}
