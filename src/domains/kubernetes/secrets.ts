import { embeddedJson } from "../../input/json/embedded.js";
import { Source, type Span } from "../../input/source.js";
import { yamlBlockEnd } from "../../input/yaml/block.js";
import type { Document } from "../../model/document.js";
import { isObject, type Json, type JsonObject, type Path, valueAt } from "../../model/value.js";
import type { AddSecret, SecretShapes } from "../domain.js";
import { hideNamedSecret, urlPasswordSpans } from "../named-secrets.js";

const LAST_APPLIED = "kubectl.kubernetes.io/last-applied-configuration";

const BLOCK_DATA = /^["']?(?:data|stringData)["']?:(?:\s+[&!]\S*)*\s*(?:#|$)/;
const FLOW_DATA = /^["']?(?:data|stringData)["']?:\s*(?:[&!]\S*\s+)*\{/;
const FLOW_TOKEN = /"(?:[^"\\]|\\.)*"|'[^']*'|[{}[\],:]|[^\s{}[\],:]+/gs;

export const kubernetesSecrets: SecretShapes = {
  inValues: {
    keys: ["kind"],
    collect(object, _, add) {
      for (const secret of secretObjectsIn(object)) addKubernetesSecret(secret, add);
    },
    namedBy: ["image"],
    namedUnder: ["metadata"],
    signs: ['"Secret'],
  },
  inText(text, documents, add) {
    const manifests = documents.filter(({ value }) => typeof valueAt(value, ["kind"]) === "string");
    for (const { value } of manifests) hideVariables(value, add);
    const passwords = manifests.length > 0 ? urlPasswordSpans(text) : [];
    return documents[0]?.format === "yaml"
      ? [...passwords, ...secretDataSpans(new Source("", text), documents)]
      : passwords;
  },
};

/** A container's `env` is at a different depth in each kind of workload. */
function hideVariables(value: Json | undefined, add: (secret: string, key: string) => void): void {
  if (typeof value !== "object" || value === null) return;
  if (isObject(value)) {
    for (const entry of Array.isArray(value.env) ? value.env : [])
      hideNamedSecret(valueAt(entry, ["name"]), valueAt(entry, ["value"]), add);
    if (value.kind === "ConfigMap" && isObject(value.data))
      for (const [name, text] of Object.entries(value.data)) hideNamedSecret(name, text, add);
  }
  for (const member of Object.values(value)) hideVariables(member as Json, add);
}

/** The API leaves `kind` out of a SecretList's items. */
function secretObjectsIn(object: JsonObject): JsonObject[] {
  if (object.kind === "Secret") return [object];
  return object.kind === "SecretList" && Array.isArray(object.items)
    ? object.items.filter((item) => isObject(item))
    : [];
}

function addKubernetesSecret(secret: JsonObject, add: AddSecret): void {
  add(secret.stringData, "stringData");
  add(secret.data, "data");
  for (const [key, encoded] of isObject(secret.data) ? Object.entries(secret.data) : []) {
    if (typeof encoded === "string") add(Buffer.from(encoded, "base64").toString(), key);
  }
  // What was applied before may differ from what is there now.
  const applied = embeddedJson(valueAt(secret, ["metadata", "annotations", LAST_APPLIED]));
  if (isObject(applied)) addKubernetesSecret(applied, add);
}

/** All but the keys under a Secret's data, since a value may be written in a form that is not what it reads as. */
function secretDataSpans(source: Source, documents: readonly Document[]): Span[] {
  if (!documents.some(({ value }) => secretPaths(value, []).length > 0)) return [];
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
  if (value.kind === "SecretList") return secretObjectsIn(value).map((_, i) => [...path, "items", i]);
  return Array.isArray(value.items) ? value.items.flatMap((item, i) => secretPaths(item, [...path, "items", i])) : [];
}
