import type { JsonObject } from "../../model/value.js";
import {
  CONFIG_FILE,
  type Installation,
  LABELS,
  manifest,
  NAME,
  POLICY_FOLDER,
  PORT,
  TLS_SECRET,
} from "./installation.js";

const TLS_FOLDER = "/etc/policycheck/tls";
/** The `node` user of the image. */
const USER = 1000;

export function deployment(installation: Installation): JsonObject {
  const { namespace, replicas, lookups } = installation;
  const spread = (topologyKey: string): JsonObject => ({
    topologyKey,
    maxSkew: 1,
    whenUnsatisfiable: "ScheduleAnyway",
    labelSelector: { matchLabels: LABELS },
  });
  const pod: JsonObject = {
    serviceAccountName: NAME,
    automountServiceAccountToken: lookups.length > 0,
    priorityClassName: "system-cluster-critical",
    nodeSelector: { "kubernetes.io/os": "linux" },
    terminationGracePeriodSeconds: 45,
    topologySpreadConstraints: [spread("kubernetes.io/hostname"), spread("topology.kubernetes.io/zone")],
    securityContext: {
      runAsNonRoot: true,
      runAsUser: USER,
      runAsGroup: USER,
      seccompProfile: { type: "RuntimeDefault" },
    },
    containers: [container(installation)],
    volumes: [
      { name: "policies", configMap: { name: NAME } },
      { name: "tls", secret: { secretName: TLS_SECRET } },
      { name: "cache", emptyDir: {} },
    ],
  };
  return manifest("apps/v1 Deployment", namespace, {
    spec: {
      replicas,
      strategy: { rollingUpdate: { maxUnavailable: 0, maxSurge: 1 } },
      selector: { matchLabels: LABELS },
      template: { metadata: { labels: LABELS }, spec: pod },
    },
  });
}

function container({ image, flags, dryRun, timeout }: Installation): JsonObject {
  const probe = (path: string, periodSeconds: number): JsonObject => ({
    httpGet: { path, port: "https", scheme: "HTTPS" },
    periodSeconds,
    timeoutSeconds: 3,
  });
  return {
    name: NAME,
    image,
    args: [
      "serve",
      `--config=${POLICY_FOLDER}/${CONFIG_FILE}`,
      `--listen=:${PORT}`,
      `--tls-cert=${TLS_FOLDER}/tls.crt`,
      `--tls-key=${TLS_FOLDER}/tls.key`,
      `--timeout=${timeout}ms`,
      "--shutdown-delay=10s",
      ...(dryRun ? ["--dry-run"] : []),
      // The kubelet would replace $(NAME) with a variable's value.
      ...flags.map((flag) => flag.replaceAll("$", "$$$$")),
    ],
    // Compiled policies and kubectl's list of kinds are kept under the home folder.
    env: [{ name: "HOME", value: "/tmp" }],
    ports: [{ name: "https", containerPort: PORT }],
    readinessProbe: probe("/readyz", 2),
    livenessProbe: probe("/healthz", 10),
    resources: { requests: { cpu: "250m", memory: "384Mi" }, limits: { cpu: "2", memory: "1536Mi" } },
    securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: ["ALL"] } },
    volumeMounts: [
      { name: "policies", mountPath: POLICY_FOLDER, readOnly: true },
      { name: "tls", mountPath: TLS_FOLDER, readOnly: true },
      { name: "cache", mountPath: "/tmp" },
    ],
  };
}
