import type { Position } from "../../model/document.js";
import type { Path } from "../../model/value.js";

/** A key or a list item that is written in a template, or a whole document of it. */
export interface TemplateNode extends Position {
  /** Undefined for a list item and for a document. */
  key?: string | undefined;
  /** What follows on its line. */
  text: string;
  children: TemplateNode[];
  /** The paths under `.Values` that the actions just before it, and those within it, mention. */
  references: Path[];
}

const KEY = /^(?:"([^"]*)"|'([^']*)'|((?:\{\{.*?\}\}|[^\s"'#{[])(?:\{\{.*?\}\}|[^{:]|:(?=\S))*)):(?:\s+|$)/;
const ACTION = /\{\{.*?\}\}/;
/** Matching a longer line against KEY could take long, and people write no such keys. */
const LONGEST_KEY = 120;

/** The documents of a template, going by indentation. Every branch of a condition is there, and a loop's body once. */
export function outlineTemplate(text: string): TemplateNode[] {
  const documents: TemplateNode[] = [];
  let open: TemplateNode[] = [];
  let pending: Path[] = [];

  function add(node: Omit<TemplateNode, "children" | "references">): void {
    if (open.length === 0) {
      open = [{ ...node, key: undefined, children: [], references: pending }];
      documents.push(open[0] as TemplateNode);
    }
    // A key's list may be indented as little as the key itself.
    const holds = ({ column, key }: TemplateNode): boolean =>
      column < node.column || (column === node.column && key !== undefined && node.key === undefined);
    while (open.length > 1 && !holds(open.at(-1) as TemplateNode)) open.pop();
    const added = { ...node, children: [], references: [...pending] };
    open.at(-1)?.children.push(added);
    open.push(added);
    pending = [];
  }

  for (const [index, written] of text.split("\n").entries()) {
    if (/^---/.test(written)) open = [];
    if (/^(---|\s*(#|$))/.test(written)) continue;
    const line = index + 1;
    let start = written.search(/\S/);
    const dash = /^-(\s+|$)/.exec(written.slice(start))?.[0];
    if (dash) add({ line, column: start + 1, text: written.slice(start + dash.length) });
    start += dash?.length ?? 0;
    const key = KEY.exec(written.slice(start, start + LONGEST_KEY));
    if (key) {
      add({ line, column: start + 1, key: key[1] ?? key[2] ?? key[3], text: written.slice(start + key[0].length) });
    } else {
      const references = valuesMentionedIn(written);
      for (const node of open) node.references.push(...references);
      pending = [...pending, ...references];
    }
  }
  return documents;
}

export function valuesMentionedIn(text: string): Path[] {
  return [...text.matchAll(/\.Values\.([\w.]*\w)/g)].map(([, dotted = ""]) => dotted.split("."));
}

/** How much of a text is written out, and not left to actions. */
export function literalLength(text: string): number {
  return text.split(ACTION).join("").trim().length;
}

export function hasAction(text: string): boolean {
  return ACTION.test(text);
}

/** Whether the scalar that is written as `text` can render as `value`. An action can give anything. */
export function canRenderAs(text: string, value: string): boolean {
  const [first = "", ...others] = text
    .replace(/\s+#[^}]*$/, "")
    .trim()
    .replace(/^(["'])(.*)\1$/, "$2")
    .split(ACTION);
  const last = others.pop();
  if (last === undefined) return first === value;
  // Text between actions may stand in a branch that was not taken.
  const between = /\{\{-?\s*(if|with|range)\b/.test(text) ? [] : others;
  return (
    value.startsWith(first.trimEnd()) &&
    value.endsWith(last.trimStart()) &&
    between.every((part) => value.includes(part.trim()))
  );
}
