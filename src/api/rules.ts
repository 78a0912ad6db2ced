import { noticeTexts } from "../model/notice.js";
import { compareStrings } from "../model/order.js";
import type { Rule } from "../model/rule.js";
import { configOf, entriesOf, optionsOfEntry } from "./config.js";
import { loadChecker } from "./load.js";
import type { CheckOptions } from "./options.js";

/** The rules of every entry of the configuration, whatever files they are for, in the order of their ids. */
export function listRules(given: CheckOptions): { rules: Rule[]; notices: string[] } {
  const options = { ...given, allNamespaces: !given.namespaces };
  const checkers = entriesOf(configOf(options), options).map((entry) => loadChecker(optionsOfEntry(entry, options)));
  // Several entries may name one policy.
  const rules = new Map(checkers.flatMap((checker) => checker.rules).map((rule) => [JSON.stringify(rule), rule]));
  return {
    rules: [...rules.values()].sort((a, b) => compareStrings(a.id, b.id)),
    notices: noticeTexts(checkers.flatMap(({ notices }) => notices)),
  };
}
