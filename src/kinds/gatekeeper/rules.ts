import type { NamespaceResult, RuleSet } from "../../check/rule-set.js";
import { type KubeObject, kubeObject, resourceOf } from "../../domains/kubernetes/objects.js";
import type { Admission, Document } from "../../model/document.js";
import { PolicycheckError } from "../../model/errors.js";
import type { Resource } from "../../model/finding.js";
import type { Notice } from "../../model/notice.js";
import type { Diagnostics } from "../../model/report.js";
import type { Rule } from "../../model/rule.js";
import type { Unused } from "../../model/unused.js";
import { type JsonObject, type Path, valueAt } from "../../model/value.js";
import { candidatesOf, storedObjects } from "./candidates.js";
import { type Constraint, NAMESPACE, needsNamespaces } from "./constraint.js";
import { inNamespace } from "./default-namespace.js";
import { expand } from "./expansion.js";
import { gapNotices } from "./gaps.js";
import { clusterLabels, inventoryOf, namespaceIn } from "./inventory.js";
import { matches, matchesKind } from "./match.js";
import type { Policies } from "./policies.js";
import { generatedRequest, type Request, requestOf } from "./request.js";
import type { Breach, Reviewer } from "./reviewer.js";
import { readsInventory } from "./template.js";
import { ruleOf, violationOf } from "./violation.js";
import type { WebhookRules } from "./webhook.js";

interface RuleOptions {
  /** Objects that exist beside those that are checked. */
  existing: readonly KubeObject[];
  defaultNamespace?: string | undefined;
  expandWorkloads?: boolean | undefined;
  webhook?: WebhookRules | undefined;
}

/** Where the review of one object puts what it finds. */
interface Sink {
  result: NamespaceResult & { prints: string[] };
  root: Path;
  resource: Resource;
  notices: Notice[];
  offline: boolean;
  admission: Admission | undefined;
  fail(message: string): void;
}

export function gatekeeperRules(
  { constraints, expansions }: Policies,
  reviewer: Reviewer,
  options: RuleOptions,
): RuleSet {
  const { existing, defaultNamespace, expandWorkloads = false, webhook } = options;
  const rules = new Map(constraints.map((constraint) => [constraint, ruleOf(constraint, reviewer)]));
  const inventoryReaders = new Set(constraints.filter(({ template }) => readsInventory(template)));
  const usesNamespaces = constraints.some(needsNamespaces);
  const gaps = gapNotices(constraints);
  const matched = new Set<string>();
  let inventory: JsonObject = {};
  let labels = clusterLabels(inventory);
  let loadedInventory = inventory;

  function prepare(documents: readonly Document[]): void {
    inventory = inventoryOf([...existing, ...storedObjects(documents, defaultNamespace)]);
    labels = clusterLabels(inventory);
  }

  function check(document: Document, { errors, notices }: Diagnostics, offline = false): NamespaceResult[] {
    const result: Sink["result"] = { namespace: NAMESPACE, successes: 0, violations: [], prints: [], unmatched: true };
    let checkedAny = false;
    for (const candidate of candidatesOf(document, defaultNamespace)) {
      const { object, root } = candidate;
      const fail = (message: string): void => {
        errors.push({ message, file: document.file, line: document.locate(root)?.line });
      };
      if (!object) continue;
      checkedAny = true;
      try {
        checkObject(object, { result, root, notices, offline, admission: document.admission, fail });
      } catch (error) {
        if (!(error instanceof PolicycheckError)) throw error;
        fail(error.message);
      }
    }
    return checkedAny ? [result] : [];
  }

  function checkObject(written: KubeObject, partial: Omit<Sink, "resource">): void {
    const request = requestOf(written);
    const [object] = request.objects;
    const sink = { ...partial, resource: resourceOf(object) };
    checkRequest(request, sink);
    if (request.review.operation === "DELETE") return;
    const generated = expand(object, expansions, expandWorkloads);
    for (const child of generated) {
      const implied = generatedRequest(request, child);
      if (webhook) implied.review.operation = request.review.operation ?? "";
      checkRequest(implied, sink);
    }
    if (!expandWorkloads) sink.notices.push(...gaps.ofWorkload(object, generated));
  }

  function checkRequest(request: Request, sink: Sink): void {
    const { namespace } = request.objects[0];
    sink.result.unmatched &&= !constraints.some(({ match }) => matchesKind(match, request.objects[0]));
    const namespaceObject = namespaceIn(inventory, namespace);
    if (namespaceObject) request.review.namespaceObject = namespaceObject;
    const applicable = constraints.filter((constraint) => {
      if (webhook?.skips(constraint, request)) return false;
      const applies = matches(constraint.match, request, labels);
      const fault = sink.admission && webhook?.lookupFault(constraint, request, applies, sink.admission);
      if (fault) sink.fail(`${constraint.id} cannot check ${sink.resource.name}: ${fault}`);
      else if (applies === undefined) sink.fail(missingNamespace(constraint, sink.resource, namespace));
      return applies && !fault;
    });
    // The webhook's inventory changes often, so it is copied into the module only when a review needs it.
    if (loadedInventory !== inventory && applicable.some((constraint) => inventoryReaders.has(constraint))) {
      reviewer.setInventory(inventory);
      loadedInventory = inventory;
    }
    for (const review of reviewer.review(request, applicable, sink.result.prints, sink.offline)) {
      const { constraint } = review;
      matched.add(constraint.id);
      sink.notices.push(...gaps.ofReview(constraint, request));
      if ("error" in review) sink.fail(`${constraint.id} failed on ${sink.resource.name}: ${review.error.message}`);
      else addBreaches(review.breaches, constraint, request, sink);
    }
    if (reviewer.notices.length > 0) sink.notices.push(...reviewer.notices.splice(0));
  }

  function addBreaches(breaches: Breach[], constraint: Constraint, request: Request, sink: Sink): void {
    const about = { rule: rules.get(constraint) as Rule, root: sink.root, resource: sink.resource };
    if (breaches.length === 0) sink.result.successes++;
    for (const breach of breaches) sink.result.violations.push(violationOf(breach, constraint, request, about));
  }

  function nameOf({ value }: Document, root: Path): string | undefined {
    const object = kubeObject(valueAt(value, root));
    return object && resourceOf(inNamespace(object, defaultNamespace)).name;
  }

  function finish(): Unused {
    const idle = constraints.filter(({ id }) => !matched.has(id));
    matched.clear();
    return { rules: idle.map(({ id }) => id), notices: idle.map(idleNotice) };
  }

  return {
    rules: [...rules.values()],
    domains: ["kubernetes"],
    // gator and a cluster admit an object that no constraint matches.
    admitsUnmatched: true,
    combines: false,
    referenceData: [existing.map(({ value }) => value)],
    ...((inventoryReaders.size > 0 || usesNamespaces) && { prepare }),
    ...(defaultNamespace && { nameOf }),
    check,
    finish,
  };
}

/** A commit of one file leaves most constraints idle, so these notices can fold into one. */
function idleNotice({ id, field }: Constraint): Notice {
  const plural = "constraints matched no object";
  return { code: "idle-rule", message: `${id} matched no object`, file: field.document.file, rule: id, plural };
}

function missingNamespace({ id }: Constraint, { name }: Resource, namespace: string): string {
  const fix = "add it to the files checked or to --inventory";
  return `${id} cannot check ${name}: its namespaceSelector needs the labels of Namespace ${namespace}; ${fix}`;
}
