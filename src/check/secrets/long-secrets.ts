export type OnMatch = (start: number, end: number) => void;

/** The least length of a secret, and the width of the window that slides over the text. */
export const LONG = 8;
const FILTER_BITS = 20;

/** Finds any of many long strings in one pass, at a cost that does not grow with their number. */
export class LongSecrets {
  readonly #secrets = new Set<string>();
  /** The secrets' lengths, by the hash of their first characters. */
  readonly #lengths = new Map<number, Set<number>>();
  /** Rules out most windows faster than `#lengths` can. Worth its memory only for a long text. */
  #filter: Uint8Array | undefined;

  add(secret: string): void {
    let hash = 0;
    for (let i = 0; i < LONG; i++) hash = roll(hash, secret.charCodeAt(i));
    this.#lengths.set(hash, (this.#lengths.get(hash) ?? new Set<number>()).add(secret.length));
    this.#secrets.add(secret);
  }

  search(text: string, onMatch: OnMatch): void {
    if (this.#secrets.size === 0) return;
    const filter = text.length > 1 << FILTER_BITS ? this.#filled() : undefined;
    for (let at = 0, hash = 0; at < text.length; at++) {
      hash = roll(hash, text.charCodeAt(at));
      const start = at + 1 - LONG;
      if (start < 0 || filter?.[slotOf(hash)] === 0) continue;
      const lengths = this.#lengths.get(hash);
      if (lengths === undefined) continue;
      for (const length of lengths) {
        const end = start + length;
        if (end <= text.length && this.#secrets.has(text.slice(start, end))) onMatch(start, end);
      }
    }
  }

  #filled(): Uint8Array {
    if (this.#filter) return this.#filter;
    this.#filter = new Uint8Array(1 << FILTER_BITS);
    for (const hash of this.#lengths.keys()) this.#filter[slotOf(hash)] = 1;
    return this.#filter;
  }
}

/** The hash covers only the last `LONG` characters, since each earlier one has been shifted out of its 32 bits. */
function roll(hash: number, code: number): number {
  return (hash << (32 / LONG)) ^ Math.imul(code, 0x9e3779b1);
}

function slotOf(hash: number): number {
  return Math.imul(hash, 0x85ebca6b) >>> (32 - FILTER_BITS);
}
