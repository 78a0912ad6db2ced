import { compareStrings } from "../model/order.js";
import { renderJson } from "../model/render.js";
import type { Value } from "../model/value.js";
import type { QuerySolution } from "../policy/query.js";
import { displayWidth, padEnd, widest } from "../report/width.js";

export const evalFormats = {
  json,
  pretty,
  raw: (solutions) => solutions.map((each) => `${valuesOf(each).map(rawText).join(" ")}\n`).join(""),
  values: (solutions) => solutions.map((each) => `${indented(valuesOf(each))}\n`).join(""),
  bindings: (solutions) => solutions.map(({ bindings }) => `${indented(bindings)}\n`).join(""),
} satisfies Record<string, (solutions: readonly QuerySolution[]) => string>;

export type EvalFormat = keyof typeof evalFormats;

function valuesOf({ expressions }: QuerySolution): Value[] {
  return expressions.map(({ value }) => value);
}

function compact(value: Value): string {
  return renderJson(value, "", { escapeHtml: true });
}

function indented(value: Value): string {
  return renderJson(value, "  ", { escapeHtml: true });
}

function rawText(value: Value): string {
  return typeof value === "string" ? value : compact(value);
}

/** Built as text, because OPA sorts the keys of values but not those of its own records. */
function json(solutions: readonly QuerySolution[]): string {
  const block = (open: string, parts: string[], close: string): string =>
    parts.length === 0 ? open + close : `${open}\n  ${parts.join(",\n").replaceAll("\n", "\n  ")}\n${close}`;
  const record = (fields: Record<string, string | false>): string =>
    block(
      "{",
      Object.entries(fields).flatMap(([key, text]) => (text ? [`"${key}": ${text}`] : [])),
      "}",
    );
  const results = solutions.map(({ expressions, bindings }) => {
    const described = expressions.map(({ value, text, row, col }) =>
      record({ value: indented(value), text: compact(text), location: record({ row: `${row}`, col: `${col}` }) }),
    );
    return record({
      expressions: block("[", described, "]"),
      bindings: Object.keys(bindings).length > 0 && indented(bindings),
    });
  });
  return `${record({ result: results.length > 0 && block("[", results, "]") })}\n`;
}

function pretty(solutions: readonly QuerySolution[]): string {
  const [first, second] = solutions;
  if (!first) return "undefined\n";
  const variables = Object.keys(first.bindings).sort(compareStrings);
  const values = valuesOf(first);
  const isSingle = values.length === 1 || values.every((value) => typeof value === "boolean");
  if (!second && variables.length === 0 && isSingle) return `${indented(values[0] ?? true)}\n`;

  const isShown = (_: unknown, i: number): boolean => variables.length === 0 || typeof values[i] !== "boolean";
  return table(
    [...first.expressions.filter(isShown).map(({ text }) => text), ...variables],
    solutions.map((each) =>
      [...valuesOf(each).filter(isShown), ...variables.map((name) => each.bindings[name] as Value)].map(compact),
    ),
  );
}

function table(titles: readonly string[], rows: readonly string[][]): string {
  const headings = titles.map((title) => title.split("\n"));
  const widths = headings.map((lines, i) => Math.max(widest(lines), widest(rows.map((row) => row[i] as string))));
  const rule = (left: string, joint: string, right: string): string =>
    `${left}${widths.map((width) => "─".repeat(width + 2)).join(joint)}${right}\n`;
  const line = (cells: readonly string[]): string =>
    `│ ${cells.map((cell, i) => padEnd(cell, widths[i] as number)).join(" │ ")} │\n`;
  const centred = (text: string, i: number): string =>
    " ".repeat(((widths[i] as number) - displayWidth(text)) >> 1) + text;
  const height = Math.max(...headings.map((lines) => lines.length));
  const heading = Array.from({ length: height }, (_, row) =>
    line(headings.map((lines, i) => centred(lines[row] ?? "", i))),
  );
  return [rule("┌", "┬", "┐"), ...heading, rule("├", "┼", "┤"), ...rows.map(line), rule("└", "┴", "┘")].join("");
}
