import { Deferred, type Outline } from "../../model/deferred.js";
import type { Parsed } from "../source.js";
import { jsonLocator } from "./locate.js";
import { outlineJson } from "./outline.js";
import { skipSpace } from "./scan.js";

/**
 * A large document whose members are parsed when they are first read. Most of a plan never is, and what a policy
 * reads passes through in small pieces, so the garbage collector has no large heap to walk. The result is undefined
 * when the text is small or needs the exact reader.
 */
export function parseLazily(text: string): Parsed | undefined {
  const outline = outlineJson(text);
  const root = skipSpace(text, 0);
  if (!outline?.has(root)) return undefined;
  const value = new Deferred({ text, outline }, root, text.length).value();
  return { value, offsetOf: jsonLocator(text, () => valueEnds(outline)) };
}

function valueEnds(outline: Outline): Map<number, number> {
  const ends = new Map<number, number>();
  for (const members of outline.values()) {
    for (let i = 0; i < members.length; i += 3) ends.set(members[i + 1] as number, members[i + 2] as number);
  }
  return ends;
}
