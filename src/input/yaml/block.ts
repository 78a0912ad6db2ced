/** A line that holds only a template's control action, such as `{{ if }}`, counts as blank. No line of YAML starts that way. */
const NO_CONTENT = /^\s*(?:#|$|\{\{-?\s*(?:(?:if|else|end|range|with)\b|\/\*|\$\w+ *:?=))/;

export function holdsContent(line: string | undefined): boolean {
  return line !== undefined && !NO_CONTENT.test(line);
}

/**
 * The last line of the key or list item that starts on line `first`. Lines count from 1.
 * A key's list may be indented as little as the key itself.
 */
export function yamlBlockEnd(lines: readonly string[], first: number): number {
  const opening = lines[first - 1] ?? "";
  const indent = opening.search(/\S/);
  const isItem = (line: string): boolean => /^\s*-(?:\s|$)/.test(line);
  let last = first;
  for (let number = first + 1; number <= lines.length; number++) {
    const line = lines[number - 1] as string;
    const column = line.search(/\S/);
    if (column > indent || (column === indent && isItem(line) && !isItem(opening))) last = number;
    else if (holdsContent(line)) break;
  }
  return last;
}
