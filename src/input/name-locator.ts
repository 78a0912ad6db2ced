import { isObject, type Json, type Path, valueAt } from "../model/value.js";

/** A stretch of the text, and the part of the value that is written there. */
interface Scope {
  start: number;
  end: number;
  value: Json | undefined;
}

const KEY = /^[ \t]*(?:export[ \t]+)?(?<name>[\w.-]+)[ \t]*[=:]/gm;
const HEADER = /^[ \t]*\[\[?(?<name>[^[\]\n]+)\]/gm;
const XML_NAME = /<(?:[\w.-]+:)?(?<name>[\w.-]+)(?=[\s/>])/g;

/**
 * For parsers that give no positions: finds a key by its name, and only when that leaves no doubt, because the value
 * and the text each have the name once. Otherwise the answer is an ancestor, at worst the start of the file.
 */
export function nameLocator(text: string, root: Json, format: string): (path: Path) => number {
  const indexes = new Map<string, Map<string, number[]>>();

  function written(pattern: RegExp, { start, end }: Scope, name: string): number[] {
    const key = `${start} ${end} ${pattern.source}`;
    const index = indexes.get(key) ?? indexNames(text.slice(start, end), start, pattern);
    indexes.set(key, index);
    return index.get(name) ?? [];
  }

  /** The section under a header such as `[a.b]`, and how many steps of the path the header covers. */
  function section(path: Path, file: Scope): [Scope, number] {
    for (let steps = path.length; steps > 0 && (format === "toml" || format === "ini"); steps--) {
      const value = valueAt(root, path.slice(0, steps));
      const [start, another] = written(HEADER, file, path.slice(0, steps).join("."));
      if (start === undefined || another !== undefined || !isObject(value)) continue;
      HEADER.lastIndex = start + 1;
      const end = HEADER.exec(text)?.index ?? text.length;
      HEADER.lastIndex = 0;
      return [{ start, end, value }, steps];
    }
    return [file, 0];
  }

  return (path) => {
    const [scope, covered] = section(path, { start: 0, end: text.length, value: root });
    for (let steps = path.length; steps > covered; steps--) {
      const name = path[steps - 1];
      if (typeof name !== "string" || valueAt(root, path.slice(0, steps)) === undefined) continue;
      const [offset, another] = written(format === "xml" ? XML_NAME : KEY, scope, name);
      if (offset !== undefined && another === undefined && countKeys(scope.value, name) === 1) return offset;
    }
    return scope.start;
  };
}

function indexNames(text: string, start: number, pattern: RegExp): Map<string, number[]> {
  const index = new Map<string, number[]>();
  for (const match of text.matchAll(pattern)) {
    const name = match.groups?.name as string;
    const offsets = index.get(name) ?? [];
    offsets.push(start + match.index + match[0].search(/\S/));
    index.set(name, offsets);
  }
  return index;
}

function countKeys(value: Json | undefined, name: string): number {
  const children = Array.isArray(value) ? value : isObject(value) ? Object.values(value) : [];
  const own = isObject(value) && Object.hasOwn(value, name) ? 1 : 0;
  return children.reduce<number>((count, child) => count + countKeys(child, name), own);
}
