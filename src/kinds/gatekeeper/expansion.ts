import {
  type GroupKind,
  type KubeObject,
  kubeObject,
  metadataOf,
  textAt,
  withMetadata,
} from "../../domains/kubernetes/objects.js";
import { InputError } from "../../model/errors.js";
import { isObject, type Json, type JsonObject, valueAt } from "../../model/value.js";
import { ACTIONS, type Action } from "./action.js";
import type { Field } from "./field.js";

/** An ExpansionTemplate: how one object implies another. */
export interface Expansion {
  name: string;
  /** Without `versions`, any version. */
  applyTo: { groups: string[]; versions?: string[]; kinds: string[] }[];
  source: string[];
  generates: { apiVersion: string; kind: string };
  /** Replaces the action of every constraint. */
  action?: Action | undefined;
}

export interface Generated {
  object: KubeObject;
  by: Expansion;
  /** Where its fields are in the original object. */
  path: string[];
}

const DEEPEST = 30;

const podsOf = (groups: string[], kinds: string[], source: string): Expansion => ({
  name: "expand-workloads",
  applyTo: [{ groups, kinds }],
  source: source.split("."),
  generates: { apiVersion: "v1", kind: "Pod" },
});

const WORKLOADS: readonly Expansion[] = [
  podsOf(["apps", "extensions"], ["DaemonSet", "Deployment", "ReplicaSet", "StatefulSet"], "spec.template"),
  podsOf([""], ["ReplicationController"], "spec.template"),
  podsOf(["batch"], ["Job"], "spec.template"),
  podsOf(["batch"], ["CronJob"], "spec.jobTemplate.spec.template"),
];

export function readExpansion(field: Field): Expansion {
  field.at("kind").oneOf(["ExpansionTemplate"]);
  const spec = field.at("spec").allowOnly(["applyTo", "templateSource", "generatedGVK", "enforcementAction"]);
  const gvk = spec.at("generatedGVK").allowOnly(["group", "version", "kind"]);
  const [group, version] = [gvk.at("group").text(), gvk.at("version").requiredText()];
  const applyTo = spec.at("applyTo").items();
  if (applyTo.length === 0) spec.fail("spec.applyTo is missing");
  const action = spec.at("enforcementAction");
  const expansion: Expansion = {
    name: field.at("metadata", "name").requiredText(),
    applyTo: applyTo.map((entry) => {
      entry.allowOnly(["groups", "versions", "kinds"]);
      const [groups, versions, kinds] = [entry.at("groups"), entry.at("versions"), entry.at("kinds")];
      return { groups: exactNames(groups), versions: exactNames(versions), kinds: exactNames(kinds) };
    }),
    source: spec.at("templateSource").requiredText().split("."),
    generates: { apiVersion: group ? `${group}/${version}` : version, kind: gvk.at("kind").requiredText() },
    action: action.value === "" ? undefined : action.oneOf(ACTIONS),
  };
  if (appliesTo(expansion, kubeObject(expansion.generates) as KubeObject)) {
    gvk.fail("this ExpansionTemplate applies to the kind that it generates");
  }
  return expansion;
}

function exactNames(field: Field): string[] {
  const names = field.texts();
  if (names.length > 0 && !names.includes("*")) return names;
  return field.fail(`${field.name} must list names in full; left empty or with *, it matches nothing`);
}

/** Without a `version`, whether it applies to any. */
export function appliesTo({ applyTo }: Expansion, { group, kind, version }: GroupKind & { version?: string }): boolean {
  return applyTo.some(
    ({ groups, versions, kinds }) =>
      kinds.includes(kind) && groups.includes(group) && (!versions || !version || versions.includes(version)),
  );
}

export function isWorkload(type: GroupKind): boolean {
  return WORKLOADS.some((expansion) => appliesTo(expansion, type));
}

export function isPod({ group, kind }: GroupKind): boolean {
  return kind === "Pod" && group === "";
}

/** All that an object implies. With `workloads`, a workload for which no template gives a Pod gets one too. */
export function expand(object: KubeObject, expansions: readonly Expansion[], workloads: boolean): Generated[] {
  const generated = descendants(object, [], expansions, 1);
  if (!workloads || generated.some((each) => isPod(each.object))) return generated;
  const own = WORKLOADS.filter((by) => appliesTo(by, object) && isObject(valueAt(object.value, by.source)));
  return [...generated, ...own.map((by) => ({ object: childOf(object, by), by, path: by.source }))];
}

function descendants(parent: KubeObject, from: string[], expansions: readonly Expansion[], depth: number): Generated[] {
  return expansions
    .filter((by) => appliesTo(by, parent))
    .flatMap((by) => {
      if (depth >= DEEPEST) throw new InputError(`ExpansionTemplate ${by.name} is part of a cycle`);
      const [object, path] = [childOf(parent, by), [...from, ...by.source]];
      return [{ object, by, path }, ...descendants(object, path, expansions, depth + 1)];
    });
}

function childOf(parent: KubeObject, { name, source, generates }: Expansion): KubeObject {
  const template = valueAt(parent.value, source);
  if (!isObject(template)) {
    throw new InputError(`ExpansionTemplate ${name} expands ${source.join(".")}, which this ${parent.kind} lacks`);
  }
  const metadata = {
    name: `${parent.name}-${generates.kind}`.toLowerCase(),
    ...(parent.namespace !== "" && { namespace: parent.namespace }),
    ...(parent.name !== "" && { ownerReferences: ownersWith(parent, template) }),
  };
  return kubeObject(withMetadata({ ...template, ...generates }, metadata)) as KubeObject;
}

function ownersWith({ apiVersion, kind, name }: KubeObject, template: JsonObject): Json[] {
  const { ownerReferences } = metadataOf(template);
  const owners = Array.isArray(ownerReferences) ? ownerReferences : [];
  const parent = { apiVersion, kind, name };
  const isParent = (owner: Json): boolean => Object.entries(parent).every(([key, text]) => textAt(owner, key) === text);
  return owners.some(isParent) ? owners : [...owners, { ...parent, uid: "" }];
}
