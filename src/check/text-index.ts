const PIECE = 6;

/**
 * Finds, among thousands of patterns, the few that might match a text. Each is filed under the rarest short piece of the
 * literal text that it needs, so a lookup costs as much as the text is long, however many patterns there are.
 */
export class TextIndex<Item> {
  readonly #byPiece = new Map<string, Item[]>();
  readonly #lengths = new Set<number>();

  /** `literalsOf` gives texts that all occur in whatever the item matches. */
  constructor(items: readonly Item[], literalsOf: (item: Item) => string[]) {
    const pieces = items.map((item) => [...new Set(literalsOf(item).flatMap(piecesOf))]);
    const counts = new Map<string, number>();
    for (const piece of pieces.flat()) counts.set(piece, (counts.get(piece) ?? 0) + 1);
    const isRarer = (a: string, b: string): boolean => (counts.get(a) as number) < (counts.get(b) as number);
    for (const [i, item] of items.entries()) {
      const [first = "", ...rest] = pieces[i] as string[];
      const rarest = rest.reduce((best, piece) => (isRarer(piece, best) ? piece : best), first);
      if (!this.#byPiece.get(rarest)?.push(item)) this.#byPiece.set(rarest, [item]);
      this.#lengths.add(rarest.length);
    }
  }

  candidates(text: string): Item[] {
    const groups = new Set<Item[]>();
    for (const length of this.#lengths) {
      for (let at = 0; at + length <= text.length; at++) {
        const group = this.#byPiece.get(text.slice(at, at + length));
        if (group) groups.add(group);
        if (length === 0) break;
      }
    }
    return [...groups].flat();
  }
}

function piecesOf(literal: string): string[] {
  if (literal.length <= PIECE) return literal === "" ? [] : [literal];
  return Array.from({ length: literal.length - PIECE + 1 }, (_, at) => literal.slice(at, at + PIECE));
}
