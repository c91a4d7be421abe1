/** The recorder runs this in the page, which may have replaced any global, so the file uses none. */

const least = (a: number, b: number): number => (a < b ? a : b);

/** Edits between two words; swapping two neighbours counts as one. */
export function editDistance(a: string, b: string): number {
  const rows: number[][] = [[]];
  for (let j = 0; j <= b.length; j++) rows[0]!.push(j);
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1]!;
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const swapped =
        i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2]![j - 2]! + 1 : Infinity;
      row[j] = [above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1), swapped].reduce(least);
    }
  }
  return rows[a.length]![b.length]!;
}
