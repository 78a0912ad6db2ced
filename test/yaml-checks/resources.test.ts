import type { Policy } from "policycheck";
import { beforeAll, describe, expect, test } from "vitest";
import { change, findings, loadChecks, plan, row, said } from "./support.js";

const CHECKS = `
checks:
  - name: owner
    condition: [{field: tags.owner, operator: equals, value: null}]
  - name: https
    scope: {resourceType: [MICROSOFT.Storage/*, azurerm_storage_account], resourceGroup: rg-A}
    condition: [{field: httpsOnly, operator: equals, value: false}]
  - name: tagged
    level: warning
    scope: {name: "web*", tags: {cost.centre: 42, live: yes}}
    condition: [{field: name, operator: exists}]
  - name: typed
    condition: [{field: type, operator: in, value: [microsoft.a/B]}]
  - name: dotted
    scope: {resourceType: Deployment}
    expect:
      metadata.labels.app.kubernetes.io/name: web
      'metadata.annotations["a.b"]': c
  - name: ssh
    condition:
      - {field: "rules[*].access", operator: equals, value: Allow}
      - {field: rules.ports, operator: in, value: [22]}
  - name: limits
    condition: [{field: "spec.initContainers[*].resources.limits", operator: exists, value: false}]
  - name: first
    condition: [{field: spec.containers.0.image, operator: matches, value: ":latest$"}]
  - name: versioned
    scope: {resourceType: aws_s3_bucket, name: logs}
    condition: [{field: versioning.enabled, operator: notEquals, value: true}]
  - name: open
    condition: [{field: cidrs, operator: contains, value: 0.0.0.0/0}]
  - name: secret
    condition: [{field: data.password, operator: exists}]
  - name: cluster
    scope: {resourceType: [Microsoft.ContainerService/managedClusters, azurerm_kubernetes_cluster], resourceGroup: rg-a}
    expect:
      minCount: 2
      maxCount: 3
      properties:
        privateCluster: true
        networkPlugin: {in: [azure, none]}
`;
const AKS = "Microsoft.ContainerService/managedClusters";
const STORAGE = "Microsoft.Storage/storageAccounts";

let policy: Policy;
beforeAll(async () => {
  policy = await loadChecks(CHECKS);
});
const check = (id: string, ...documents: object[]) => said(policy.checkText(JSON.stringify(documents)), id);

describe("Azure rows", () => {
  test("a missing tag is null, whatever is missing around it and whatever the case of its name", () => {
    const tags = [undefined, null, {}, { owner: null }, { Owner: "a" }, { owner: "" }];
    expect(check("owner", ...tags.map((each, i) => row(STORAGE, `s${i}`, { tags: each })))).toEqual(
      [0, 1, 2, 3].map((i) => `failure: rg-a/s${i}: tags.owner is not set`),
    );
  });

  test("types and groups compare without case, and the id gives a missing group", () => {
    const properties = { supportsHttpsTrafficOnly: false };
    const rows = [
      row(STORAGE, "a", { properties }),
      row(STORAGE, "b", { properties, resourceGroup: "rg-b" }),
      row("Microsoft.StorageSync/x", "c", { properties }),
    ];
    expect(check("https", ...rows)).toEqual(["failure: rg-a/a: httpsOnly is false"]);
    expect(check("typed", row("Microsoft.A/b", "a"))).toEqual(['failure: rg-a/a: type is "Microsoft.A/b"']);
  });

  test("the id gives a missing type and name", () => {
    const { id } = row(STORAGE, "a");
    const properties = { supportsHttpsTrafficOnly: false };
    const extension = `${id}/providers/Microsoft.Insights/diagnosticSettings/d`;
    expect(check("https", { id, properties }, { id: extension, properties })).toEqual([
      "failure: rg-a/a: httpsOnly is false",
    ]);
  });

  test("a row without properties does not pass a check on them", () => {
    expect(check("https", row(STORAGE, "a", { properties: null }))).toEqual([
      "warning: rg-a/a: httpsOnly could not be checked, since the row has no properties",
    ]);
  });

  test("a scope takes a name and tags", () => {
    const tags = { "cost.centre": "42", live: "yes" };
    const rows = [row(STORAGE, "WEB1", { tags }), row(STORAGE, "db", { tags }), row(STORAGE, "web2")];
    expect(check("tagged", ...rows)).toEqual(['warning: rg-a/WEB1: name is "WEB1"']);
  });

  test("conditions on one list are about one item", () => {
    const rules = [
      { access: "Allow", ports: ["80", "443"] },
      { access: "Deny", ports: ["22"] },
    ];
    expect(check("ssh", row("Microsoft.A/b", "n", { properties: { rules } }))).toEqual([]);
    rules.push({ access: "Allow", ports: ["21", "22"] });
    expect(check("ssh", row("Microsoft.A/b", "n", { properties: { rules } }))).toEqual([
      'failure: rg-a/n: properties.rules[2].access is "Allow" and properties.rules[2].ports[1] is "22"',
    ]);
  });
});

