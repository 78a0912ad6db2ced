import { lazyDependency } from "../assets.js";

const picomatch = lazyDependency<typeof import("picomatch")>("picomatch");

/** A pattern may hold `*`, `?` and `[...]`. */
export function matchesNamespace(pattern: string, name: string): boolean {
  if (pattern === name || !/[*?[]/.test(pattern)) return pattern === name;
  return picomatch().isMatch(name, pattern, { dot: true, nobrace: true, noextglob: true, nonegate: true });
}
