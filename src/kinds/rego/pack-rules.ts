import type { RuleSet } from "../../check/rule-set.js";
import { DOMAINS } from "../../domains/domains.js";
import type { Document } from "../../model/document.js";
import type { Json } from "../../model/value.js";
import { packNamespace } from "../../policy/packs.js";

/** Runs each of the packs on the documents of the domain that it is named for. On others it would only add empty passes. */
export function packRules(packs: ReadonlyMap<string, RuleSet>): RuleSet {
  const entries = DOMAINS.flatMap((domain) => {
    const ruleSet = packs.get(packNamespace(domain.name));
    return ruleSet ? [{ domain, ruleSet }] : [];
  });
  return {
    rules: entries.flatMap(({ ruleSet }) => ruleSet.rules),
    domains: entries.map(({ domain }) => domain.name),
    builtIn: true,
    prefersRendered: true,
    combines: true,
    check(document, diagnostics) {
      const parts = partsOf(document);
      return entries
        .filter(({ domain }) => parts.some(domain.identify))
        .flatMap(({ ruleSet }) => ruleSet.check(document, diagnostics));
    },
    finish: () => ({ rules: entries.flatMap(({ ruleSet }) => ruleSet.finish?.().rules ?? []), notices: [] }),
  };
}

function partsOf(document: Document): Pick<Document, "value">[] {
  if (document.format !== "combined") return [document];
  return (document.value as { contents: Json }[]).map(({ contents }) => ({ value: contents }));
}
