import { type GroupKind, type KubeObject, withMetadata } from "../../domains/kubernetes/objects.js";

/** Kubernetes' own cluster-scoped kinds. Those whose names start with `Cluster` need no entry. */
const CLUSTER_SCOPED =
  /^(APIService|CSIDriver|CSINode|CertificateSigningRequest|ComponentStatus|CustomResourceDefinition|DeviceClass|FlowSchema|GatewayClass|IPAddress|IngressClass|Namespace|Node|PersistentVolume|PodSecurityPolicy|PriorityClass|PriorityLevelConfiguration|ResourceSlice|RuntimeClass|ServiceCIDR|StorageClass|Volume(Attachment|AttributesClass|SnapshotClass|SnapshotContent)|(Mutating|Validating)(WebhookConfiguration|AdmissionPolicy(Binding)?))$/;
const KUBERNETES_GROUP = /^[a-z]*$|\.k8s\.io$/;

/** Puts an object that names no namespace into one, as `kubectl apply -n` and Helm do. */
export function inNamespace(object: KubeObject, namespace: string | undefined): KubeObject {
  if (!namespace || object.namespace !== "" || isClusterScoped(object)) return object;
  return { ...object, namespace, value: withMetadata(object.value, { namespace }) };
}

/** Only a cluster knows the scope of a custom kind, so a name like `ClusterIssuer` is taken to mean cluster scope. */
function isClusterScoped({ group, kind }: GroupKind): boolean {
  if (/^Cluster[A-Z]/.test(kind) || /^(templates|constraints|expansion|mutations)\.gatekeeper\.sh$/.test(group))
    return true;
  return KUBERNETES_GROUP.test(group) && CLUSTER_SCOPED.test(kind);
}
