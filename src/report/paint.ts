import type { FormatOptions } from "./options.js";

const codes = { bold: 1, dim: 2, underline: 4, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };

export type Style = keyof typeof codes;
export type Paint = (text: string, ...styles: Style[]) => string;

/** Ends each span with a full reset, as conftest does; colour libraries end with other codes. */
export function painter({ color }: FormatOptions): Paint {
  if (!color) return (text) => text;
  return (text, ...styles) =>
    text === "" || styles.length === 0 ? text : `\x1b[${styles.map((style) => codes[style]).join(";")}m${text}\x1b[0m`;
}
