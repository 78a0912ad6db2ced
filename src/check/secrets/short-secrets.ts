import type { OnMatch } from "./long-secrets.js";

/** The places in which a word that equals a short secret is masked. */
export interface Signs {
  /** Wherever it stands alone. */
  always: boolean;
  /** As all of a quoted string. */
  quoted: boolean;
  /** Shortly after one of these, in lower case. */
  keys: Set<string>;
}

const MOST_KEY_DISTANCE = 60;
const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w-]/.test(String.fromCharCode(code))));

/** Finds secrets that are too short or too common to be masked inside other text. */
export class ShortSecrets {
  readonly #signs = new Map<string, Signs>();
  /** The words' lengths, by their first character. */
  readonly #lengths = new Map<number, Set<number>>();

  add(word: string, signs: Signs): void {
    const known = this.#signs.get(word);
    for (const key of signs.keys) known?.keys.add(key);
    if (known) return;
    this.#signs.set(word, signs);
    const first = word.charCodeAt(0);
    this.#lengths.set(first, (this.#lengths.get(first) ?? new Set<number>()).add(word.length));
  }

  /** `key` is what the whole text stands under, when it is a member of an object. */
  search(text: string, key: string, onMatch: OnMatch): void {
    if (this.#signs.size === 0) return;
    const inWord = (at: number): boolean => at < text.length && IN_WORD[text.charCodeAt(at)] === 1;
    for (let start = 0, wasInWord = false; start < text.length; start++) {
      const code = text.charCodeAt(start);
      const continues = wasInWord;
      wasInWord = code < IN_WORD.length && IN_WORD[code] === 1;
      const lengths = continues && wasInWord ? undefined : this.#lengths.get(code);
      if (lengths === undefined) continue;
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
  const lead = text.slice(Math.max(0, start - MOST_KEY_DISTANCE), start).toLowerCase();
  // In a printed object, only the nearest key counts.
  const keyEnd = lead.lastIndexOf('":');
  if (keyEnd > 0 && keys.has(lead.slice(lead.lastIndexOf('"', keyEnd - 1) + 1, keyEnd))) return true;
  const words = lead.slice(keyEnd + 1).match(/[\w.-]+/g) ?? [];
  return words.some((word) => keys.has(word) || keys.has(word.slice(word.lastIndexOf(".") + 1)));
}
