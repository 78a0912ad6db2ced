import type { Lookup } from "../../domains/kubernetes/lookups.js";
import { PolicyError } from "../../model/errors.js";
import type { JsonObject } from "../../model/value.js";
import { deployment } from "./deployment.js";
import { type Installation, LABELS, manifest, NAME, PORT, TLS_SECRET } from "./installation.js";
import { registration } from "./registration.js";

const RBAC = "rbac.authorization.k8s.io";

/** The registration comes last, since the API server calls the webhook from the moment that it is applied. */
export function webhookManifests(installation: Installation): JsonObject[] {
  const { namespace, files, lookups, caBundle } = installation;
  const labels = { ...LABELS, "pod-security.kubernetes.io/enforce": "restricted" };
  return [
    manifest("v1 Namespace", undefined, { metadata: { name: namespace, labels } }),
    // Some clusters, such as GKE's, allow the critical priority only in a namespace that has a quota for it.
    manifest("v1 ResourceQuota", namespace, {
      spec: {
        hard: { pods: "200" },
        scopeSelector: {
          matchExpressions: [{ scopeName: "PriorityClass", operator: "In", values: ["system-cluster-critical"] }],
        },
      },
    }),
    manifest("v1 ServiceAccount", namespace, {}),
    manifest(`${RBAC}/v1 ClusterRole`, undefined, { rules: roleRules(lookups) }),
    manifest(`${RBAC}/v1 ClusterRoleBinding`, undefined, {
      roleRef: { apiGroup: RBAC, kind: "ClusterRole", name: NAME },
      subjects: [{ kind: "ServiceAccount", name: NAME, namespace }],
    }),
    manifest("v1 ConfigMap", namespace, { data: files }),
    ...(caBundle ? [] : certificate(namespace)),
    deployment(installation),
    manifest("v1 Service", namespace, {
      spec: { selector: LABELS, ports: [{ name: "https", port: 443, targetPort: "https" }] },
    }),
    manifest("policy/v1 PodDisruptionBudget", namespace, {
      spec: { maxUnavailable: 1, unhealthyPodEvictionPolicy: "AlwaysAllow", selector: { matchLabels: LABELS } },
    }),
    manifest("networking.k8s.io/v1 NetworkPolicy", namespace, {
      spec: { podSelector: { matchLabels: LABELS }, policyTypes: ["Ingress"], ingress: [{ ports: [{ port: PORT }] }] },
    }),
    registration(installation),
  ];
}

/** The API server trusts a CA that lasts, so it also trusts the Pods that have not seen a renewal yet. */
function certificate(namespace: string): JsonObject[] {
  const [ca, selfSigned] = [{ name: `${NAME}-ca` }, { name: `${NAME}-self-signed` }];
  return [
    manifest("cert-manager.io/v1 Issuer", namespace, { metadata: selfSigned, spec: { selfSigned: {} } }),
    manifest("cert-manager.io/v1 Certificate", namespace, {
      metadata: ca,
      spec: { isCA: true, commonName: ca.name, secretName: ca.name, duration: "87600h", issuerRef: selfSigned },
    }),
    manifest("cert-manager.io/v1 Issuer", namespace, { spec: { ca: { secretName: ca.name } } }),
    manifest("cert-manager.io/v1 Certificate", namespace, {
      spec: { secretName: TLS_SECRET, dnsNames: [`${NAME}.${namespace}.svc`], issuerRef: { name: NAME } },
    }),
  ];
}

function roleRules(lookups: readonly Lookup[]): JsonObject[] {
  const rules = lookups.map(({ groups, kinds, undeclared }) => {
    if (groups === undefined)
      throw new PolicyError(`${undeclared?.message}, which the webhook's role needs`, undeclared);
    return { apiGroups: groups, resources: kinds.map(pluralOf), verbs: ["list", "watch"] };
  });
  return [...new Map(rules.map((rule) => [JSON.stringify(rule), rule])).values()];
}

/** Kubernetes' own kinds follow this rule, and so do nearly all custom ones. */
function pluralOf(kind: string): string {
  const name = kind.toLowerCase();
  if (name === "endpoints") return name;
  return /(s|x|ch|sh)$/.test(name) ? `${name}es` : `${name.replace(/([^aeiou])y$/, "$1ie")}s`;
}
