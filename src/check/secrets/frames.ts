import { Source } from "../../input/source.js";
import type { Document, InputFile } from "../../model/document.js";
import type { Location } from "../../model/finding.js";
import { isObject, type Json, type JsonObject, type Path } from "../../model/value.js";
import { yamlBlockEnd } from "../yaml-block.js";
import { spansNear } from "./excerpts.js";
import { kubernetesSecrets } from "./find.js";
import { Masker, replaceSpans, type Span } from "./masker.js";

/**
 * A file's text for code frames: secrets are stars, and lines and columns are kept.
 * JSON, which may be a plan of many megabytes, is masked only where its findings' frames are.
 */
export interface MaskedSource {
  file: string;
  text: string;
}

const SECRET_NAME = /passw(or)?d|passphrase|secret|token|_pass$|_pwd$|(api|access|private|license)_?key/i;
const URL_PASSWORD = /(?<=:\/\/[^/:@\s]{0,256}:)[^/@\s]{1,256}(?=@)/g;
const BLOCK_DATA = /^["']?(?:data|stringData)["']?:(?:\s+[&!]\S*)*\s*(?:#|$)/;
const FLOW_DATA = /^["']?(?:data|stringData)["']?:\s*(?:[&!]\S*\s+)*\{/;
const FLOW_TOKEN = /"(?:[^"\\]|\\.)*"|'[^']*'|[{}[\],:]|[^\s{}[\],:]+/gs;

export function maskedSource(
  file: string,
  text: string,
  documents: InputFile["documents"],
  maskers: readonly Masker[],
  places: readonly Location[],
): MaskedSource {
  const format = documents[0]?.format;
  const spans = maskers.flatMap((masker) =>
    format === "json" ? spansNear(text, places, masker) : masker.spansIn(text),
  );
  const written =
    format === "dockerfile"
      ? dockerfileSpans(text, documents)
      : format === "yaml" && maskers.length > 0
        ? secretDataSpans(new Source(file, text), documents)
        : [];
  return { file, text: replaceSpans(text, spans.concat(written), (hidden) => hidden.replace(/\S/g, "*")) };
}

/** For formats. A file that several checks point to hides all that any of them hid. */
export function sourceTextOf(sources: readonly MaskedSource[]): (file: string) => string | undefined {
  const texts = new Map<string, string>();
  for (const { file, text } of sources) {
    const known = texts.get(file) ?? text;
    const stars = known === text ? [] : [...text.matchAll(/\*+/g)];
    const spans = stars.map(({ index, 0: run }): Span => [index, index + run.length]);
    texts.set(
      file,
      replaceSpans(known, spans, (hidden) => "*".repeat(hidden.length)),
    );
  }
  return (file) => texts.get(file);
}

/** All but the keys under a Secret's data, since a value may be written in a form that is not what it reads as. */
function secretDataSpans(source: Source, documents: readonly Document[]): Span[] {
  const lines = source.text.split("\n");
  return documents.flatMap((document) =>
    secretPaths(document.value, []).flatMap((path) =>
      ["data", "stringData"].flatMap((field): Span[] => {
        const { line: first, column = 1 } = document.locate([...path, field]) ?? {};
        if (first === undefined) return [];
        const opening = (lines[first - 1] ?? "").slice(column - 1);
        const flow = FLOW_DATA.exec(opening)?.[0];
        if (flow) return flowValueSpans(source.text, source.offsetOfLine(first) + column - 1 + flow.length);
        if (!BLOCK_DATA.test(opening)) return [];
        const block = lines.slice(first, yamlBlockEnd(lines, first));
        const keyColumn = block.find((line) => /^\s*[^\s#]/.test(line))?.search(/\S/);
        return block.map((line, i) => {
          const start = source.offsetOfLine(first + 1 + i);
          const key = line.search(/\S/) === keyColumn ? /^\s*["']?[\w.-]+["']?:\s/.exec(`${line} `)?.[0] : undefined;
          return [start + Math.min(key?.length ?? 0, line.length), start + line.length];
        });
      }),
    ),
  );
}

/** The values of the flow mapping whose `{` ends at `start`. */
function flowValueSpans(text: string, start: number): Span[] {
  const spans: Span[] = [];
  let [depth, inValue] = [1, false];
  for (const { index, 0: token } of text.slice(start).matchAll(FLOW_TOKEN)) {
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    else if (depth === 1 && token === (inValue ? "," : ":")) inValue = !inValue;
    else if (inValue) spans.push([start + index, start + index + token.length]);
    if (depth === 0) break;
  }
  return spans;
}

function secretPaths(value: Json | undefined, path: Path): Path[] {
  if (!isObject(value)) return [];
  if (value.kind === "Secret") return [path];
  if (value.kind === "SecretList") return kubernetesSecrets(value).map((_, i) => [...path, "items", i]);
  return Array.isArray(value.items) ? value.items.flatMap((item, i) => secretPaths(item, [...path, "items", i])) : [];
}

/** Nothing marks a Dockerfile's secrets, so these go by the variable's name, or by being the password in a URL. */
function dockerfileSpans(text: string, documents: readonly Document[]): Span[] {
  const secrets = new Map<string, Set<string>>();
  for (const [name, written] of documents.flatMap(({ value }) => (value as JsonObject[]).flatMap(variablesOf))) {
    const value = written.replace(/^(["'])(.*)\1$/s, "$2");
    if (SECRET_NAME.test(name) && !/^[$/]/.test(value))
      secrets.set(value, (secrets.get(value) ?? new Set<string>()).add(name));
  }
  const inUrls = [...text.matchAll(URL_PASSWORD)].map(
    ({ index, 0: password }): Span => [index, index + password.length],
  );
  return new Masker({ secrets, names: new Set() }).spansIn(text).concat(inUrls);
}

function variablesOf({ Cmd, Value }: JsonObject): [name: string, value: string][] {
  const words = (Value ?? []) as string[];
  if (Cmd === "env") return words.flatMap((word, i) => (i % 3 === 0 ? [[word, words[i + 1] ?? ""]] : []));
  if (Cmd !== "arg") return [];
  return words.map((word) => {
    const [name = "", ...value] = word.split("=");
    return [name, value.join("=")];
  });
}
