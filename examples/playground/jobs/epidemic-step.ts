// One agent's day in the epidemic. It is text, as the page shows it and the worker compiles it.

/** `days` counts from the day of falling ill, and is 0 for those who may. `illness` is how much of it each cell has. */
export const STEP = `(draw, {
  x, y, days, illness, columns, rows,
  stride, contagion, daysIll, daysImmune,
}) => {
  const inside = (at, end) => end - Math.abs(end - Math.abs(at));
  const cell = Math.floor(y) * columns + Math.floor(x);
  const falls = draw.uniform() < contagion * illness[cell];
  const later = days < daysIll + daysImmune ? days + 1 : 0;
  return {
    x: inside(x + stride * draw.normal(), columns - 0.001),
    y: inside(y + stride * draw.normal(), rows - 0.001),
    days: days > 0 ? later : falls ? 1 : 0,
  };
}`;
