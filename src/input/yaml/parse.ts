import type { Json, Path } from "../../model/value.js";
import { tryJson } from "../json/parse.js";
import { MAX_DOCUMENTS, TOO_MANY_DOCUMENTS } from "../limits.js";
import { type Parsed, Source } from "../source.js";
import { type AliasBudget, aliasBudget } from "./compose.js";
import { readCommonYaml } from "./fast.js";
import { readAnyYaml } from "./full.js";
import { Offsets } from "./offsets.js";
import { type Span, splitDocuments } from "./split.js";

const LONGEST_NOTED = 64 * 1024;

/** YAML as Kubernetes reads it. Several documents make an array. */
export function parseYaml(source: Source): Parsed {
  const json = /^\s*[{[]/.test(source.text) ? tryJson(source) : undefined;
  if (json !== undefined) return json;

  const text = source.text.includes("\r") ? source.text.replaceAll("\r", "\n") : source.text;
  const spans = splitDocuments(text);
  if (spans.length > MAX_DOCUMENTS) throw source.error(TOO_MANY_DOCUMENTS);
  const budget = aliasBudget();
  // Noting the offsets costs far less than reading again, but it takes memory, so a long stream goes without.
  const noted = source.willLocate && text.length < LONGEST_NOTED ? spans.map(() => new Offsets()) : [];
  const values = spans.map((span, i) => readDocument(source, text, span, budget, noted[i]));
  const located = noted.map((offsets, i) => locator(offsets, values[i] as Json, spans[i] as Span));

  function offsetIn(index: number, path: Path): number {
    const span = spans[index];
    if (span === undefined) return 0;
    located[index] ??= locatorByReading(new Source(source.file, text), span);
    return located[index](path);
  }

  return {
    value: values.length === 1 ? (values[0] as Json) : values,
    blank: spans.every((span) => span.blank),
    offsetOf: (path) => (values.length === 1 ? offsetIn(0, path) : offsetIn(path[0] as number, path.slice(1))),
  };
}

function readDocument(source: Source, text: string, span: Span, budget: AliasBudget, offsets?: Offsets): Json {
  const document = text.slice(span.start, span.end);
  const common = readCommonYaml(document, offsets);
  return common !== undefined ? common : readAnyYaml(document, { source, start: span.start, budget, offsets });
}

/** Reads one document again, this time noting where its parts are. */
function locatorByReading(source: Source, span: Span): (path: Path) => number {
  const offsets = new Offsets();
  return locator(offsets, readDocument(source, source.text, span, aliasBudget(), offsets), span);
}

function locator(offsets: Offsets, value: Json, span: Span): (path: Path) => number {
  return (path) => span.start + offsets.find(value, path);
}
