import type { Json } from "../../model/value.js";
import { type Action, GATOR_POINT, readAction } from "./action.js";
import type { Field } from "./field.js";
import { MATCH_FIELDS, type Match, readMatch } from "./match.js";
import { readParameters } from "./parameters.js";
import { readsNamespaceObject, type Template } from "./template.js";

export interface Constraint {
  field: Field;
  /** `Kind/name` */
  id: string;
  template: Template;
  match: Match;
  /** Undefined when it is not enforced here. */
  action: Action | undefined;
  /** With the schema's defaults. */
  parameters: Json;
}

/** The namespace of results, which `-n` can choose. */
export const NAMESPACE = "gatekeeper";

const API_VERSIONS = ["constraints.gatekeeper.sh/v1beta1", "constraints.gatekeeper.sh/v1alpha1"];
const SPEC_FIELDS = ["match", "parameters", "enforcementAction", "scopedEnforcementActions"];
const DNS_SUBDOMAIN = /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/;

/** Checks all but the values of the parameters, which `validateParameters` does. */
export function readConstraint(field: Field, template: Template, point = GATOR_POINT): Constraint {
  field.at("apiVersion").oneOf(API_VERSIONS);
  const name = field.at("metadata", "name").requiredText();
  if (name.length > 63 || !DNS_SUBDOMAIN.test(name)) {
    field.at("metadata", "name").fail(`a constraint's name is at most 63 lower-case letters, digits, "-" and "."`);
  }
  const spec = field.at("spec");
  refuseMisplaced(field, SPEC_FIELDS, "spec");
  for (const holder of [field, spec]) refuseMisplaced(holder, MATCH_FIELDS, "spec.match");
  field.allowOnly(["apiVersion", "kind", "metadata", "spec", "status"]);
  spec.allowOnly(SPEC_FIELDS);
  return {
    field,
    id: `${template.kind}/${name}`,
    template,
    match: readMatch(spec.at("match")),
    action: readAction(spec, point),
    parameters: readParameters(spec.at("parameters"), template),
  };
}

function refuseMisplaced(holder: Field, keys: readonly string[], home: string): void {
  const key = holder.keys().find((candidate) => keys.includes(candidate));
  if (key !== undefined) holder.at(key).fail(`${holder.at(key).name} has no effect here; move it under ${home}`);
}

export function needsNamespaces({ match, template }: Constraint): boolean {
  return match.namespaceSelector.length > 0 || readsNamespaceObject(template);
}
