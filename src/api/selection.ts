import type { AvailableNamespace } from "../kinds/kind.js";
import { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { ValuesOf } from "../model/option.js";
import { matchesNamespace } from "../policy/namespaces.js";
import type { SELECTION_OPTIONS } from "./options.js";

/** The namespaces to run. A name that matches nothing, or a choice without rules, is an error. */
export function selectNamespaces(
  available: readonly AvailableNamespace[],
  { namespaces = [], allNamespaces }: ValuesOf<typeof SELECTION_OPTIONS>,
): { selected: Set<string>; notices: Notice[] } {
  const withRules = available.filter(({ hasRules }) => hasRules);
  const refuse = (problem: string): never => {
    const listed = [...new Set(available.map(({ name, hasRules }) => (hasRules ? name : `${name} (no rules)`)))];
    throw new PolicyError(`${problem}; the packages found are: ${listed.sort().join(", ")}`);
  };
  if (withRules.length === 0) refuse("no package has a deny, violation or warn rule");
  const names = (chosen: readonly AvailableNamespace[]): Set<string> => new Set(chosen.map(({ name }) => name));
  if (allNamespaces) return { selected: names(available), notices: [] };

  if (namespaces.length > 0) {
    const chosen = namespaces.flatMap((pattern) => {
      const matching = available.filter(({ name }) => matchesNamespace(pattern, name));
      return matching.length > 0 ? matching : refuse(`no package matches the namespace "${pattern}"`);
    });
    if (!chosen.some(({ hasRules }) => hasRules)) refuse(`the namespace ${namespaces.join(", ")} has no rules`);
    const idle = namespaces.filter((name) => names(chosen).has(name) && !names(withRules).has(name));
    const left = [...names(withRules.filter(({ name, besideMain }) => besideMain && !names(chosen).has(name)))];
    const notices = idle.map((name): Notice => ({ code: "empty-package", message: `package ${name} has no rules` }));
    if (left.length > 0)
      notices.push({
        code: "unselected-package",
        message: `the rules in ${left.sort().join(", ")} did not run, since -n does not name them`,
      });
    return { selected: names(chosen), notices };
  }

  if (!names(withRules).has("main")) return { selected: names(withRules), notices: [] };
  const selected = names(withRules.filter(({ name, besideMain }) => name === "main" || besideMain));
  const left = [...names(withRules)].filter((name) => !selected.has(name)).sort();
  const message = `the rules in ${left.join(", ")} did not run, since there is a package main; add -n or --all-namespaces`;
  return { selected, notices: left.length > 0 ? [{ code: "unselected-package", message }] : [] };
}
