import { type Token, tokenize } from "../../input/hcl/tokens.js";
import { Source } from "../../input/source.js";
import type { Document } from "../../model/document.js";
import type { SourceFolder } from "../domain.js";
import { DETACHED, MARKER, type WaiverComment, wordsOfWaiver } from "../waiver-comment.js";
import { addressesOf } from "./resources.js";
import { terraformSourceOf } from "./source.js";

const COMMENTED_OUT = /^[ \t]*(?:#+|\/\/|\/\*|\*)?[ \t]*[\w-]+(?:(?:[ \t]+"[^"\n]*")*[ \t]*\{|[ \t]+=[ \t]|=["\d[{])/m;

interface HclComment extends WaiverComment {
  /** The line that opens the top-level block in which the covered lines lie. */
  blockLine: number;
}

/** Comments lie between tokens. One covers the block or attribute that starts on its line, or else the next one. */
export function hclComments(file: string, text: string): HclComment[] {
  if (!text.includes(MARKER)) return [];
  const source = new Source("", text);
  const tokens = tokenize(`${text}\n`);
  const offsetAt = (index: number): number => tokens[index]?.offset ?? text.length;
  const lineAt = (index: number): number => source.positionAt(offsetAt(index)).line;
  const comments: HclComment[] = [];
  let [gapStart, lineStart, blockStart, depth] = [0, 0, 0, 0];
  for (const [i, token] of tokens.entries()) {
    const gap = text.slice(gapStart, token.offset);
    gapStart = token.offset + token.text.length;
    if (depth === 0 && i === lineStart) blockStart = i;
    depth += depthChange(token);
    if (token.text !== "\n") continue;
    const comment = gap.includes(MARKER) ? gap.replace(/^(?:\s|\/\*.*?\*\/)*/s, "") : "";
    const words = wordsOfWaiver(comment);
    let start = lineStart;
    lineStart = i + 1;
    if (words === undefined) continue;
    while (tokens[start]?.text === "\n") start++;
    const isDetached = start > i && COMMENTED_OUT.test(text.slice(token.offset, offsetAt(start)));
    comments.push({
      file,
      shared: true,
      line: lineAt(i),
      words,
      blockLine: lineAt(start > i && depth === 0 ? start : blockStart),
      ...(isDetached ? DETACHED : { first: lineAt(start), last: lineAt(statementEnd(tokens, start)) }),
    });
  }
  return comments;
}

function depthChange({ text }: Token): number {
  return "{[(".includes(text) ? 1 : "}])".includes(text) ? -1 : 0;
}

function statementEnd(tokens: readonly Token[], start: number): number {
  let [at, depth] = [start, 0];
  for (; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    depth += depthChange(token);
    if (token.text === "\n" && depth <= 0) break;
  }
  return at;
}

/** The comments in the files of a plan's resources and module calls. A plan with no findings needs only its root module's. */
export function commentsOfPlan(plan: Document, folder: SourceFolder, hasFindings: boolean): WaiverComment[] {
  const source = terraformSourceOf(plan, folder);
  if (!source.exists) return [];
  const files = new Map<string, { text: string; rootBlocks: Set<number> }>();
  let previous: string | undefined;
  for (const address of addressesOf(plan) ?? []) {
    const block = address.replace(/\[\d+\]$/, "");
    const found = block === previous ? [] : source.blocksAround(plan, address, hasFindings);
    previous = block;
    for (const [depth, { file: name, text, line }] of found.entries()) {
      const file = files.get(name) ?? { text, rootBlocks: new Set() };
      files.set(name, file);
      if (depth === 0) file.rootBlocks.add(line);
    }
  }
  for (const { file, text } of hasFindings ? source.providerBlocks(plan) : [])
    if (!files.has(file)) files.set(file, { text, rootBlocks: new Set() });
  return [...files].flatMap(([file, { text, rootBlocks }]) =>
    hclComments(file, text).map(({ blockLine, ...comment }) => ({ ...comment, shared: !rootBlocks.has(blockLine) })),
  );
}
