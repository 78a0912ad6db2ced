import type { Lookup } from "../../domains/kubernetes/lookups.js";
import type { JsonObject } from "../../model/value.js";

/** All that the webhook's manifests depend on. */
export interface Installation {
  namespace: string;
  image: string;
  replicas: number;
  /** The PEM certificates that the API server is to trust. Without them, cert-manager provides the certificate. */
  caBundle: string | undefined;
  dryRun: boolean;
  /** The server's time limit, in milliseconds. */
  timeout: number;
  /** More flags for `serve`. */
  flags: string[];
  /** The ConfigMap's files, by name. */
  files: Record<string, string>;
  lookups: readonly Lookup[];
  /** Whether the text of the user's own policies has a pattern. */
  mentions(pattern: RegExp): boolean;
}

export const NAME = "policycheck";
export const TLS_SECRET = `${NAME}-tls`;
export const PORT = 8443;
export const POLICY_FOLDER = "/etc/policycheck/policies";
export const CONFIG_FILE = "policycheck.yaml";
export const LABELS = { "app.kubernetes.io/name": NAME };

/** An object of the installation. One without a namespace is for the whole cluster. */
export function manifest(type: string, namespace: string | undefined, fields: JsonObject): JsonObject {
  const [apiVersion = "", kind = ""] = type.split(" ");
  const { metadata, ...others } = fields;
  const own = { name: NAME, ...(namespace && { namespace }), labels: LABELS, ...(metadata as JsonObject | undefined) };
  return { apiVersion, kind, metadata: own, ...others };
}
