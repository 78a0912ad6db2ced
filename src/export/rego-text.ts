import { renderJson } from "../model/render.js";

/** Gatekeeper wants every library beneath `lib`. */
export const LIBRARY_PACKAGE = ["lib", "exported"];

/**
 * The two copies of `data` in a template: one with what the rule uses, and one with what its exceptions use. They are
 * apart because a template holds only some definitions of its rule, while an exception may read them all.
 */
export const RULE_TREE = "rule";
export const EXCEPTION_TREE = "exceptions";

const KEYWORDS = /^(and|as|contains|default|else|every|false|if|import|in|not|null|or|package|some|true|with)$/;

/** A reference such as `rule.teams["web-shop"]`. */
export function refText(head: string, keys: readonly string[]): string {
  const steps = keys.map((key) =>
    /^[A-Za-z_]\w*$/.test(key) && !KEYWORDS.test(key) ? `.${key}` : `[${renderJson(key)}]`,
  );
  return head + steps.join("");
}
