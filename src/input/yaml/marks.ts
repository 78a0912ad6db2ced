import type { Path } from "../../model/value.js";
import { stringEnd } from "../json/scan.js";

/** Past this many members, a collection gets an index. */
const MOST_SEARCHED = 64;
/** The words of a mark. */
export const [TEXT_OFFSET, JSON_OFFSET, NEXT_MARK, MARK_SIZE] = [0, 1, 2, 3];

/**
 * Finds the offset of a path, or of its nearest ancestor, by the marks that to-json/members.ts leaves for each member.
 * `json` has a character for each byte of UTF-8, since the marks count bytes.
 */
export function markLocator(json: string, marks: Int32Array, root: number): (path: Path) => number {
  const field = (mark: number, name: number): number => marks[mark * MARK_SIZE + name] as number;
  let indexes: Map<number, Map<string | number, number>> | undefined;

  /** `label` is an item's index, or a key as it stands in the JSON. */
  function memberOf(first: number, end: number, label: string | number): number | undefined {
    let mark = first;
    for (let i = 0; mark < end && i < MOST_SEARCHED; i++, mark = field(mark, NEXT_MARK))
      if (typeof label === "number" ? i === label : json.startsWith(label, field(mark, JSON_OFFSET))) return mark;
    return mark < end ? indexOf(first, end, typeof label === "string").get(label) : undefined;
  }

  function indexOf(first: number, end: number, hasKeys: boolean): Map<string | number, number> {
    indexes ??= new Map();
    const index = indexes.get(first) ?? new Map<string | number, number>();
    for (let mark = index.size > 0 ? end : first; mark < end; mark = field(mark, NEXT_MARK)) {
      const start = field(mark, JSON_OFFSET);
      index.set(hasKeys ? json.slice(start, stringEnd(json, start)) : index.size, mark);
    }
    indexes.set(first, index);
    return index;
  }

  return (path) => {
    let [first, end, found] = [0, marks.length / MARK_SIZE, root];
    for (const step of path) {
      const isMapping = first < end && json[field(first, JSON_OFFSET) - 1] === "{";
      if (isMapping !== (typeof step === "string")) break;
      const mark = memberOf(first, end, typeof step === "string" ? asBytes(JSON.stringify(step)) : step);
      if (mark === undefined) break;
      first = mark + 1;
      end = field(mark, NEXT_MARK);
      found = field(mark, TEXT_OFFSET);
    }
    return found;
  };
}

function asBytes(text: string): string {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 127) return Buffer.from(text).toString("latin1");
  return text;
}
