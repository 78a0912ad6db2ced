import { type Token, tokenize } from "../../input/hcl/tokens.js";
import { Source } from "../../input/source.js";
import type { Document } from "../../model/document.js";
import type { SourceFolder } from "../domain.js";
import { MARKER, type WaiverComment, wordsOfWaiver } from "../waiver-comment.js";
import { addressesOf } from "./resources.js";
import { terraformSourceOf } from "./source.js";

/** Comments lie between tokens. One covers the block or attribute that starts on its line, or else the next one. */
export function hclComments(file: string, text: string): WaiverComment[] {
  if (!text.includes(MARKER)) return [];
  const source = new Source("", text);
  const lineAt = (offset: number): number => source.positionAt(offset).line;
  const tokens = tokenize(`${text}\n`);
  const comments: WaiverComment[] = [];
  let [gapStart, lineStart] = [0, 0];
  for (const [i, token] of tokens.entries()) {
    const gap = text.slice(gapStart, token.offset);
    gapStart = token.offset + token.text.length;
    if (token.text !== "\n") continue;
    const comment = gap.includes(MARKER) ? gap.replace(/^(?:\s|\/\*.*?\*\/)*/s, "") : "";
    const words = wordsOfWaiver(comment);
    let start = lineStart;
    lineStart = i + 1;
    if (words === undefined) continue;
    while (tokens[start]?.text === "\n") start++;
    const [first, last] = [start, statementEnd(tokens, start)].map((at) => lineAt(tokens[at]?.offset ?? text.length));
    comments.push({
      file,
      shared: true,
      line: lineAt(token.offset),
      words,
      first: first as number,
      last: last as number,
    });
  }
  return comments;
}

function statementEnd(tokens: readonly Token[], start: number): number {
  let [at, depth] = [start, 0];
  for (; at < tokens.length; at++) {
    const { text } = tokens[at] as Token;
    if ("{[(".includes(text)) depth++;
    else if ("}])".includes(text)) depth--;
    else if (text === "\n" && depth <= 0) break;
  }
  return at;
}

/** The comments in the .tf files of a plan's resources. A plan with no findings needs only its root module's. */
export function commentsOfPlan(plan: Document, folder: SourceFolder, hasFindings: boolean): WaiverComment[] {
  const source = terraformSourceOf(plan, folder);
  if (!source.exists) return [];
  const files = new Map<string, { text: string; rootBlocks: number[] }>();
  let previous: string | undefined;
  for (const address of addressesOf(plan) ?? []) {
    const [inRoot, block] = [!address.startsWith("module."), address.replace(/\[\d+\]$/, "")];
    const found = block !== previous && (inRoot || hasFindings) ? source.locate(plan, address) : undefined;
    previous = block;
    if (found === undefined) continue;
    const file = files.get(found.file) ?? { text: found.text, rootBlocks: [] };
    files.set(found.file, file);
    if (inRoot) file.rootBlocks.push(found.blockLine);
  }
  return [...files].flatMap(([file, { text, rootBlocks }]) =>
    hclComments(file, text).map((comment) => ({
      ...comment,
      shared: !rootBlocks.includes(blockLineAt(text, comment.first)),
    })),
  );
}

/** The line that opens the top-level block around a line, going by `terraform fmt`'s layout. */
function blockLineAt(text: string, line: number): number {
  return text.split("\n", line).findLastIndex((written) => /^\w/.test(written)) + 1;
}
