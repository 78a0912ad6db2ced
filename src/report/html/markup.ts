import { inertText, loggingCommand } from "../../model/escape.js";

/** HTML that is safe to put in a page. Anything else in a template is text, and is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

export function html(template: TemplateStringsArray, ...values: Content[]): Markup {
  let source = template[0] as string;
  for (let i = 0; i < values.length; i++) source += render(values[i]) + template[i + 1];
  return new Markup(source);
}

function render(content: Content): string {
  if (content === false || content === undefined) return "";
  if (content instanceof Markup) return content.source;
  if (typeof content === "number") return String(content);
  if (typeof content !== "string") return content.map(render).join("");
  // References keep the text as it is on the page, while a CI log that shows the source finds no command in it.
  const reference = (character: string): string => `&#${character.charCodeAt(0)};`;
  return inertText(content.replace(/[&<>"'\r\n]/g, reference).replace(loggingCommand, "#&#35;"));
}
