import type { Json, Path } from "../../model/value.js";
import { tryJson } from "../json/parse.js";
import { MAX_DOCUMENTS, TOO_MANY_DOCUMENTS } from "../limits.js";
import { type Parsed, Source } from "../source.js";
import { type AliasBudget, aliasBudget } from "./compose.js";
import { commonYamlLocator, readCommonYaml } from "./fast.js";
import { readAnyYaml } from "./full.js";
import { Offsets } from "./offsets.js";
import { type Span, splitDocuments } from "./split.js";

/** YAML as Kubernetes reads it. Several documents make an array. */
export function parseYaml(source: Source): Parsed {
  const json = /^\s*[{[]/.test(source.text) ? tryJson(source) : undefined;
  if (json !== undefined) return json;

  const text = source.text.includes("\r") ? source.text.replaceAll("\r", "\n") : source.text;
  const spans = splitDocuments(text);
  if (spans.length > MAX_DOCUMENTS) throw source.error(TOO_MANY_DOCUMENTS);
  const budget = aliasBudget();
  const values = spans.map((span) => readDocument(source, text, span, budget));
  const located: ((path: Path) => number)[] = [];

  function offsetIn(index: number, path: Path): number {
    const span = spans[index];
    if (span === undefined) return 0;
    located[index] ??= locatorOf(new Source(source.file, text), span);
    return located[index](path);
  }

  return {
    value: values.length === 1 ? (values[0] as Json) : values,
    blank: spans.every((span) => span.blank),
    offsetOf: (path) => (values.length === 1 ? offsetIn(0, path) : offsetIn(path[0] as number, path.slice(1))),
  };
}

function readDocument(source: Source, text: string, { start, end }: Span, budget: AliasBudget): Json {
  const document = text.slice(start, end);
  const common = readCommonYaml(document);
  return common !== undefined ? common : readAnyYaml(document, { source, start, budget });
}

/** Reads one document again, this time noting where its parts are. */
function locatorOf(source: Source, { start, end }: Span): (path: Path) => number {
  const document = source.text.slice(start, end);
  const common = commonYamlLocator(document);
  if (common) return (path) => start + common(path);
  const offsets = new Offsets();
  const value = readAnyYaml(document, { source, start, budget: aliasBudget(), offsets });
  return (path) => start + offsets.find(value, path);
}
