import type * as JsYaml from "js-yaml";

function isBlock({ SCALAR_STYLE }: typeof JsYaml, { style }: JsYaml.ScalarEvent): boolean {
  return style === SCALAR_STYLE.LITERAL_BLOCK || style === SCALAR_STYLE.FOLDED_BLOCK;
}

/** js-yaml gives a block scalar a final newline even when the file ends without one. */
export function scalarText(yaml: typeof JsYaml, text: string, event: JsYaml.ScalarEvent): string {
  const written = yaml.getScalarValue(text, event);
  if (!isBlock(yaml, event) || event.valueEnd < text.length || !written.endsWith("\n")) return written;
  const lastLine = text.slice(text.lastIndexOf("\n") + 1);
  const kept = event.chomping === yaml.CHOMPING_MODE.KEEP || lastLine.length > event.indent;
  return lastLine !== "" && kept ? written.slice(0, -1) : written;
}

/** The offset of a scalar's quote or block header; an event has that of its content. */
export function scalarStart(yaml: typeof JsYaml, text: string, event: JsYaml.ScalarEvent): number {
  const { style, valueStart } = event;
  if (!isBlock(yaml, event)) return style === yaml.SCALAR_STYLE.PLAIN ? valueStart : valueStart - 1;
  const headerLine = text.lastIndexOf("\n", valueStart - 2) + 1;
  return headerLine + Math.max(text.slice(headerLine, valueStart).search(/[|>]/), 0);
}
