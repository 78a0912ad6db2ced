/** Control characters other than tab and line ends, and the marks that reorder or break a line unseen. */
const unprintable = /(?![\t\n]|\r\n)[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** GitHub, Azure Pipelines and TeamCity obey these anywhere in a line of a job's log. */
export const loggingCommand = /##(?=(?:vso|teamcity)?\[)/gi;

/** GitHub obeys a line that starts with `::`, whatever white space comes first. */
const workflowCommand = /^([^\S\r\n]*)::/gm;

/** Makes text safe to print on a terminal or in a CI log. Line breaks and tabs are kept. */
export function terminalText(text: string): string {
  return withoutControls(text).replace(loggingCommand, "##\\").replace(workflowCommand, "$1\\::");
}

/** As `terminalText`, with line breaks written as `\n`. */
export function terminalLine(text: string): string {
  return terminalText(oneLine(text));
}

export function withoutControls(text: string): string {
  return text.replace(unprintable, (character) => (character === "\r" ? "\\r" : unicodeEscape(character)));
}

export function oneLine(text: string): string {
  return text.replaceAll("\r", "\\r").replaceAll("\n", "\\n");
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
