import { type Json, valueAt } from "../../model/value.js";
import { callGoParser, parseInGo } from "../go-parser.js";
import { Source } from "../source.js";
import type { Reading } from "./compose.js";
import type { Offsets } from "./offsets.js";

interface Outline {
  key: string;
  line: number;
  column: number;
  children?: Outline[];
}

/** Line breaks to Kubernetes, but not to editors. */
export const OLD_LINE_BREAK = /[\x85\u2028\u2029]/;

/** Reads one document with Kubernetes' own parser, which is exact but slow to start. */
export function readAsKubernetes(document: string, { source, offsets }: Reading): Json {
  const value = parseInGo("yaml", "YAML", source, document);
  if (offsets === undefined) return value;
  const reply = callGoParser<Outline>("yaml-outline", source, document);
  if (reply.problems) return value;
  const lines = new Source(source.file, document.replace(new RegExp(OLD_LINE_BREAK, "g"), "\n"));
  const offsetOf = ({ line, column }: Outline): number => lines.offsetOfLine(line) + column - 1;
  offsets.root = offsetOf(reply.result);
  record(value, reply.result, offsets, offsetOf);
  return value;
}

function record(value: Json, outline: Outline, offsets: Offsets, offsetOf: (outline: Outline) => number): void {
  for (const [index, child] of (outline.children ?? []).entries()) {
    const step = Array.isArray(value) ? index : child.key;
    const member = valueAt(value, [step]);
    if (member === undefined) continue;
    offsets.set(value, step, offsetOf(child));
    record(member, child, offsets, offsetOf);
  }
}
