import { PolicyError } from "../../model/errors.js";
import { isObject, type Json, valueAt } from "../../model/value.js";
import { isPackRule } from "../../policy/packs.js";
import type { PortablePart, PortableRules } from "../../policy/portable.js";
import { reportedKinds } from "../../toolchain/portable.js";
import { kindMeantBy } from "./known-kinds.js";

/** A kind that a rule is for. Without a group, it is that kind in any group. */
export interface NamedKind {
  kind: string;
  group?: string | undefined;
  /** The kind is a pattern in lower case, in which `*` stands for any text. */
  isPattern?: boolean | undefined;
}

export interface PartWithKinds extends PortablePart {
  /** Undefined when the rule does not tell. Empty when it is for no Kubernetes object. */
  kinds: NamedKind[] | undefined;
  /** No single object can meet all of its conditions. */
  hasNoKindInCommon: boolean;
}

const KIND = /^[A-Z][A-Za-z0-9]*$/;
const GROUP = /^[a-z0-9.-]*$/;

/**
 * The kinds that each rule is for: those in its METADATA or its scope, or else those that its Rego is certain to need.
 * Under `--combine` a user's rule may also look at kinds that it does not report on, so its Rego does not tell.
 */
export function withKinds({ sources, parts }: PortableRules, { combine = false } = {}): PartWithKinds[] {
  const telling = parts.filter(({ scopeTypes, rule }) => !scopeTypes && (!combine || isPackRule(rule)));
  const roots = telling.map(({ root }) => root);
  const found = roots.length > 0 ? reportedKinds(sources, roots) : [];
  const reported = new Map(telling.map((part, i) => [part, found[i]]));
  return parts.map((part) => {
    const certain = reported.get(part);
    const kinds = part.scopeTypes
      ? kindsOfScope(part.scopeTypes)
      : kindsOfRego(part, certain?.length ? certain : undefined);
    return { ...part, kinds, hasNoKindInCommon: certain?.length === 0 };
  });
}

/** A scope may also name the types of Terraform and Azure, which have punctuation. */
function kindsOfScope(types: readonly string[]): NamedKind[] | undefined {
  if (types.some((type) => /^\*+$/.test(type))) return undefined;
  return types.filter((type) => /^[a-z0-9*]+$/.test(type)).map((kind) => ({ kind, isPattern: true }));
}

function kindsOfRego({ rule, custom }: PortablePart, certain: string[] | undefined): NamedKind[] | undefined {
  const refuse = (reason: string): never => {
    throw new PolicyError(`the kinds in the METADATA of ${rule.id}: ${reason}`, rule);
  };
  // The second place is where Konstraint reads them.
  const written = (custom as Json[])
    .map((fields) => valueAt(fields, ["kinds"]) ?? valueAt(fields, ["matchers", "kinds"]))
    .find((found) => found !== undefined);
  if (written === undefined) return certain?.map((kind) => ({ kind }));
  const declared = [written].flat().flatMap((entry) => kindsOfEntry(entry, refuse));
  if (declared.length === 0) refuse("the list is empty, so the rule would never run");
  if (certain && !declared.some(({ kind }) => kind === "*" || certain.includes(kind)))
    refuse(`the rule can report only on ${certain.join(", ")}, so it would never run`);
  return declared;
}

/** An entry is `Deployment`, `apps/Deployment`, or one of a constraint's `match.kinds`. */
function kindsOfEntry(entry: Json, refuse: (reason: string) => never): NamedKind[] {
  if (typeof entry === "string") return [parseKind(entry, refuse)];
  const listAt = (key: string): Json[] => (isObject(entry) ? [entry[key] ?? "*"].flat() : []);
  const [groups, kinds] = [listAt("apiGroups"), listAt("kinds")];
  if (!isObject(entry) || entry.kinds === undefined || [...groups, ...kinds].some((each) => typeof each !== "string"))
    refuse("write a list such as [Deployment, networking.k8s.io/Ingress]");
  return (kinds as string[]).flatMap((kind) => {
    // Each kind need be in only one of the groups.
    const fitting = (groups as string[]).filter((group) => !kindMeantBy(kind, group));
    return (fitting.length > 0 ? fitting : groups).map((group) => parseKind(`${group}/${kind}`, refuse));
  });
}

/** Reads `Kind`, `group/Kind` or `*`. A name that no object could have is refused, since it would match nothing. */
export function parseKind(text: string, refuse: (reason: string) => never): NamedKind {
  const slash = text.lastIndexOf("/");
  const [group, kind] = [slash < 0 ? "*" : text.slice(0, slash), text.slice(slash + 1)];
  const meant = kindMeantBy(kind, group === "*" ? undefined : group);
  if (meant)
    refuse(`Kubernetes has no kind ${text}; did you mean ${meant}? A custom kind can be written as group/Kind`);
  if (!(kind === "*" || KIND.test(kind)) || !(group === "*" || GROUP.test(group)))
    refuse(`${JSON.stringify(text)} is not a kind; write it like Deployment or networking.k8s.io/Ingress`);
  return { kind, group: group === "*" ? undefined : group };
}
