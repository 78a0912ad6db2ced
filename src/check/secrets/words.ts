import type { OnMatch } from "./needles.js";

/** When a word that equals a secret is taken for it. */
export interface Signs {
  /** Wherever it stands alone. */
  always: boolean;
  /** As all of a quoted string. */
  quoted: boolean;
  /** Shortly after one of these, in lower case. */
  keys: Set<string>;
}

const KEY_REACH = 60;
const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w-]/.test(String.fromCharCode(code))));

/** Finds secrets that are too short or too common to be masked inside other text. */
export class Words {
  readonly #signs = new Map<string, Signs>();
  /** The words' lengths, by their first character. */
  readonly #lengths: Set<number>[] = [];

  add(word: string, signs: Signs): void {
    const known = this.#signs.get(word);
    for (const key of signs.keys) known?.keys.add(key);
    if (known) return;
    this.#signs.set(word, signs);
    const first = word.charCodeAt(0);
    this.#lengths[first] = (this.#lengths[first] ?? new Set<number>()).add(word.length);
  }

  /** `key` is what the whole text stands under, when it is a member of an object. */
  search(text: string, key: string, onMatch: OnMatch): void {
    if (this.#signs.size === 0) return;
    const inWord = (at: number): boolean => at >= 0 && at < text.length && IN_WORD[text.charCodeAt(at)] === 1;
    for (let start = 0; start < text.length; start++) {
      const lengths = this.#lengths[text.charCodeAt(start)];
      if (lengths === undefined || (inWord(start - 1) && inWord(start))) continue;
      for (const length of lengths) {
        const end = start + length;
        const signs =
          end > text.length || (inWord(end) && inWord(end - 1)) ? undefined : this.#signs.get(text.slice(start, end));
        if (signs && isSecretHere(signs, text, start, end, key)) onMatch(start, end);
      }
    }
  }
}

function isSecretHere({ always, quoted, keys }: Signs, text: string, start: number, end: number, key: string): boolean {
  if (always || keys.has(key.toLowerCase())) return true;
  const mark = text.charAt(start - 1);
  if (quoted && (end - start === text.length || (/["'`]/.test(mark) && text[end] === mark))) return true;
  // Another member's `,` or `}` ends the reach of a key, but not the commas of the key's own list.
  const lead = text.slice(Math.max(0, start - KEY_REACH), start).toLowerCase();
  const own = /\[[^\]{}:]*$/.test(lead)
    ? lead
    : lead.slice(Math.max(lead.lastIndexOf('",'), lead.lastIndexOf("}")) + 1);
  return (own.match(/[\w.-]+/g) ?? []).some(
    (word) => keys.has(word) || keys.has(word.slice(word.lastIndexOf(".") + 1)),
  );
}
