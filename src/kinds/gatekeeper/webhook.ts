import { type Lookup, NAMESPACES } from "../../domains/kubernetes/lookups.js";
import { textAt } from "../../domains/kubernetes/objects.js";
import type { Admission } from "../../model/document.js";
import { SYNC_ANNOTATION, syncedKinds } from "./audit.js";
import { type Constraint, needsNamespaces } from "./constraint.js";
import { matchesKind } from "./match.js";
import type { Request } from "./request.js";
import { readsInventory, readsNamespaceObject, type Template } from "./template.js";

const OPERATIONS = ["*", "CREATE", "UPDATE", "DELETE", "CONNECT"];

interface Traits {
  /** Empty for all. */
  operations: unknown[];
  readsInventory: boolean;
  readsNamespace: boolean;
}

/** What is different for constraints in the webhook: templates choose operations, and the inventory is the cluster's. */
export class WebhookRules {
  readonly lookups: Lookup[];
  /** The kinds of the templates that name the user. */
  readonly userKinds: string[];
  readonly #traits: Map<Template, Traits>;

  constructor(constraints: readonly Constraint[]) {
    const templates = [...new Set(constraints.map(({ template }) => template))];
    this.#traits = new Map(templates.map((template) => [template, traitsOf(template)]));
    this.userKinds = templates
      .filter(({ sources }) => sources.some(({ text }) => /\buserInfo\b/.test(text)))
      .map(({ kind }) => kind);
    this.lookups = [
      ...(constraints.some(needsNamespaces) ? [NAMESPACES] : []),
      ...templates.filter(readsInventory).flatMap((template) => lookupsOf(template, constraints)),
    ];
  }

  skips({ template }: Constraint, { review }: Request): boolean {
    const { operations } = this.#traits.get(template) as Traits;
    return operations.length > 0 && !operations.includes(review.operation);
  }

  /** Why the copy of the cluster is not enough to judge the request. `applies` is what the constraint's match gave. */
  lookupFault(
    { template, match }: Constraint,
    { review, objects: [object] }: Request,
    applies: boolean | undefined,
    { outage }: Admission,
  ): string | undefined {
    const traits = this.#traits.get(template) as Traits;
    const { namespace } = object;
    const readsNamespace = applies && namespace !== "" && traits.readsNamespace;
    if (applies === undefined || (readsNamespace && textAt(review, "namespaceObject", "kind") === ""))
      return outage ?? `Namespace ${namespace} is not known`;
    // Old labels may be the very reason why a selector did not match.
    const selectsNamespace = namespace !== "" && match.namespaceSelector.length > 0 && matchesKind(match, object);
    return readsNamespace || selectsNamespace || (applies && traits.readsInventory) ? outage : undefined;
  }
}

function traitsOf(template: Template): Traits {
  const listed = template.field.at("spec", "targets", 0, "operations").items();
  const operations = listed.flatMap((item) => (item.oneOf(OPERATIONS) === "*" ? OPERATIONS : item.value));
  return { operations, readsInventory: readsInventory(template), readsNamespace: readsNamespaceObject(template) };
}

/** Without the annotation, any capitalised word of the Rego may be a kind, and so may those that it is used on. */
function lookupsOf(template: Template, constraints: readonly Constraint[]): Lookup[] {
  const declared = syncedKinds(template);
  if (declared?.length) return declared;
  const words = template.sources.flatMap(({ text }) => text.replace(/^[ \t]*#.*/gm, "").match(/\b[A-Z]\w+/g) ?? []);
  const matched = constraints.flatMap((each) => (each.template === template ? each.match.kinds : []));
  words.push(...matched.flatMap(({ kinds }) => kinds).filter((kind) => kind !== "*"));
  const message = `template ${template.kind} reads the inventory; list its kinds in the annotation ${SYNC_ANNOTATION}`;
  if (words.length === 0) template.field.fail(message);
  return [{ kinds: [...new Set(words)], undeclared: { message, ...template.field.place() } }];
}
