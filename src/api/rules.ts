import { offNotices } from "../check/rule-settings.js";
import { noticeTexts } from "../model/notice.js";
import { optionsIn } from "../model/option.js";
import { compareStrings } from "../model/order.js";
import type { Rule } from "../model/rule.js";
import { configOf, entriesOf } from "./config.js";
import { entryLoader } from "./entry-loader.js";
import { CHECK_OPTIONS, type CheckOptions } from "./options.js";

/** The rules of every entry of the configuration, whatever files they are for, in the order of their ids. */
export function listRules(given: CheckOptions): { rules: Rule[]; notices: string[] } {
  const config = configOf(given);
  const options = { ...config?.options, ...optionsIn(CHECK_OPTIONS, given), allNamespaces: !given.namespaces };
  const load = entryLoader(options);
  const checkers = [...new Set(entriesOf(config, options).map(load))];
  const off = [...new Set(checkers.flatMap((checker) => checker.off))];
  // Several entries may name one policy.
  const rules = new Map(checkers.flatMap((checker) => checker.rules).map((rule) => [JSON.stringify(rule), rule]));
  return {
    rules: [...rules.values()].sort((a, b) => compareStrings(a.id, b.id)),
    notices: noticeTexts([...checkers.flatMap(({ notices }) => notices), ...offNotices(off)]),
  };
}
