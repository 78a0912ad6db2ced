import { parseExactly } from "../input/json/exact.js";
import { parseInput } from "../input/read.js";
import { Source } from "../input/source.js";
import { splitDocuments } from "../input/yaml/split.js";
import { InputError, PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { isObject, type Json } from "../model/value.js";

export const DATA_FILE = /\.(json|ya?ml)$/i;

/** Booleans in YAML 1.1, and so in inputs, but strings in YAML 1.2. */
const OLD_BOOLEAN = /(?<![\w\\])(y|yes|on|n|no|off)\b/gi;
/** A private-use character, which keeps such a word a string while the file is parsed. */
const MARK = "\ue000";
const MARKED = new RegExp(`(?<=[ysnof])${MARK}`, "gi");

/** Reads data as OPA's loader does for conftest: JSON numbers as they are written, and YAML 1.2's first document. */
export function parseDataFile(path: string, text: string, notices: Notice[]): Json {
  if (!DATA_FILE.test(path)) throw new PolicyError("data must be a .json, .yaml or .yml file", { file: path });
  try {
    if (/json$/i.test(path)) return parseExactly(new Source(path, text), text, { numbersAsWritten: true });
    const first = firstDocument(path, text, notices);
    const marked = first.replace(OLD_BOOLEAN, `$1${MARK}`);
    const { value } = parseInput(marked, path, { lenient: true, parser: "yaml" });
    return marked === first ? value : unmarked(value);
  } catch (error) {
    throw error instanceof InputError ? new PolicyError(error.reason, error) : error;
  }
}

function firstDocument(path: string, text: string, notices: Notice[]): string {
  const [first, second] = splitDocuments(text).filter(({ blank }) => !blank);
  if (second)
    notices.push({
      code: "content-left-out",
      message: "only the first YAML document is data, as in conftest; give each its own file",
      file: path,
    });
  if (!first) return "";
  // Errors keep their line. A comment after `---` stops the lines above it from counting as a document.
  const above = text.slice(0, first.start).replace(/[^\n]+/g, "");
  return above + text.slice(first.start, first.end).replace(/^---$/m, "--- #");
}

function unmarked(value: Json): Json {
  if (typeof value === "string") return value.replace(MARKED, "");
  if (Array.isArray(value)) return value.map(unmarked);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [unmarked(key), unmarked(member)]));
}