describe("plans", () => {
  test("modules are checked, deleted resources are not, and default tags count", () => {
    const changes = plan(
      change("module.a.module.b.aws_vpc.bare", { tags: null }),
      change("aws_vpc.gone", null, { actions: ["delete"] }),
      change("aws_vpc.default", { tags: null, tags_all: { owner: "a" } }),
    );
    const report = policy.checkValue(changes);
    expect(findings(report, "owner").map(({ level, resource }) => [level, resource])).toEqual([
      ["failure", { name: "module.a.module.b.aws_vpc.bare", group: "module.a.module.b" }],
    ]);
  });

  test.each([[{ tags: true }], [{ tags: { owner: true } }], [{ tags_all: true }], [true]])(
    "a value that is unknown by %j is a warning",
    (after_unknown) => {
      expect(check("owner", plan(change("aws_vpc.a", { tags: {} }, { after_unknown })))).toEqual([
        "warning: aws_vpc.a: tags.owner is unknown until apply, so it could not be checked",
      ]);
    },
  );

  test("an unknown list, item or scope is a warning, unless what is known settles it", () => {
    const levels = (id: string, after: object, after_unknown: object) =>
      check(id, plan(change("azurerm_storage_account.a", after, { after_unknown }))).map((text) => text.split(":")[0]);
    expect(levels("ssh", {}, { rules: true })).toEqual(["warning"]);
    expect(levels("ssh", { rules: [{ access: "Deny" }] }, { rules: [{ ports: true }] })).toEqual([]);
    expect(levels("open", { cidrs: [null] }, { cidrs: [true] })).toEqual(["warning"]);
    expect(levels("open", { cidrs: [null, "0.0.0.0/0"] }, { cidrs: [true, false] })).toEqual(["failure"]);
    expect(levels("https", { https_traffic_only_enabled: false }, { resource_group_name: true })).toEqual(["warning"]);
    expect(levels("https", { enable_https_traffic_only: false, resource_group_name: "RG-A" }, {})).toEqual(["failure"]);
  });

  test("a block needs no index, and an absent block is null", () => {
    const bucket = (name: string, versioning: object[]) => plan(change(`aws_s3_bucket.${name}`, { versioning }));
    expect(check("versioned", bucket("logs", [{ enabled: true }]), bucket("other", []))).toEqual([]);
    expect(check("versioned", bucket("logs", []))).toEqual([
      "failure: aws_s3_bucket.logs: versioning.enabled is not set",
    ]);
  });

  test("sensitive values stay out of messages", () => {
    const data = { password: "hunter2" };
    const secret = { apiVersion: "v1", kind: "Secret", metadata: { name: "s" }, data };
    expect(check("secret", plan(change("a_b.c", { data }, { after_sensitive: { data: true } })), secret)).toEqual([
      "failure: a_b.c: data.password is a sensitive value",
      "failure: Secret/s: data.password is a sensitive value",
    ]);
  });

  test("state is refused", () => {
    const { errors } = policy.checkValue({ format_version: "1.0", values: {} });
    expect(errors[0]?.message).toContain("this is Terraform state");
  });
});

