import { lazyDependency } from "../assets.js";
import { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";

const picomatch = lazyDependency<typeof import("picomatch")>("picomatch");

export interface Offered {
  name: string;
  hasRules: boolean;
  /** Runs beside `main`: a built-in pack, YAML checks or Gatekeeper constraints that were asked for by path. */
  besideMain: boolean;
}

export interface SelectionOptions {
  /** Package names, which may hold `*`, `?` and `[...]`. */
  namespaces?: readonly string[] | undefined;
  allNamespaces?: boolean | undefined;
}

/** The namespaces to run. A name that matches nothing, or a choice without rules, is an error. */
export function selectNamespaces(
  offered: readonly Offered[],
  { namespaces = [], allNamespaces }: SelectionOptions,
): { selected: Set<string>; notices: Notice[] } {
  const withRules = offered.filter(({ hasRules }) => hasRules);
  const refuse = (problem: string): never => {
    const listed = [...new Set(offered.map(({ name, hasRules }) => (hasRules ? name : `${name} (no rules)`)))];
    throw new PolicyError(`${problem}; the packages found are: ${listed.sort().join(", ")}`);
  };
  if (withRules.length === 0) refuse("no package has a deny, violation or warn rule");
  const names = (chosen: readonly Offered[]): Set<string> => new Set(chosen.map(({ name }) => name));
  if (allNamespaces) return { selected: names(offered), notices: [] };

  if (namespaces.length > 0) {
    const chosen = namespaces.flatMap((pattern) => {
      const matching = offered.filter(({ name }) => matchesNamespace(pattern, name));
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

export function matchesNamespace(pattern: string, name: string): boolean {
  if (pattern === name || !/[*?[]/.test(pattern)) return pattern === name;
  return picomatch().isMatch(name, pattern, { dot: true, nobrace: true, noextglob: true, nonegate: true });
}
