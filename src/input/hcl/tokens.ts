export interface Token {
  /** A name, a mark, a newline, or a string or heredoc with its quotes. */
  text: string;
  offset: number;
}

const GAP = /[ \t\r]+|(?:#|\/\/)[^\n]*/y;
const NAME = /[\p{ID_Continue}-]+/uy;
const HEREDOC = /<<-?([\p{ID_Continue}-]+)\n/uy;

/** Enough of HCL's tokens to see its structure. Stops early at a string, comment or heredoc that never ends. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length; ) {
    const gapEnd = endOfGap(text, offset);
    const end = gapEnd ?? endOfToken(text, offset);
    if (end > text.length) break;
    if (gapEnd === undefined) tokens.push({ text: text.slice(offset, end), offset });
    offset = end;
  }
  return tokens;
}

function endOfMatch(pattern: RegExp, text: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function endOfGap(text: string, offset: number): number | undefined {
  if (!text.startsWith("/*", offset)) return endOfMatch(GAP, text, offset);
  const close = text.indexOf("*/", offset + 2);
  return close < 0 ? Number.POSITIVE_INFINITY : close + 2;
}

function endOfToken(text: string, offset: number): number {
  if (text[offset] === '"') return endOfString(text, offset);
  return endOfHeredoc(text, offset) ?? endOfMatch(NAME, text, offset) ?? offset + 1;
}

function endOfHeredoc(text: string, offset: number): number | undefined {
  HEREDOC.lastIndex = offset;
  const name = text[offset] === "<" ? HEREDOC.exec(text)?.[1] : undefined;
  if (name === undefined) return undefined;
  for (let line = HEREDOC.lastIndex; line < text.length; ) {
    const newline = text.indexOf("\n", line);
    const end = newline < 0 ? text.length : newline;
    if (text.slice(line, end).trim() === name) return end;
    line = end + 1;
  }
  return Number.POSITIVE_INFINITY;
}

/** A string's end is found by tracking nesting, because a `${ }` inside it may hold more strings. */
function endOfString(text: string, offset: number): number {
  const open = ['"'];
  for (let at = offset + 1; at < text.length; at++) {
    const character = text.charAt(at);
    if (open.at(-1) === "{") {
      const skipped = endOfGap(text, at) ?? endOfHeredoc(text, at);
      if (skipped !== undefined) at = skipped - 1;
      else if (character === '"' || character === "{") open.push(character);
      else if (character === "}") open.pop();
    } else if (character === "\\") at++;
    else if (character === "$" || character === "%") {
      if (text.startsWith(`${character}{`, at + 1)) at += 2;
      else if (text[at + 1] === "{") open.push(text.charAt(++at));
    } else if (character === '"') {
      open.pop();
      if (open.length === 0) return at + 1;
    }
  }
  return Number.POSITIVE_INFINITY;
}
