import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { folder, policycheck, root } from "../support/command.js";

const hasKubectl = (process.env.PATH ?? "")
  .split(delimiter)
  .some((path) => ["kubectl", "kubectl.exe"].some((name) => existsSync(join(path, name))));

export const lacksKubectl = !hasKubectl && process.env.CI !== "true";

const POLICIES = join(root, "fixtures/gatekeeper/policies");

/** Runs with a home and a kubeconfig of its own. The first server is the current context. With `files`, the arguments choose the policies. */
export function audit(
  servers: Record<string, { url: string }>,
  args: string[],
  { policies = "", env = {}, files = {} } = {},
) {
  const names = Object.keys(servers);
  const kubeconfig = {
    apiVersion: "v1",
    kind: "Config",
    "current-context": names[0],
    clusters: names.map((name) => ({ name, cluster: { server: servers[name]?.url } })),
    contexts: names.map((name) => ({ name, context: { cluster: name } })),
  };
  const home = folder({ kubeconfig: JSON.stringify(kubeconfig), "policies.yaml": policies, ...files });
  const own = {
    HOME: home,
    USERPROFILE: home,
    KUBECONFIG: join(home, "kubeconfig"),
    KUBECACHEDIR: join(home, "cache"),
  };
  const chosen = Object.keys(files).length > 0 ? [] : ["-p", policies ? "policies.yaml" : POLICIES];
  return policycheck(["test", "--cluster", ...chosen, ...args], {
    cwd: home,
    env: { ...own, KUBERNETES_SERVICE_HOST: undefined, KUBERNETES_MASTER: undefined, ...env },
  });
}

export const listed = ({ requests }: { requests: string[] }) =>
  [...new Set(requests.flatMap((request) => /\/v1\w*\/(\w+)$/.exec(request)?.[1] ?? []))].sort();

export function failures(stdout: string): string[] {
  const results: { filename: string; failures?: { msg: string }[] }[] = JSON.parse(stdout);
  return results.flatMap(({ filename, failures = [] }) => failures.map(({ msg }) => `${filename}: ${msg}`));
}
