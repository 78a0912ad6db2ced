import { Deferred, type Skeleton, skeletons } from "../../model/deferred.js";
import { type Json, setMember } from "../../model/value.js";
import type { Parsed } from "../source.js";
import { jsonLocator } from "./locate.js";
import { type Outline, outlineJson } from "./outline.js";
import { skipSpace, stringEnd } from "./scan.js";

/**
 * A large document whose members are parsed when they are first read. Most of a plan never is, and what a policy
 * reads passes through in small pieces, so the garbage collector has no large heap to walk. The result is undefined
 * when the text is small or needs the exact reader.
 */
export function parseLazily(text: string): Parsed | undefined {
  const outline = outlineJson(text);
  const root = skipSpace(text, 0);
  if (!outline?.has(root)) return undefined;
  return { value: lazyContainer(text, root, outline), offsetOf: jsonLocator(text, () => valueEnds(outline)) };
}

function lazyContainer(text: string, start: number, outline: Outline): Json {
  const isArray = text[start] === "[";
  const container = (isArray ? [] : {}) as Record<string, Json>;
  const skeleton = (isArray ? [] : {}) as Record<string, Skeleton | Deferred>;
  const members = outline.get(start) as Int32Array;
  for (let i = 0; i < members.length; i += 3) {
    const [keyStart = 0, valueStart = 0, end = 0] = members.subarray(i, i + 3);
    const key: string = isArray ? i / 3 : JSON.parse(text.slice(keyStart, stringEnd(text, keyStart)));
    const inner = outline.has(valueStart) ? lazyContainer(text, valueStart, outline) : undefined;
    const deferred = new Deferred(text, valueStart, end);
    let parsed = inner;
    const get = (): Json => (parsed ??= deferred.parse());
    Object.defineProperty(container, key, { get, enumerable: true, configurable: true });
    setMember(skeleton, key, skeletons.get(inner as object) ?? deferred);
  }
  skeletons.set(container, skeleton);
  return container;
}

function valueEnds(outline: Outline): Map<number, number> {
  const ends = new Map<number, number>();
  for (const members of outline.values()) {
    for (let i = 0; i < members.length; i += 3) ends.set(members[i + 1] as number, members[i + 2] as number);
  }
  return ends;
}
