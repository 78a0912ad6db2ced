import { describe, expect, test } from "vitest";
import { policycheck } from "../support/command.js";
import { apiServer } from "./api-server.js";
import { audit, failures, lacksKubectl, listed } from "./audit.js";
import { object } from "./support.js";

const ownedBy = (kind: string, name: string) => ({
  ownerReferences: [{ apiVersion: kind === "Node" ? "v1" : "apps/v1", kind, name, controller: true }],
});
const pod = (...privileged: string[]) => ({
  spec: { containers: privileged.map((name) => ({ name, image: "app:1.0", securityContext: { privileged: true } })) },
});
const workload = (replicas: number, ...privileged: string[]) => ({ spec: { replicas, template: pod(...privileged) } });
const OBJECTS = [
  object("apps/v1 Deployment", "shop/web", {}, workload(3, "web")),
  object("apps/v1 ReplicaSet", "shop/web-old", ownedBy("Deployment", "web"), workload(0, "removed")),
  object("apps/v1 ReplicaSet", "shop/web-new", ownedBy("Deployment", "web"), workload(3, "web")),
  object("Pod", "shop/web-new-a", ownedBy("ReplicaSet", "web-new"), pod("web")),
  object("Pod", "shop/web-new-b", ownedBy("ReplicaSet", "web-new"), pod("web", "injected")),
  object("Pod", "shop/web-new-c", ownedBy("ReplicaSet", "web-new"), pod("web", "injected")),
  object("Pod", "system/etcd-1", ownedBy("Node", "one"), pod("main")),
  object("Pod", "system/proxy-1", ownedBy("Node", "one"), pod("main")),
  object("Secret", "shop/token"),
  object("networking.k8s.io/v1 Ingress", "shop/web"),
  object("networking.k8s.io/v1 NetworkPolicy", "shop/closed"),
];

async function run(files: Record<string, string>, ...args: string[]) {
  const server = await apiServer(OBJECTS);
  const result = await audit({ server }, [...args, "-o", "json"], { files });
  return { ...result, listed: listed(server) };
}

const rego = (text: string) => ({ "policy/main.rego": `package main\n\n${text}\n` });
const subjects = (stdout: string, fault: string) =>
  failures(stdout).flatMap((line) => (line.includes(fault) ? line.split(": ")[1] : []));
const ANY_OBJECT = 'deny contains sprintf("%s: seen", [input.metadata.name]) if input.metadata.name';
const PODS = 'deny contains sprintf("Pod %s: seen", [input.metadata.name]) if input.kind == "Pod"';

describe.skipIf(lacksKubectl)("--cluster without constraints, which needs kubectl on the PATH", () => {
  test("the pack reports a workload once, and what only its Pods have once more", async () => {
    const { status, stdout, stderr, listed } = await run({ none: "" }, "-p", "builtin");
    expect(subjects(stdout, "privileged to be false")).toEqual([
      "Deployment/shop/web container web",
      "Pod/shop/web-new-b container injected",
      "Pod/system/etcd-1 container main",
      "Pod/system/proxy-1 container main",
    ]);
    expect(stderr).toContain("each workload is reported once");
    expect([status, listed]).toEqual([1, ["deployments", "pods", "replicasets"]]);
  });

  test("under --combine the pack also lists what its rules compare", async () => {
    const { stdout, listed } = await run({ none: "" }, "-p", "builtin:kubernetes", "--combine");
    expect(stdout).toContain("expected a NetworkPolicy in namespace system");
    expect(stdout).not.toContain("expected a NetworkPolicy in namespace shop");
    expect(subjects(stdout, "privileged to be false")).toHaveLength(4);
    expect(listed).toContain("ingresses");
  });

  test("a rule for Pods alone still reports, once for each workload", async () => {
    const { stdout, listed } = await run(rego(PODS));
    expect(subjects(stdout, "seen")).toEqual(["Pod web-new-a", "Pod etcd-1", "Pod proxy-1"]);
    expect(listed).toEqual(["pods"]);
  });

  test("a waiver for one Pod does not hide the others", async () => {
    const waivers = "version: 1\nwaivers: [{rule: main.deny, resource: Pod/shop/web-new-a, reason: a canary}]";
    const { stdout } = await run({ ...rego(PODS), "policycheck.yaml": waivers });
    expect(subjects(stdout, "seen")).toEqual(["Pod web-new-b", "Pod etcd-1", "Pod proxy-1"]);
  });

  test("a YAML check lists the kinds of its scope, in any case", async () => {
    const check = "checks: [{name: No Ingress, scope: {resourceType: [ingr*, aws_lb]}, expect: {exists: false}}]";
    const { stdout, listed } = await run({ "policy/checks.yaml": check });
    expect([subjects(stdout, "no such resource"), listed]).toEqual([["Ingress/shop/web"], ["ingresses"]]);
  });

  test("a rule that names no kinds needs --kinds or METADATA", async () => {
    const refused = await run(rego(ANY_OBJECT));
    expect(refused.stderr).toContain("policy/main.rego:3: main.deny does not tell which kinds to list");
    expect([refused.status, refused.listed]).toEqual([3, []]);
    const named = await run(rego(ANY_OBJECT), "--kinds", "deploy,Secret", "--kinds", "ingresses.networking.k8s.io");
    expect([named.status, named.listed]).toEqual([1, ["deployments", "ingresses", "secrets"]]);
    const declared = await run(rego(`# METADATA\n# custom:\n#   kinds: [Secret]\n${ANY_OBJECT}`));
    expect(failures(declared.stdout)).toEqual(["cluster/secrets: token: seen"]);
  });

  test("rules that saw less than they may be for are named", async () => {
    const beside = await run(rego(`${PODS}\n${ANY_OBJECT.replace("deny", "warn")}`));
    expect(beside.stderr).toContain("saw only the kinds that other rules name: main.warn;");
    const narrowed = await run(rego(PODS), "--kinds", "secrets");
    expect(narrowed.stderr).toContain("main.deny checked nothing: it is for Pod, which --kinds leaves out");
  });

  test("a kind that the cluster does not have is an error", async () => {
    const { status, stderr } = await run(rego(PODS), "--kinds", "deploymnets");
    expect([status, stderr]).toEqual([3, expect.stringContaining("did you mean deployments.apps?")]);
  });
});

test("--kinds needs --cluster", async () => {
  const { status, stderr } = await policycheck(["test", "--kinds", "pods", "-p", "builtin"]);
  expect([status, stderr]).toEqual([3, "error: --kinds needs --cluster\n"]);
});
