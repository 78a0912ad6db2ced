import { isNamespace, type KubeObject } from "../../domains/kubernetes/objects.js";
import type { Notice } from "../../model/notice.js";
import type { Constraint } from "./constraint.js";
import { type Generated, isPod, isWorkload } from "./expansion.js";
import { matchesKind } from "./match.js";
import type { Request } from "./request.js";
import { mentions, readsNamespaceObject } from "./template.js";

interface GapNotices {
  ofWorkload(object: KubeObject, generated: readonly Generated[]): Notice[];
  ofReview(constraint: Constraint, request: Request): Notice[];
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
      return [
        {
          code: "workload-not-expanded",
          message: `constraints on Pods skipped each ${object.kind}; add --expand-workloads or an ExpansionTemplate`,
        },
      ];
    },
    ofReview(constraint, { review, objects: [object] }) {
      const notices: Notice[] = [];
      if (onCreate.has(constraint) && review.operation === "") {
        notices.push({
          code: "no-operation",
          message: `${constraint.id} looks for the operation CREATE, which only an AdmissionReview has`,
          rule: constraint.id,
        });
      }
      const isInNamespace = object.namespace !== "" && !isNamespace(object);
      if (onNamespace.has(constraint) && isInNamespace && Object.keys(review.namespaceObject ?? {}).length === 0) {
        notices.push({
          code: "no-namespace-object",
          message: `${constraint.id} reads namespaceObject, which is empty without Namespace ${object.namespace}`,
          rule: constraint.id,
        });
      }
      return notices;
    },
  };
}
