import type stringWidth from "string-width";
import { lazyDependency } from "../assets.js";

const measure = lazyDependency<typeof stringWidth>("string-width");

/** The columns that one line takes on a terminal. */
export function displayWidth(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : measure()(text);
}

export function padEnd(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - displayWidth(text)));
}

export function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, displayWidth(text)), 0);
}
