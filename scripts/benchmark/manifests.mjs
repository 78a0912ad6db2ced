import { dump } from "js-yaml";
import { seededRandom } from "./random.mjs";

/** With this chance of each fault, about a tenth of the manifests have one. */
const FAULT_RATE = 0.009;
const TEAMS = ["checkout", "search", "billing", "identity", "catalog", "shipping"];

/**
 * Deployments, Services, ConfigMaps and Ingresses, as YAML.
 * @param {number} count
 * @param {{pods?: boolean}} options `pods` puts bare Pods among them, which admission policies mostly match
 * @returns {string[]}
 */
export function manifests(count, { pods = false } = {}) {
  const random = seededRandom(1, FAULT_RATE);
  const makers = [deployment, service, pods ? pod : deployment, configMap, deployment, ingress];
  return Array.from({ length: count }, (_, i) => {
    const team = random.pick(TEAMS);
    const app = `${team}-${i}`;
    const labels = { app, ...random.mostly({ team }, {}), env: random.pick(["dev", "staging", "prod"]) };
    const annotations = { "example.com/owner": `${team}@example.com`, "example.com/revision": `r${random.hex(12)}` };
    const metadata = { name: app, namespace: random.mostly(team, "default"), labels, annotations };
    // The copy keeps shared objects from becoming YAML aliases.
    return dump(JSON.parse(JSON.stringify(makers[i % makers.length](metadata, random))));
  });
}

/** @typedef {(metadata: {name: string, labels: object}, random: import("./random.mjs").Random) => object} Maker */

/** @type {Maker} */
const deployment = (metadata, random) => ({
  apiVersion: "apps/v1",
  kind: "Deployment",
  metadata,
  spec: {
    replicas: random.mostly(2 + random.below(4), 1),
    selector: { matchLabels: { app: metadata.name } },
    strategy: { type: "RollingUpdate", rollingUpdate: { maxSurge: "25%", maxUnavailable: 0 } },
    template: { metadata: { labels: metadata.labels }, spec: podSpec(metadata, random) },
  },
});

/** @type {Maker} */
const pod = (metadata, random) => {
  const spec = podSpec(metadata, random);
  // One of the Gatekeeper library's templates fails with a conflict, in gator too, on a container with two probes.
  for (const container of spec.containers) container.livenessProbe = undefined;
  return { apiVersion: "v1", kind: "Pod", metadata, spec };
};

/** @type {Maker} */
const podSpec = ({ name }, random) => ({
  serviceAccountName: name,
  hostNetwork: random.mostly(undefined, true),
  securityContext: { runAsNonRoot: random.mostly(true, false), fsGroup: 2000 },
  containers: ["app", "proxy"]
    .slice(0, 1 + random.below(2))
    .map((role) => container({ name: role, labels: {} }, random)),
  volumes: [{ name: "config", ...random.mostly({ configMap: { name } }, { hostPath: { path: "/etc" } }) }],
});

/** @type {Maker} */
const container = ({ name }, random) => {
  const probe = (/** @type {string} */ path) => ({ httpGet: { path, port: 8080 }, periodSeconds: 10 });
  return {
    name,
    image: `registry.example.com/${random.pick(TEAMS)}/${name}:${random.mostly(`1.${random.below(40)}.0`, "latest")}`,
    args: ["--listen=:8080", `--workers=${1 + random.below(8)}`],
    ports: [{ name: "http", containerPort: 8080, protocol: "TCP" }],
    env: [
      { name: "LOG_LEVEL", value: "info" },
      { name: "UPSTREAM", value: `http://${random.pick(TEAMS)}.internal.example.com` },
      {
        name: "DB_PASSWORD",
        ...random.mostly({ valueFrom: { secretKeyRef: { name: "db", key: "password" } } }, { value: "x" }),
      },
    ],
    resources: {
      requests: { cpu: "100m", memory: "128Mi" },
      limits: { cpu: "1", memory: random.mostly("512Mi", "8Gi") },
    },
    readinessProbe: random.mostly(probe("/ready"), undefined),
    livenessProbe: probe("/alive"),
    securityContext: {
      privileged: random.mostly(false, true),
      allowPrivilegeEscalation: false,
      readOnlyRootFilesystem: random.mostly(true, false),
      capabilities: { drop: ["ALL"] },
    },
    volumeMounts: [{ name: "config", mountPath: "/etc/app", readOnly: true }],
  };
};

/** @type {Maker} */
const service = (metadata, random) => ({
  apiVersion: "v1",
  kind: "Service",
  metadata,
  spec: {
    type: random.mostly("ClusterIP", "LoadBalancer"),
    selector: { app: metadata.name },
    ports: [{ name: random.mostly("http", undefined), port: 80, targetPort: 8080, protocol: "TCP" }],
  },
});

/** @type {Maker} */
const configMap = (metadata, random) => ({
  apiVersion: "v1",
  kind: "ConfigMap",
  metadata,
  data: {
    [random.mostly("region", "admin_password")]: "eu-west-1",
    "app.conf": `listen 8080\nworkers ${random.below(16)}\ncache ${random.hex(16)}\n`,
  },
});

/** @type {Maker} */
const ingress = (metadata, random) => {
  const host = `${metadata.name}.example.com`;
  const backend = { service: { name: metadata.name, port: { number: 80 } } };
  return {
    apiVersion: "networking.k8s.io/v1",
    kind: "Ingress",
    metadata,
    spec: {
      tls: random.mostly([{ hosts: [host], secretName: `${metadata.name}-tls` }], undefined),
      rules: [{ host, http: { paths: [{ path: "/", pathType: "Prefix", backend }] } }],
    },
  };
};
