import type { Path } from "../../model/value.js";
import { type Item, outline } from "./outline.js";

/** Finds paths of conftest's shape: a block's type, each of its labels, then its index among blocks with the same header. */
export function hclLocator(text: string): (path: Path) => number {
  let items: Item[] | undefined;
  return (path) => {
    items ??= outline(text);
    return offsetAmong(items, path) ?? 0;
  };
}

function offsetAmong(items: readonly Item[], [name, ...path]: Path): number | undefined {
  let candidates = items.filter((item) => item.name === name);
  const last = candidates.at(-1);
  if (last === undefined) return undefined;
  if (last.labels === undefined) return offsetAmong(last.items, path) ?? last.offset;
  for (const [index, step] of path.entries()) {
    if (typeof step === "number") {
      const block = candidates[step];
      return block && (offsetAmong(block.items, path.slice(index + 1)) ?? block.offset);
    }
    candidates = candidates.filter(({ labels }) => labels?.[index] === step);
  }
  return candidates[0]?.offset;
}
