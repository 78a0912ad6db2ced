import type { Path } from "../../model/value.js";
import { skipSpace, stringEnd } from "./scan.js";

interface Member {
  /** This offset is that of the key in an object, and that of the value in an array. */
  offset: number;
  valueOffset: number;
}

/** Containers at least this long remember their end, so that no large part of the text is scanned twice. */
const LONG_CONTAINER = 256;

/** Finds paths in valid JSON. Only the containers that a path passes through are indexed, each once. */
export function jsonLocator(text: string, knownEnds = (): Map<number, number> => new Map()): (path: Path) => number {
  let indexes: Map<number, Map<string | number, Member>> | undefined;
  let ends: Map<number, number> | undefined;

  return (path) => {
    indexes ??= new Map();
    ends ??= knownEnds();
    const start = skipSpace(text, 0);
    let found: Member = { offset: start, valueOffset: start };
    for (const step of path) {
      const members = indexes.get(found.valueOffset) ?? indexMembers(text, found.valueOffset, ends);
      indexes.set(found.valueOffset, members);
      const member = members.get(step);
      if (member === undefined) break;
      found = member;
    }
    return found.offset;
  };
}

function indexMembers(text: string, start: number, ends: Map<number, number>): Map<string | number, Member> {
  const members = new Map<string | number, Member>();
  const isObject = text[start] === "{";
  if (!isObject && text[start] !== "[") return members;
  for (let offset = skipSpace(text, start + 1); text[offset] !== "}" && text[offset] !== "]"; ) {
    const keyEnd = isObject ? stringEnd(text, offset) : offset;
    const valueOffset = isObject ? skipSpace(text, skipSpace(text, keyEnd) + 1) : offset;
    members.set(isObject ? (JSON.parse(text.slice(offset, keyEnd)) as string) : members.size, { offset, valueOffset });
    offset = ends.get(valueOffset) ?? valueOffset;
    offset = separatorAfter(text, offset, ends);
    if (text[offset] === ",") offset = skipSpace(text, offset + 1);
  }
  return members;
}

/** The offset of the comma or closing bracket that ends the member at `start`. */
function separatorAfter(text: string, start: number, ends: Map<number, number>): number {
  const open: number[] = [];
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x22) at = stringEnd(text, at) - 1;
    else if (code === 0x7b || code === 0x5b) open.push(at);
    else if (code === 0x2c && open.length === 0) return at;
    else if (code === 0x7d || code === 0x5d) {
      const opened = open.pop();
      if (opened === undefined) return at;
      if (at - opened >= LONG_CONTAINER) ends.set(opened, at + 1);
    }
  }
  return text.length;
}
