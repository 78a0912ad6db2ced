import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";

interface KubeObject {
  apiVersion?: string | undefined;
  kind?: string | undefined;
}

const RESOURCES: Record<string, [name: string, kind: string, shortName?: string][]> = {
  v1: [
    ["pods", "Pod", "po"],
    ["secrets", "Secret"],
    ["namespaces", "Namespace", "ns"],
  ],
  "apps/v1": [
    ["deployments", "Deployment", "deploy"],
    ["replicasets", "ReplicaSet", "rs"],
  ],
  "networking.k8s.io/v1": [
    ["ingresses", "Ingress", "ing"],
    ["networkpolicies", "NetworkPolicy"],
  ],
  "authorization.k8s.io/v1": [["subjectaccessreviews", "SubjectAccessReview"]],
  "metrics.k8s.io/v1beta1": [["pods", "PodMetrics"]],
};

/** Stands in for a Kubernetes API server on loopback. It serves a list one object a page, and refuses `refused` paths. */
export async function apiServer(objects: KubeObject[], refused: Record<string, number> = {}) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    const url = new URL(request.url ?? "", "http://127.0.0.1");
    requests.push(`${request.method} ${url.pathname}`);
    const body = refused[url.pathname] ? undefined : answer(url, objects);
    const code = body ? 200 : (refused[url.pathname] ?? 404);
    response.writeHead(code, { "content-type": "application/json" });
    response.end(
      JSON.stringify(body ?? { apiVersion: "v1", kind: "Status", status: "Failure", code, message: "not for you" }),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

function answer({ pathname, searchParams }: URL, objects: KubeObject[]): object | undefined {
  if (pathname === "/api") return { kind: "APIVersions", versions: ["v1"] };
  if (pathname === "/apis") {
    const groups = Object.keys(RESOURCES)
      .filter((each) => each !== "v1")
      .map((groupVersion) => {
        const [name, version] = groupVersion.split("/");
        return { name, versions: [{ groupVersion, version }], preferredVersion: { groupVersion, version } };
      });
    return { apiVersion: "v1", kind: "APIGroupList", groups };
  }
  for (const [apiVersion, resources] of Object.entries(RESOURCES)) {
    const base = `${apiVersion === "v1" ? "/api" : "/apis"}/${apiVersion}`;
    if (pathname === base) {
      const listed = resources.map(([name, kind, shortName]) => ({
        name,
        kind,
        namespaced: kind !== "Namespace",
        verbs: kind.endsWith("Review") ? ["create"] : ["get", "list"],
        shortNames: shortName ? [shortName] : [],
      }));
      return { apiVersion: "v1", kind: "APIResourceList", groupVersion: apiVersion, resources: listed };
    }
    const kind = resources.find(([name]) => pathname === `${base}/${name}`)?.[1];
    if (!kind) continue;
    const all = objects.filter((each) => each.apiVersion === apiVersion && each.kind === kind);
    const page = Number(searchParams.get("continue"));
    const items = all.slice(page, page + 1).map((each) => ({ ...each, apiVersion: undefined, kind: undefined }));
    return {
      apiVersion,
      kind: `${kind}List`,
      metadata: page + 1 < all.length ? { continue: `${page + 1}` } : {},
      items,
    };
  }
  return undefined;
}
