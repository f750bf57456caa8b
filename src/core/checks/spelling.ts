// The name that a misspelt one was meant to be.

/** The letters to insert, drop, change or swap (Damerau, 1964), whatever their case. */
function distance(first: string, second: string): number {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()],
    rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const isSwapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        isSwapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

const LONGEST_NAME = 60;

/** The nearest of some names, if it is within one edit for every three or four letters. */
export function nearestName(name: string, names: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  let nearest: string | undefined,
    least = Math.floor((name.length + 1) / 4) + 1;
  for (const other of names) {
    const edits = Math.abs(other.length - name.length) < least ? distance(name, other) : Infinity;
    if (edits < least && other !== name) [nearest, least] = [other, edits];
  }
  return nearest;
}
