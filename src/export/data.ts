import { PolicyError } from "../model/errors.js";
import { compareStrings } from "../model/order.js";
import { startsWith } from "../model/path.js";
import { renderJson } from "../model/render.js";
import { isObject, type Json, type JsonObject } from "../model/value.js";
import type { DataRead, Extract } from "../toolchain/portable.js";
import { LIBRARY_PACKAGE, refText } from "./rego-text.js";

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;

/** The data that an extract reads, as modules. A template can read no data but what its own Rego defines. */
export function dataModules(data: JsonObject, { reads, replaced, packages, rules }: Extract, tree: string): string[] {
  const definitions: string[] = [];
  const emptyPackages: string[] = [];
  const place = (value: Json, path: string[]): void => {
    const isRead = reads.some((read) => startsWith(path, read.path));
    const leadsToRead = reads.some((read) => startsWith(read.path, path));
    if (!(isRead || leadsToRead) || rules.some((rule) => startsWith(path, rule))) return;
    // A rule can neither hold a package nor have a part of its value replaced.
    const holdsOthers =
      path.length === 0 ||
      packages.some((other) => startsWith(other, path)) ||
      [...rules, ...replaced].some((other) => other.length > path.length && startsWith(other, path));
    if (!isObject(value) || (isRead && !holdsOthers)) {
      const literal = literalOf(value, path, reads, "");
      definitions.push(`${refText(tree, path)} := object.get({"value": ${literal}}, "value", null)`);
      return;
    }
    const keys = Object.keys(value).sort(compareStrings);
    if (isRead && keys.length === 0)
      emptyPackages.push(`package ${refText(LIBRARY_PACKAGE.join("."), [tree, ...path])}\n`);
    for (const key of keys) place(value[key] as Json, [...path, key]);
  };
  place(data, []);
  if (definitions.length === 0) return emptyPackages;
  const comment =
    "# The data. object.get hides its type, so that a key that it lacks is undefined and not a type error.";
  return [`${comment}\npackage ${LIBRARY_PACKAGE.join(".")}\n\n${definitions.join("\n\n")}\n`, ...emptyPackages];
}

function literalOf(value: Json, path: readonly string[], all: readonly DataRead[], margin: string): string {
  if (!isObject(value) && !Array.isArray(value)) return renderJson(value);
  const reads = all.filter(({ steps }) => path.every((key, i) => typeof steps[i] !== "string" || steps[i] === key));
  const inner = `${margin}  `;
  const textAt = (member: Json | undefined, key: string): string =>
    literalOf(member as Json, [...path, key], reads, inner);
  const members = Array.isArray(value)
    ? value.map((item, i) => textAt(item, String(i)))
    : Object.keys(value)
        .sort(compareStrings)
        .flatMap((key) => {
          const text = textAt(value[key], key);
          const keys = NUMBER.test(key) && isFoundByNumber(path, reads) ? [renderJson(key), key] : [renderJson(key)];
          return keys.map((written) => `${written}: ${text}`);
        });
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const lines = members.map((member) => `\n${inner}${member},`).join("");
  return `${open}${lines && `${lines}\n${margin}`}${close}`;
}

/**
 * In loaded data the number 22 finds the key "22", and in the value of a rule it does not. So such an object gets both
 * keys, which no rule can notice as long as all of them only look keys up.
 */
function isFoundByNumber(path: readonly string[], reads: readonly DataRead[]): boolean {
  const lookup = reads.find(({ steps }) => steps[path.length] === true);
  if (!lookup) return false;
  if (!reads.some(({ steps }) => steps.length <= path.length || steps[path.length] === false)) return true;
  const name = refText("data", path);
  const reason = `${name} has numbers as keys, and the rule both looks them up and reads them all, which cannot be exported`;
  throw new PolicyError(`${reason}; look one up with object.get(${name}, sprintf("%v", [key]), false)`, lookup);
}
