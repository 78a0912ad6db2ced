import { parseKind } from "../domains/kubernetes/rule-kinds.js";
import { shortList } from "../model/collections.js";
import { UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { compareStrings } from "../model/order.js";
import { matchedKinds } from "./match.js";
import { constraintName, templateKinds } from "./names.js";
import { ACTIONS, type GatekeeperExportOptions } from "./options.js";
import type { ExportedRule } from "./rules.js";
import { LABELS, templateOf } from "./template.js";
import { yamlStream } from "./yaml.js";

/** What Gatekeeper's schema allows. */
const NAMESPACE_GLOB = /^\*?[-:a-z0-9]*\*?$/;

/** All the templates and then all the constraints, each in the order of their kinds. */
export function manifestsOf(
  rules: readonly ExportedRule[],
  options: GatekeeperExportOptions,
  notices: Notice[],
): string {
  const { namePrefix = "Policycheck", excludedNamespaces, enforcementAction = "deny", only } = options;
  refuseBadNames(namePrefix, excludedNamespaces ?? []);
  const fallback = options.kinds?.map((text) => parseKind(text, (reason) => refuse(`--kinds: ${reason}`)));
  const kinds = templateKinds(rules, namePrefix);
  const pairs = rules
    .map((rule, i) => ({ rule, kind: kinds[i] as string, matched: matchedKinds(rule.parts, fallback) }))
    .sort((a, b) => compareStrings(a.kind, b.kind));

  const templates = pairs.map(({ rule, kind, matched }) => templateOf(rule, kind, matched === undefined, notices));
  const constraints = pairs.map(({ rule, kind, matched }) => {
    const own = rule.level === "failure" ? "deny" : rule.level === "warning" ? "warn" : "dryrun";
    const match = { kinds: matched, excludedNamespaces };
    return {
      apiVersion: "constraints.gatekeeper.sh/v1beta1",
      kind,
      metadata: { name: constraintName(rule.id), labels: LABELS, annotations: { "policycheck/rule": rule.id } },
      spec: {
        enforcementAction: ACTIONS[Math.max(ACTIONS.indexOf(own), ACTIONS.indexOf(enforcementAction))],
        match: matched || excludedNamespaces ? match : undefined,
      },
    };
  });
  notices.push(...kindNotices(pairs, fallback !== undefined));
  const objects = [...(only === "constraints" ? [] : templates), ...(only === "templates" ? [] : constraints)];
  return `# Written by policycheck export gatekeeper. Change the policies, not this file.\n${yamlStream(objects)}`;
}

function refuse(reason: string): never {
  throw new UsageError(reason);
}

function refuseBadNames(prefix: string, namespaces: readonly string[]): void {
  if (!/^[A-Z][A-Za-z0-9]{0,29}$/.test(prefix))
    refuse("--name-prefix must be up to 30 letters and digits that start with a capital, such as Shop");
  const bad = namespaces.find((name) => !NAMESPACE_GLOB.test(name) || !/[a-z0-9]/.test(name));
  if (bad !== undefined)
    refuse(
      `--excluded-namespaces: ${JSON.stringify(bad)} is not a namespace, or a part of one with * at its start or end`,
    );
}

function kindNotices(pairs: readonly { rule: ExportedRule; matched: unknown }[], hasFallback: boolean): Notice[] {
  const untold = pairs.filter(({ rule }) => rule.parts.some(({ kinds }) => kinds === undefined));
  const ids = shortList([...new Set(untold.map(({ rule }) => rule.id))]);
  if (hasFallback)
    return untold.length > 0
      ? []
      : [{ code: "unused-option", message: "--kinds has no effect, since every rule names its own" }];
  const message = `rules that name no kinds match all of them, Events and Leases too: ${ids}; name some with --kinds or custom.kinds in METADATA`;
  return untold.length > 0 ? [{ code: "untold-kinds", message }] : [];
}
