import type { RuleSet } from "../../check/rule-set.js";
import type { Document } from "../../model/document.js";
import { isObject, type Json, valueAt } from "../../model/value.js";
import { packNamespace } from "../../policy/packs.js";

const isText = (value: Json, ...path: (string | number)[]): boolean => typeof valueAt(value, path) === "string";
const isKubernetes = (value: Json): boolean => isText(value, "apiVersion") && isText(value, "kind");

/** What each pack might report on. A pack that ran on anything else would only add passes that mean nothing. */
const SUBJECTS: Readonly<Record<string, (value: Json) => boolean>> = {
  [packNamespace("terraform")]: (value) =>
    isObject(value) && ["resource_changes", "format_version", "terraform_version"].some((key) => key in value),
  [packNamespace("kubernetes")]: isKubernetes,
  [packNamespace("dockerfile")]: (value) => isText(value, 0, "Cmd"),
  [packNamespace("azure")]: (value) => isText(value, "type") && !isKubernetes(value),
};

/** Runs each of the packs, given by namespace, on its own kind of document. */
export function packRules(packs: ReadonlyMap<string, RuleSet>): RuleSet {
  const entries = [...packs].map(([namespace, ruleSet]) => ({ ruleSet, takes: SUBJECTS[namespace] ?? (() => true) }));
  return {
    rules: entries.flatMap(({ ruleSet }) => ruleSet.rules),
    combines: true,
    check(document, diagnostics) {
      const values = valuesOf(document);
      return entries
        .filter(({ takes }) => values.some(takes))
        .flatMap(({ ruleSet }) => ruleSet.check(document, diagnostics));
    },
  };
}

function valuesOf({ format, value }: Document): Json[] {
  return format === "combined" ? (value as { contents: Json }[]).map(({ contents }) => contents) : [value];
}
