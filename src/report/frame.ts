import { inertText } from "../model/escape.js";
import type { Finding } from "../model/finding.js";
import type { FormatOptions } from "./options.js";
import type { Paint, Style } from "./paint.js";
import { displayWidth } from "./width.js";

interface FrameOptions {
  /** The columns that the frame may take. */
  width: number;
  paint: Paint;
  style: Style;
}

/** Draws the lines around a place. A frame costs only what it shows, however long the file's lines are. */
type Framer = (line: number, column: number | undefined, options: FrameOptions) => string[];

/** Gives a finding's frame, or no lines when it has none. An exception's source may not have been masked, so it has none. */
export type FindingFramer = (finding: Finding, options: FrameOptions) => string[];

export function framersOf({ sourceText }: FormatOptions): FindingFramer {
  const framers = new Map<string, Framer>();
  return ({ level, location: { file, line, column } }, options) => {
    if (line === undefined || level === "exception" || level === "skipped") return [];
    const framer = framers.get(file) ?? framerOf(sourceText?.(file) ?? "");
    framers.set(file, framer);
    return framer(line, column, options);
  };
}

function framerOf(text: string): Framer {
  const starts = [0];
  const lineAt = (number: number): string | undefined => {
    while (starts.length <= number && (starts.at(-1) as number) < text.length) {
      const end = text.indexOf("\n", starts.at(-1));
      starts.push(end < 0 ? text.length + 1 : end + 1);
    }
    const [start, next] = [starts[number - 1], starts[number]];
    if (start === undefined || next === undefined) return undefined;
    return text.slice(start, text[next - 2] === "\r" ? next - 2 : next - 1);
  };

  return (line, column, { width, paint, style }) => {
    const target = lineAt(line);
    if (target === undefined) return [];
    const digits = String(line + 1).length;
    const room = Math.max(20, width - digits - 3);
    const at = Math.max(0, column === undefined ? target.slice(0, room).search(/\S/) : column - 1);
    // Scrolls sideways when the place would be at or past the right edge.
    const from = target.length <= room || at < room * 0.7 ? 0 : at - Math.floor(room / 3);
    const gutter = (label: number | ""): string => `${String(label).padStart(digits)} │`;
    const context = (number: number): string[] => {
      const shown = excerpt(lineAt(number) ?? "", from, room);
      return shown.trim() === "" ? [] : [paint(`${gutter(number)} ${shown}`, "dim")];
    };
    const shown = excerpt(target, from, room);
    const lead = at < target.length ? displayWidth((from > 0 ? "…" : "") + visible(target.slice(from, at))) : room;
    const length = Math.min(displayWidth(visible(marked(target, at, room))), room - lead);
    return [
      ...context(line - 1),
      `${paint(gutter(line), "dim")} ${shown}`,
      ...(length > 0 ? [`${paint(gutter(""), "dim")} ${" ".repeat(lead)}${paint("^".repeat(length), style)}`] : []),
      ...context(line + 1),
    ];
  };
}

/** The rest of a line that fits, or else just the member that starts at the place. */
function marked(line: string, at: number, room: number): string {
  const rest = line.slice(at, at + room).trimEnd();
  return line.length <= room || !/^["{[]/.test(rest) ? rest : (/^.[^,}\]]*/.exec(rest)?.[0] ?? rest);
}

/** The part of a line that fits, with `…` where it is cut. */
function excerpt(line: string, from: number, room: number): string {
  if (from >= line.length) return "";
  const text = (from > 0 ? "…" : "") + visible(line.slice(from, from + room));
  if (from + room >= line.length && displayWidth(text) <= room) return text;
  let kept = text.slice(0, room - 1);
  for (let over = displayWidth(kept) - room + 1; over > 0; over = displayWidth(kept) - room + 1) {
    kept = kept.slice(0, -Math.ceil(over / 2));
  }
  return `${kept.toWellFormed()}…`;
}

function visible(text: string): string {
  return inertText(text.toWellFormed()).replaceAll("\t", "  ");
}
