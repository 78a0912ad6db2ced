import type { RuleContext } from "../check/rego-rules.js";
import type { RuleSet } from "../check/rule-set.js";
import type { Offered } from "../check/selection.js";
import { PolicyError, UsageError } from "../model/errors.js";
import { type Notice, noticeTexts } from "../model/notice.js";
import type { PolicyFile } from "../policy/files.js";
import type { ProgramOptions } from "../policy/program.js";
import { auditNeeds, type Needs } from "./audit.js";
import { compileTemplates, type TemplateProgram } from "./compile.js";
import { NAMESPACE } from "./constraint.js";
import { definitionsIn, isGatekeeperFile } from "./definitions.js";
import { readPolicies } from "./policies.js";
import { Reviewer } from "./reviewer.js";
import { gatekeeperRules } from "./rules.js";
import { readInventory } from "./subjects.js";
import { validateParameters } from "./validate-parameters.js";

export interface GatekeeperOptions {
  /** Files, folders and globs of Kubernetes objects that constraints can look up, and that are not checked. */
  inventory?: readonly string[] | undefined;
  /** The namespace that constraints see on an object that names none. */
  defaultNamespace?: string | undefined;
  /** Applies constraints on Pods to the Pod templates of Deployments, Jobs and the other built-in workloads. */
  expandWorkloads?: boolean | undefined;
}

export interface GatekeeperRules extends RuleSet {
  /** What an audit must list of a cluster. */
  needs(): Needs;
}

interface Provider {
  offered: Offered[];
  select(names: ReadonlySet<string>, notices: Notice[]): GatekeeperRules;
}

/** `alone` says that there are no other policies. Without it, templates that lack constraints are only a notice. */
export function gatekeeperProviders(
  files: readonly PolicyFile[],
  { host, compile, cwd, trace }: RuleContext,
  { alone, notices, ...options }: GatekeeperOptions & { alone: boolean; notices: Notice[] },
): Provider[] {
  const definitions = files.filter(isGatekeeperFile).flatMap(definitionsIn);
  if (!definitions.some(({ group }) => group === "constraints")) {
    const template = definitions.find(({ group }) => group === "templates");
    const reason = "a ConstraintTemplate checks nothing without a constraint, and the policies hold none";
    if (template && alone) template.field.fail(reason);
    if (template) notices.push({ code: "rule-cannot-run", message: reason, file: template.field.document.file });
    const given = [options.inventory?.length, options.defaultNamespace, options.expandWorkloads].some(Boolean);
    if (given)
      notices.push({
        code: "unused-option",
        message:
          "the inventory, default namespace and expansion of workloads apply only to Gatekeeper constraints, and the policies hold none",
      });
    return [];
  }
  const { inventory = [], defaultNamespace, expandWorkloads } = options;
  if (defaultNamespace !== undefined && !/^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/.test(defaultNamespace)) {
    throw new UsageError(
      `the default namespace ${JSON.stringify(defaultNamespace)} is not a valid name for a namespace`,
    );
  }

  function select(_: ReadonlySet<string>, selectionNotices: Notice[]): GatekeeperRules {
    const all = readPolicies(definitions);
    validateParameters(all.constraints, compile.cacheDir);
    const policies = { ...all, constraints: all.constraints.filter(({ action }) => action !== undefined) };
    if (policies.constraints.length === 0 && alone)
      throw new PolicyError(["no constraint runs here", ...noticeTexts(all.notices)].join("\n"));
    selectionNotices.push(...all.notices);
    if (trace)
      selectionNotices.push({ code: "not-traced", message: "constraints are not traced; use print in a template" });
    const existing = readInventory(inventory, { cwd, defaultNamespace });
    const reviewer = new Reviewer(all.templates, host, compile);
    const rules = gatekeeperRules(policies, reviewer, { existing, defaultNamespace, expandWorkloads, alone });
    return { ...rules, needs: () => auditNeeds(policies, expandWorkloads ?? false) };
  }
  return [{ offered: [{ name: NAMESPACE, hasRules: true, besideMain: true }], select }];
}

/** The program that `gatekeeperProviders` will look for, for a bundle to carry. */
export function templateProgram(files: readonly PolicyFile[], compile: ProgramOptions): TemplateProgram | undefined {
  const { templates } = readPolicies(files.filter(isGatekeeperFile).flatMap(definitionsIn));
  return templates.length > 0 ? compileTemplates(templates, compile) : undefined;
}
