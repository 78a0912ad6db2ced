import type { Item } from "../../input/hcl/outline.js";
import { isNumber, type Json, numberText, type Path, valueAt } from "../../model/value.js";

/** Where an attribute is written within a block, as deep as is certain. `planned` holds the block's values. */
export function attributeOffset(block: Item, [name, ...path]: Path, planned: Json | undefined): number {
  if (name === undefined) return block.offset;
  const written = block.items.filter((child) => (child.name === "dynamic" ? child.labels?.[0] : child.name) === name);
  const value = valueAt(planned, [name]);
  const [index] = path;
  const found = written.length > 1 ? blockOf(written, value, index) : written[0];
  if (found === undefined) return block.offset;
  if (found.name === "dynamic") return found.offset;
  if (found.labels === undefined || typeof index !== "number") return attributeOffset(found, path, value);
  return attributeOffset(found, path.slice(1), valueAt(value, [index]));
}

/** A plan may list repeated blocks in another order than they are written in, so they are told apart by their constants. */
function blockOf(
  blocks: readonly Item[],
  planned: Json | undefined,
  index: Path[number] | undefined,
): Item | undefined {
  if (!Array.isArray(planned) || typeof index !== "number") return undefined;
  const possible = blocks.filter((block) => block.name === "dynamic" || agrees(block, planned[index]));
  if (possible.length === 1) return possible[0];
  // A block that is not dynamic gives one item, so if it agrees with no other item, it gave this one.
  const certain = possible.filter(
    (block) => block.name !== "dynamic" && !planned.some((other, i) => i !== index && agrees(block, other)),
  );
  return certain.length === 1 ? certain[0] : undefined;
}

function agrees(block: Item, planned: Json | undefined): boolean {
  return block.items.every(({ name, constants }) => {
    const value = valueAt(planned, [name]);
    if (constants === undefined || value === undefined || value === null) return true;
    const texts = [value].flat().map((part) => (isNumber(part) ? numberText(part) : String(part)));
    return asSet(texts) === asSet(constants);
  });
}

/** Providers reorder lists that are sets, and change the case of names such as `TCP`. */
function asSet(texts: readonly string[]): string {
  return JSON.stringify([...new Set(texts.map((text) => text.toLowerCase()))].sort());
}
