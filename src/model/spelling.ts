/** Whether `given` differs from `word` only in case and punctuation, by one letter, or by two letters swapped. */
export function isSlipFor(given: string, word: string): boolean {
  const [a, b] = [given, word].map((text) => text.toLowerCase().replace(/[-_ ]/g, "")) as [string, string];
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [restA, restB] = [a.slice(same), b.slice(same)];
  const swapped = restA.charAt(1) + restA.charAt(0) + restA.slice(2);
  return swapped === restB || restA.slice(1) === restB.slice(1) || restA.slice(1) === restB || restA === restB.slice(1);
}
