import { MAX_NESTING } from "../limits.js";
import { type Token, tokenize } from "./tokens.js";

/** A block, an attribute, or a member of an attribute's object. */
export interface Item {
  name: string;
  offset: number;
  /** Only a block has labels. */
  labels?: string[];
  /** A block's body, or the members of an attribute that is written as one object. */
  items: Item[];
  /** An attribute that is written as one plain string. */
  literal?: string | undefined;
  /** The texts of an attribute that is written as a plain string, number or boolean, or as a list of them. */
  constants?: string[] | undefined;
}

/** Where the blocks and attributes of HCL are. It judges no syntax, and leaves out what it does not understand. */
export function outline(text: string): Item[] {
  const tokens = tokenize(text);
  const closers = matchBrackets(tokens);
  const textAt = (index: number): string | undefined => tokens[index]?.text;

  /** `separators` end an item: in an object, a comma does too. */
  function itemsBetween(first: number, last: number, separators: string, depth: number): Item[] {
    const items: Item[] = [];
    for (let start = first; start < last && depth < MAX_NESTING; ) {
      let end = start;
      while (end < last && !separators.includes(textAt(end) as string)) end = (closers.get(end) ?? end) + 1;
      const item = end - start >= 3 ? itemAt(start, end, depth) : undefined;
      if (item !== undefined) items.push(item);
      start = end + 1;
    }
    return items;
  }

  function itemAt(start: number, end: number, depth: number): Item | undefined {
    const { text: written, offset } = tokens[start] as Token;
    const name = nameOf(written);
    if (name === undefined) return undefined;
    if (textAt(start + 1) === "=" || textAt(start + 1) === ":") {
      const value = textAt(start + 2) as string;
      const isObject = value === "{" && closers.get(start + 2) === end - 1;
      const items = isObject ? itemsBetween(start + 3, end - 1, "\n,", depth + 1) : [];
      const literal = end === start + 3 && value[0] === '"' ? nameOf(value) : undefined;
      return {
        name,
        offset,
        items,
        literal,
        constants: isObject ? undefined : constantsOf(tokens.slice(start + 2, end)),
      };
    }
    const labels: string[] = [];
    let brace = start + 1;
    for (; brace < end && textAt(brace) !== "{"; brace++) {
      const label = nameOf(textAt(brace) as string);
      if (label === undefined) return undefined;
      labels.push(label);
    }
    if (closers.get(brace) !== end - 1) return undefined;
    return { name, offset, labels, items: itemsBetween(brace + 1, end - 1, "\n", depth + 1) };
  }

  return itemsBetween(0, tokens.length, "\n", 0);
}

/** Maps each opening bracket to its closing one. A bracket that is never closed runs to the last token. */
function matchBrackets(tokens: readonly Token[]): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  tokens.forEach(({ text }, index) => {
    if ("{[(".includes(text)) open.push(index);
    else if ("}])".includes(text) && open.length > 0) closers.set(open.pop() as number, index);
  });
  for (const index of open) closers.set(index, tokens.length - 1);
  return closers;
}

function constantsOf(tokens: readonly Token[]): string[] | undefined {
  const isList = tokens[0]?.text === "[" && tokens.at(-1)?.text === "]";
  const parts = isList ? tokens.slice(1, -1).filter(({ text }) => text !== "," && text !== "\n") : tokens;
  const texts = parts.map(({ text }) => (/^(?:"|-?\d+$|true$|false$)/.test(text) ? nameOf(text) : undefined));
  return (isList || texts.length === 1) && texts.every((text) => text !== undefined) ? texts : undefined;
}

/** A bare name, or a string with no escape and no template in it. */
function nameOf(written: string): string | undefined {
  if (written[0] !== '"') return /^[\p{ID_Continue}-]/u.test(written) ? written : undefined;
  return /\\|[$%]\{/.test(written) ? undefined : written.slice(1, -1);
}
