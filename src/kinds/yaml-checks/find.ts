import { parseInput } from "../../input/read.js";
import { DUPLICATE_KEY } from "../../input/source.js";
import type { Document, InputFile } from "../../model/document.js";
import { InputError, PolicyError } from "../../model/errors.js";
import { isSlipFor } from "../../model/spelling.js";
import { isObject, type Json, valueAt } from "../../model/value.js";
import type { PolicyFile } from "../../policy/files.js";

const CHECKS_KEY = /\bchecks?["']?\s*:/i;
const CHECK_WORDS = /\b(name|scope|conditions?|expect|operator|resourceType)["']?\s*:/;

/** Text that does not parse is a file of checks if it starts their list, or has a condition or a scope of theirs. */
const MEANT_AS_CHECKS = [
  /^(\{\s*")?checks"?\s*(:|$)/m,
  /\b(condition|expect)["']?\s*:[\s\S]{0,200}\bfield["']?\s*:/,
  /\bscope["']?\s*:[\s\S]{0,200}\bresourceType["']?\s*:/,
];

/** Whether a file under `-p` is meant as YAML checks, well written or not. Other YAML and JSON is passed over. */
export function holdsChecks(file: PolicyFile): boolean {
  return checkDocuments(file).length > 0;
}

/** The documents of a checks file; none for any other file. */
export function checkDocuments({ path, text, named }: PolicyFile): readonly Document[] {
  if (!/\.(ya?ml|json)$/i.test(path)) return [];
  if (!(named && CHECKS_KEY.test(text)) && !mayHoldChecks(text)) return [];
  let file: InputFile;
  try {
    file = parseInput(text, path, { lenient: true, parser: /json$/i.test(path) ? "json" : "yaml" });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (named || MEANT_AS_CHECKS.some((sign) => sign.test(text))) throw new PolicyError(error.reason, error);
    return [];
  }
  const documents = file.documents.filter(({ value }) => value !== null);
  const isOurs = ({ value }: Document): boolean =>
    (named && valueAt(value, ["checks"]) !== undefined) || looksLikeChecks(value);
  if (!documents.some(isOurs)) return [];
  refuseRepeatedKey(file);
  return documents;
}

function mayHoldChecks(text: string): boolean {
  return CHECKS_KEY.test(text) ? CHECK_WORDS.test(text) : /\b(field|resourceType)["']?\s*:/.test(text);
}

/** Other tools have a `checks` key too, so the entries decide. An entry that is clearly a check counts even under a mistyped key. */
function looksLikeChecks(value: Json): boolean {
  if (!isObject(value) || ("apiVersion" in value && "kind" in value)) return false;
  if (isPlainlyCheck(value)) return true;
  return Object.entries(value).some(([key, member]) =>
    [member, ...membersOf(member)].some(
      (entry) => isPlainlyCheck(entry) || (/^checks?$/i.test(key) && hasCheckKey(entry)),
    ),
  );
}

function hasCheckKey(entry: Json): boolean {
  if (!isObject(entry)) return false;
  const isCheckKey = (key: string): boolean => ["scope", "condition", "expect"].some((word) => isSlipFor(key, word));
  const parts = Object.entries(entry).flatMap(([key, part]) => (isCheckKey(key) ? [part] : []));
  const isCondition = (part: Json): boolean => isObject(part) && "field" in part && "operator" in part;
  return (
    parts.some((part) => Array.isArray(part) || isObject(part)) ||
    [entry, ...membersOf(entry).flatMap(membersOf)].some(isCondition)
  );
}

function isPlainlyCheck(entry: Json): boolean {
  if (!isObject(entry)) return false;
  const hasCondition = valueAt(entry, ["condition", 0, "field"]) && valueAt(entry, ["condition", 0, "operator"]);
  return Boolean(hasCondition || (entry.expect && valueAt(entry, ["scope", "resourceType"])));
}

function membersOf(value: Json): Json[] {
  return Array.isArray(value) ? value : isObject(value) ? Object.values(value) : [];
}

/** A forgotten dash joins two checks or conditions, and only the last would run. */
function refuseRepeatedKey({ notices }: InputFile): void {
  const notice = notices.find(({ code }) => code === DUPLICATE_KEY.code);
  if (notice === undefined) return;
  throw new PolicyError("this key repeats an earlier one; remove it, or start a new list item with a dash", notice);
}
