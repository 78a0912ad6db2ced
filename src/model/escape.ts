import { unicodeEscape } from "../model/render.js";

/** Control characters other than tab and line ends, and the marks that reorder or break a line unseen. */
const unprintable = /(?!\r\n)[^\t\n -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;

/** GitHub, Azure Pipelines and TeamCity obey these anywhere in a line of a job's log. */
export const loggingCommand = /##(?=(?:vso|teamcity)?\[)/gi;

/** GitHub obeys a line that starts with `::`, whatever white space comes first. */
const workflowCommand = /^([^\S\r\n]*)::/gm;

/** Makes text safe to print on a terminal or in a CI log. Line breaks and tabs are kept. */
export function terminalText(text: string): string {
  return inertText(text).replace(workflowCommand, "$1\\::");
}

/** As `terminalText`, with line breaks written as `\n`. */
export function terminalLine(text: string): string {
  return terminalText(oneLine(text));
}

/** As `terminalText`, for text that never starts a line of the output. */
export function inertText(text: string): string {
  return text
    .replace(unprintable, (character) => (character === "\r" ? "\\r" : unicodeEscape(character)))
    .replace(loggingCommand, "##\\");
}

/** The address, if a link to it is safe: a policy's `javascript:` link is not. */
export function webAddress(url: string | undefined): string | undefined {
  if (url === undefined || !/^https?:\/\//i.test(url) || !URL.canParse(url)) return undefined;
  const { origin, pathname, search, hash } = new URL(url);
  const strays = /[^\w\-.~!$&*+,;=:@/?%]|%(?![\da-f]{2})/gi;
  const encode = (part: string): string =>
    part.replace(strays, (stray) => `%${stray.charCodeAt(0).toString(16).toUpperCase()}`);
  return origin + encode(pathname + search) + (hash && `#${encode(hash.slice(1))}`);
}

export function oneLine(text: string): string {
  return text.replaceAll("\r", "\\r").replaceAll("\n", "\\n");
}
