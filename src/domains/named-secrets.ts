import type { Span } from "../input/source.js";
import { isNumber, type Json, numberText } from "../model/value.js";

// Nothing marks the secrets among variables, so code frames go by a variable's name, or by the password in a URL.

const SECRET_NAME = /passw(or)?d|passphrase|secret|token|_pass$|_pwd$|(api|access|private|license)_?key/i;
const URL_PASSWORD = /(?<=:\/\/[^/:@\s]{0,256}:)[^/@\s]{1,256}(?=@)/g;

/** A value that is a path or another variable is left to be seen. */
export function hideNamedSecret(
  name: Json | undefined,
  value: Json | undefined,
  add: (secret: string, key: string) => void,
): void {
  const text = isNumber(value) ? numberText(value) : value;
  if (typeof name === "string" && typeof text === "string" && SECRET_NAME.test(name) && !/^[$/]/.test(text))
    add(text, name);
}

export function urlPasswordSpans(text: string): Span[] {
  return [...text.matchAll(URL_PASSWORD)].map(({ index, 0: password }): Span => [index, index + password.length]);
}
