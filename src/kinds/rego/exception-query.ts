/** How conftest asks whether a rule is excepted: `deny_root` goes by "root", and `deny` by "". */
export function exceptionQuery(namespace: string, rule: string): { suffix: string; query: string } {
  const suffix = rule.includes("_") ? rule.replace(/^(violation_)?(deny_)?(warn_)?/, "") : "";
  return { suffix, query: `data.${namespace}.exception[_][_] == "${suffix}"` };
}
