import type { JsonObject } from "../../model/value.js";
import type { SecretShapes } from "../domain.js";
import { hideNamedSecret, urlPasswordSpans } from "../named-secrets.js";

export const dockerfileSecrets: SecretShapes = {
  inText(text, documents, add) {
    if (documents[0]?.format !== "dockerfile") return [];
    for (const [name, written] of documents.flatMap(({ value }) => (value as JsonObject[]).flatMap(variablesOf))) {
      hideNamedSecret(name, written.replace(/^(["'])(.*)\1$/s, "$2"), add);
    }
    return urlPasswordSpans(text);
  },
};

function variablesOf({ Cmd, Value }: JsonObject): [name: string, value: string][] {
  const words = (Value ?? []) as string[];
  if (Cmd === "env") return words.flatMap((word, i) => (i % 3 === 0 ? [[word, words[i + 1] ?? ""]] : []));
  if (Cmd !== "arg") return [];
  return words.map((word) => {
    const [name = "", ...value] = word.split("=");
    return [name, value.join("=")];
  });
}