describe("manifests", () => {
  test("an item of a List gets its own line and name", () => {
    const list = `apiVersion: v1
kind: List
items:
  - {apiVersion: v1, kind: Pod, metadata: {name: a}, spec: {containers: [{image: "a:1"}, {image: "b:latest"}]}}
  - apiVersion: v1
    kind: Pod
    metadata: {name: b, namespace: shop, labels: {owner: me}}
    spec:
      containers:
        - name: b
          image: b:latest
`;
    const report = policy.checkText(list, { name: "pods.yaml" });
    expect(findings(report, "first")).toMatchObject([{ location: { line: 11 }, resource: { name: "Pod/shop/b" } }]);
    expect(said(report, "owner")).toEqual(["failure: Pod/a: tags.owner is not set"]);
  });

  test("keys may hold dots", () => {
    const deployment = (name: string) => ({
      apiVersion: "apps/v1",
      kind: "Deployment",
      metadata: { name: "d", labels: { app: "x", "app.kubernetes.io/name": name }, annotations: { "a.b": "c" } },
    });
    expect(check("dotted", deployment("web"))).toEqual([]);
    expect(check("dotted", deployment("db"))).toEqual([
      'failure: Deployment/d: expected metadata.labels.app.kubernetes.io/name to be "web", found "db"',
    ]);
  });

  test("[*] finds nothing in a list that is absent", () => {
    const pod = (spec: object) => ({ apiVersion: "v1", kind: "Pod", metadata: { name: "p" }, spec });
    expect(check("limits", pod({}), pod({ initContainers: [] }))).toEqual([]);
    expect(check("limits", pod({ initContainers: [{}] }))).toHaveLength(1);
  });
});

describe("expect", () => {
  const properties = {
    apiServerAccessProfile: { enablePrivateCluster: true },
    networkProfile: { networkPlugin: "azure" },
  };
  const clusters = (...names: string[]) => names.map((name) => row(AKS, name, { properties }));

  test("counts each resource once", () => {
    expect(check("cluster", ...clusters("a", "b"))).toEqual([]);
    expect(check("cluster", ...clusters("a", "A"))).toEqual([
      expect.stringMatching(/^failure: expected at least 2 resources with resourceType .*resourceGroup rg-a, found 1$/),
    ]);
    expect(check("cluster", ...clusters("a", "b", "c", "d"))).toEqual([expect.stringMatching(/at most 3.*found 4$/)]);
  });

  test("asks for one resource unless it says otherwise, and points at the check", () => {
    expect(findings(policy.checkValue(row(STORAGE, "a")), "dotted")).toMatchObject([
      { level: "failure", location: { file: "checks.yaml", line: 14 } },
    ]);
  });

  test("gives the resource, what was expected and what was found", () => {
    expect(check("cluster", ...clusters("a"), row(AKS, "b"))).toEqual([
      'failure: rg-a/b: expected networkPlugin to be one of "azure", "none", found none',
      "failure: rg-a/b: expected privateCluster to be true, found false",
    ]);
  });

  test("warns when a count depends on what is unknown", () => {
    const after = { private_cluster_enabled: true, network_profile: [{ network_plugin: "azure" }] };
    const planned = change("azurerm_kubernetes_cluster.a", after, { after_unknown: { resource_group_name: true } });
    expect(check("cluster", ...clusters("a"), plan(planned))).toEqual([
      expect.stringMatching(/^warning: .*until apply/),
    ]);
  });
});

test("a scope that matches nothing gets a notice", () => {
  const { notices } = policy.checkValue(row(STORAGE, "a"));
  expect(notices.filter((notice) => notice.includes("checked nothing"))).toEqual([
    'checks.yaml:8: "tagged" checked nothing: the inputs hold no resource with name web*, tags.cost.centre 42, tags.live true',
    'checks.yaml:27: "versioned" checked nothing: the inputs hold no resource with resourceType aws_s3_bucket, name logs',
  ]);
});
