import type { JsonObject } from "../../model/value.js";
import { type Installation, manifest, NAME } from "./installation.js";

/** The cluster must be able to start the webhook, and nodes to report in, while no replica answers. */
const SPARED_NAMESPACES = ["kube-system", "kube-node-lease"];

const SPARED_REQUESTS: Readonly<Record<string, string>> = {
  "not-a-lease-or-access-review":
    "!(request.resource.group in ['coordination.k8s.io', 'authentication.k8s.io', 'authorization.k8s.io'])",
  "not-an-event": "!(request.resource.resource == 'events' && request.resource.group in ['', 'events.k8s.io'])",
  "not-a-node-joining":
    "!(request.resource.resource in ['nodes', 'csinodes', 'certificatesigningrequests'] && has(request.userInfo.groups) && request.userInfo.groups.exists(g, g in ['system:nodes', 'system:bootstrappers']))",
};

/** These change a Pod's containers, and their object is the Pod. */
const POD_SUBRESOURCES = ["pods/ephemeralcontainers", "pods/resize"];

/**
 * These are sent only when a policy has a word for them. Most have objects that no manifest holds, so a rule that
 * asks every object for a label would stop autoscaling, drains and `kubectl exec`.
 */
const OTHER_SUBRESOURCES: readonly [RegExp, string[]][] = [
  [/\b(replicas|[Ss]cale)\b/, ["*/scale"]],
  [/\b[Ee]viction\b/, ["pods/eviction"]],
  [/"[Bb]inding"/, ["pods/binding"]],
  [/\bstatus\.loadBalancer\b/, ["services/status"]],
  [/"token"|\bTokenRequest\b/, ["serviceaccounts/token"]],
  [
    /\bCONNECT\b|"(exec|attach|portforward|proxy)"|\b(Pod|Node|Service)\w+Options\b/,
    ["pods/exec", "pods/attach", "pods/portforward", "*/proxy"],
  ],
];

/** The ValidatingWebhookConfiguration, which makes the API server call the webhook. */
export function registration({ namespace, caBundle, dryRun, timeout, mentions }: Installation): JsonObject {
  const others = OTHER_SUBRESOURCES.flatMap(([pattern, resources]) => (mentions(pattern) ? resources : []));
  const rule = (operations: string[], resources: string[]): JsonObject => ({
    apiGroups: ["*"],
    apiVersions: ["*"],
    operations,
    resources,
  });
  // Only a rule that reads the request can object to a deletion.
  const operations = ["CREATE", "UPDATE", ...(mentions(/\b(DELETE|operation|userInfo|oldObject)\b/) ? ["DELETE"] : [])];
  return manifest("admissionregistration.k8s.io/v1 ValidatingWebhookConfiguration", undefined, {
    metadata: caBundle ? {} : { annotations: { "cert-manager.io/inject-ca-from": `${namespace}/${NAME}` } },
    webhooks: [
      {
        name: `validate.${NAME}.local`,
        admissionReviewVersions: ["v1"],
        sideEffects: "None",
        failurePolicy: dryRun ? "Ignore" : "Fail",
        timeoutSeconds: Math.min(Math.ceil(timeout / 1000) + 5, 30),
        clientConfig: {
          service: { namespace, name: NAME, path: "/validate" },
          ...(caBundle && { caBundle: Buffer.from(caBundle).toString("base64") }),
        },
        rules: [rule(operations, ["*"]), rule(["CREATE", "UPDATE", "CONNECT"], [...POD_SUBRESOURCES, ...others])],
        namespaceSelector: {
          matchExpressions: [
            { key: "kubernetes.io/metadata.name", operator: "NotIn", values: [...SPARED_NAMESPACES, namespace] },
          ],
        },
        matchConditions: Object.entries(SPARED_REQUESTS).map(([name, expression]) => ({ name, expression })),
      },
    ],
  });
}
