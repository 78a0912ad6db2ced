import type { Constraint } from "./constraint.js";
import { type Generated, isPod, isWorkload } from "./expansion.js";
import { matchesKind } from "./match.js";
import { isNamespace, type KubeObject } from "./objects.js";
import type { Request } from "./request.js";
import { mentions, readsNamespaceObject } from "./template.js";

interface GapNotices {
  ofWorkload(object: KubeObject, generated: readonly Generated[]): string[];
  ofReview(constraint: Constraint, request: Request): string[];
}

/** Notices about what a cluster would check and a run on manifests does not. */
export function gapNotices(constraints: readonly Constraint[]): GapNotices {
  const onPods = constraints.filter(({ match }) => matchesKind(match, { group: "", kind: "Pod" }));
  const onCreate = new Set(
    constraints.filter(({ template }) => mentions(template, /"CREATE"/) && mentions(template, /\boperation\b/)),
  );
  const onNamespace = new Set(constraints.filter(({ template }) => readsNamespaceObject(template)));
  return {
    ofWorkload(object, generated) {
      if (!isWorkload(object) || generated.some((each) => isPod(each.object))) return [];
      if (onPods.every(({ match }) => matchesKind(match, object))) return [];
      return [`constraints on Pods skipped each ${object.kind}; add --expand-workloads or an ExpansionTemplate`];
    },
    ofReview(constraint, { review, objects: [object] }) {
      const notices: string[] = [];
      if (onCreate.has(constraint) && review.operation === "") {
        notices.push(`${constraint.id} looks for the operation CREATE, which only an AdmissionReview has`);
      }
      const isInNamespace = object.namespace !== "" && !isNamespace(object);
      if (onNamespace.has(constraint) && isInNamespace && Object.keys(review.namespaceObject ?? {}).length === 0) {
        notices.push(`${constraint.id} reads namespaceObject, which is empty without Namespace ${object.namespace}`);
      }
      return notices;
    },
  };
}
