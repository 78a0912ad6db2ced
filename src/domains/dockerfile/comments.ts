import { holdsContent } from "../../input/yaml/block.js";
import type { Document, InputFile } from "../../model/document.js";
import { type Json, type JsonObject, valueAt } from "../../model/value.js";
import { DETACHED, lineAfter, MARKER, type WaiverComment, wordsOfWaiver } from "../waiver-comment.js";

const COMMENTED_OUT =
  /^\s*#+\s*(?:ADD|ARG|CMD|COPY|ENTRYPOINT|ENV|EXPOSE|FROM|HEALTHCHECK|LABEL|ONBUILD|RUN|SHELL|STOPSIGNAL|USER|VOLUME|WORKDIR)\s/;

/** A comment has a line to itself. It covers the instruction that it is above or inside, and for `FROM` the stage. */
export function dockerfileComments({ path, documents, text }: InputFile): WaiverComment[] {
  if (!text().includes(MARKER)) return [];
  const lines = text().split("\n");
  const instructions = instructionsOf(documents[0] as Document);
  let above = -1;
  return lines.flatMap((written, index) => {
    const line = index + 1;
    const words = wordsOfWaiver(written.trimStart());
    if (words === undefined) return [];
    while ((instructions[above + 1]?.first ?? line) < line) above++;
    if (instructions[above]?.heredocs.some(([first, last]) => first <= line && line <= last)) return [];
    const comment = { file: path, shared: false, line, words };
    const next = lineAfter(lines, line, holdsContent);
    const own = instructions[above + 1]?.first === next || next > lines.length ? above + 1 : above;
    if (own > above && lines.slice(line, next - 1).some((between) => COMMENTED_OUT.test(between)))
      return [{ ...comment, ...DETACHED }];
    const { first = next, from } = instructions[own] ?? {};
    let end = own + 1;
    while (from && instructions[end]?.from === false) end++;
    return [{ ...comment, first, last: (instructions[end]?.first ?? lines.length + 1) - 1 }];
  });
}

function instructionsOf({ value, locate }: Document): { first: number; from: boolean; heredocs: [number, number][] }[] {
  return (value as JsonObject[]).flatMap(({ Cmd, Heredocs }, i) => {
    if (Cmd === "comment") return [];
    const heredocs = ((Heredocs ?? []) as Json[]).map((heredoc, j): [number, number] => {
      const first = locate([i, "Heredocs", j, "Content"])?.line ?? 0;
      return [first, first + String(valueAt(heredoc, ["Content"])).split("\n").length - 1];
    });
    return [{ first: locate([i])?.line ?? 0, from: Cmd === "from", heredocs }];
  });
}
