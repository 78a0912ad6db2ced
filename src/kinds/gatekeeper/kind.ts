import type { RuleSet } from "../../check/rule-set.js";
import type { AuditsClusters } from "../../domains/kubernetes/cluster-needs.js";
import { type LooksUpObjects, WEBHOOK_SOURCE } from "../../domains/kubernetes/lookups.js";
import { kubeObject } from "../../domains/kubernetes/objects.js";
import { PolicyError, UsageError } from "../../model/errors.js";
import { type Notice, noticeTexts } from "../../model/notice.js";
import { declareOptions, type ValuesOf } from "../../model/option.js";
import { pathList, SWITCH, TEXT } from "../../model/option-types.js";
import type { PolicyFile } from "../../policy/files.js";
import { isChosen } from "../../verify/test-run.js";
import type { KindContext, PolicyKind, Provider } from "../kind.js";
import { AUDIT_POINT, GATOR_POINT, WEBHOOK_POINT } from "./action.js";
import { auditNeeds } from "./audit.js";
import { readInventory } from "./candidates.js";
import { compileTemplates } from "./compile.js";
import { NAMESPACE } from "./constraint.js";
import { type Definition, definitionsIn, isGatekeeperFile } from "./definitions.js";
import { readPolicies } from "./policies.js";
import { Reviewer } from "./reviewer.js";
import { gatekeeperRules } from "./rules.js";
import { verifySuites } from "./suites.js";
import { validateParameters } from "./validate-parameters.js";
import { WebhookRules } from "./webhook.js";

const OPTIONS = declareOptions({
  inventory: {
    type: pathList(),
    argument: "path",
    help: "Kubernetes objects that constraints can look up; they are not checked",
    config: "replaces",
  },
  defaultNamespace: {
    type: TEXT,
    argument: "name",
    help: "the namespace that constraints see on objects that name none",
    config: "replaces",
  },
  expandWorkloads: {
    type: SWITCH,
    help: "apply constraints on Pods to Deployments, Jobs and the other workloads",
    config: "replaces",
  },
});

const POINTS_BY_SOURCE: Readonly<Record<string, string>> = { cluster: AUDIT_POINT, [WEBHOOK_SOURCE]: WEBHOOK_POINT };

type Context = KindContext<ValuesOf<typeof OPTIONS>>;

export const gatekeeper: PolicyKind<typeof OPTIONS> = {
  description: "Gatekeeper YAML",
  extensions: ["yaml", "yml", "json"],
  options: OPTIONS,
  claims: isGatekeeperFile,
  providers: ({ others }, context) => gatekeeperProviders(definitionsAmong(others), context),
  bundled({ others, compile }) {
    const { templates } = readPolicies(definitionsAmong(others));
    if (templates.length === 0) return undefined;
    const program = compileTemplates(templates, compile);
    return { program, entrypoints: Object.keys(program.facts.reads) };
  },
  tests({ others, compile }, choice) {
    if (!isChosen(NAMESPACE, choice)) return [];
    return [{ report: verifySuites(others, { ...choice, compile }), known: [], executions: [], measured: [] }];
  },
};

function definitionsAmong(files: readonly PolicyFile[]): Definition[] {
  return files.filter(isGatekeeperFile).flatMap(definitionsIn);
}

function gatekeeperProviders(definitions: readonly Definition[], context: Context): Provider[] {
  if (!definitions.some(({ group }) => group === "constraints")) {
    noteWithoutConstraints(definitions, context);
    return [];
  }
  const { defaultNamespace } = context.options;
  if (defaultNamespace !== undefined && !/^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/.test(defaultNamespace)) {
    throw new UsageError(
      `the default namespace ${JSON.stringify(defaultNamespace)} is not a valid name for a namespace`,
    );
  }
  const available = [{ name: NAMESPACE, hasRules: true, besideMain: true }];
  return [{ available, select: (_, run) => constraintRules(definitions, context, run) }];
}

function noteWithoutConstraints(definitions: readonly Definition[], { options, notices, unusable }: Context): void {
  const template = definitions.find(({ group }) => group === "templates");
  const reason = "a ConstraintTemplate checks nothing without a constraint, and the policies hold none";
  if (template) unusable.push(new PolicyError(reason, template.field.place()));
  if (!(options.inventory?.length || options.defaultNamespace || options.expandWorkloads)) return;
  const message =
    "the inventory, default namespace and expansion of workloads apply only to Gatekeeper constraints, and the policies hold none";
  notices.push({ code: "unused-option", message });
}

function constraintRules(
  definitions: readonly Definition[],
  { host, compile, cwd, trace, options, readOnce, documentSource }: Context,
  { notices, alone }: { notices: Notice[]; alone: boolean },
): RuleSet & AuditsClusters & LooksUpObjects {
  const { inventory = [], defaultNamespace, expandWorkloads = false } = options;
  const point = POINTS_BY_SOURCE[documentSource ?? ""] ?? GATOR_POINT;
  const all = readPolicies(definitions, point);
  validateParameters(all.constraints, compile.cacheDir);
  const policies = { ...all, constraints: all.constraints.filter(({ action }) => action !== undefined) };
  if (policies.constraints.length === 0 && alone)
    throw new PolicyError(["no constraint runs here", ...noticeTexts(all.notices)].join("\n"));
  notices.push(...all.notices);
  if (trace) notices.push({ code: "not-traced", message: "constraints are not traced; use print in a template" });
  const values = readOnce("inventory", () =>
    readInventory(inventory, { cwd, defaultNamespace }).map(({ value }) => value),
  );
  const existing = values.flatMap((value) => kubeObject(value) ?? []);
  const reviewer = new Reviewer(all.templates, host, compile);
  const webhook = point === WEBHOOK_POINT ? new WebhookRules(policies.constraints) : undefined;
  const rules = gatekeeperRules(policies, reviewer, { existing, defaultNamespace, expandWorkloads, webhook });
  const userReaders = rules.rules.filter(({ id }) => webhook?.userKinds.some((kind) => id.startsWith(`${kind}/`)));
  return {
    ...rules,
    userReaders,
    lookups: webhook?.lookups,
    clusterNeeds: () => auditNeeds(policies, expandWorkloads),
  };
}
