import type { Span } from "../../input/source.js";
import type { JsonObject } from "../../model/value.js";
import type { SecretShapes } from "../domain.js";

const SECRET_NAME = /passw(or)?d|passphrase|secret|token|_pass$|_pwd$|(api|access|private|license)_?key/i;
const URL_PASSWORD = /(?<=:\/\/[^/:@\s]{0,256}:)[^/@\s]{1,256}(?=@)/g;

/** Nothing marks a Dockerfile's secrets, so these go by the variable's name, or by being the password in a URL. */
export const dockerfileSecrets: SecretShapes = {
  inText(text, documents, add) {
    if (documents[0]?.format !== "dockerfile") return [];
    for (const [name, written] of documents.flatMap(({ value }) => (value as JsonObject[]).flatMap(variablesOf))) {
      const value = written.replace(/^(["'])(.*)\1$/s, "$2");
      if (SECRET_NAME.test(name) && !/^[$/]/.test(value)) add(value, name);
    }
    return [...text.matchAll(URL_PASSWORD)].map(({ index, 0: password }): Span => [index, index + password.length]);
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
