import type { Notice } from "../../model/notice.js";
import { type JsonObject, valueAt } from "../../model/value.js";
import type { Program } from "../../policy/program.js";
import type { Namespace } from "../../policy/reporting.js";

/** A rule that compares with data that nobody loaded is undefined, and so passes. */
export function missingDataNotices({ facts }: Program<Namespace[]>, data: JsonObject): Notice[] {
  const roots = new Set(["conftest", ...facts.catalogue.map(({ name }) => name.split(/[.[]/)[0])]);
  const missing = facts.dataReads.keys.filter((key) => !roots.has(key) && !Object.hasOwn(data, key));
  if (missing.length === 0) return [];
  const message = `the policies read ${missing.map((key) => `data.${key}`).join(", ")}, which nothing sets; is a -d missing?`;
  return [{ code: "unset-data", message }];
}

/** A misspelt member of a library is undefined in the same way. */
export function unknownMemberNotices(namespaces: readonly Namespace[], data: JsonObject): Notice[] {
  return namespaces
    .flatMap(({ unknownMembers }) => unknownMembers)
    .filter(({ path }) => valueAt(data, path) === undefined)
    .map(({ path, file, line }) => ({
      code: "unset-data",
      message: `the policy reads data.${path.join(".")}, which nothing sets; is it misspelt?`,
      file,
      line,
    }));
}
