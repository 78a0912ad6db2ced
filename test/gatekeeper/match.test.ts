import { exitCode } from "policycheck";
import { describe, expect, test } from "vitest";
import {
  admission,
  check,
  constraint,
  ECHO,
  findings,
  inputs,
  load,
  messages,
  object,
  ofKind,
  resources,
  stream,
} from "./support.js";

const OBJECTS = {
  prod: object("Namespace", "prod", { labels: { env: "live" } }),
  devNs: object("Namespace", "team-dev"),
  web: object("Pod", "prod/web", { labels: { app: "web", tier: "front" } }),
  db: object("apps/v1 StatefulSet", "team-dev/main-db", { labels: { app: "db" } }),
  job: object("batch/v1 Job", "prod/", { generateName: "web-run-" }),
  role: object("rbac.authorization.k8s.io/v1 ClusterRole", "system:reader"),
};
const ALL = Object.keys(OBJECTS).join(" ");
const expression = (key: string, operator: string, values?: string[]) => ({
  matchExpressions: [{ key, operator, values }],
});

describe("match", () => {
  test.each<[object, string]>([
    [{}, ALL],
    [{ kinds: [{ apiGroups: [""], kinds: ["Pod", "Job"] }] }, "web"],
    [{ kinds: [{ apiGroups: ["*"], kinds: ["Pod", "Job"] }] }, "web job"],
    [{ kinds: [{ apiGroups: ["apps"], kinds: ["*"] }, { kinds: ["Job"] }] }, "db job"],
    [{ kinds: [{ apiGroups: [""] }] }, "prod devNs web"],
    [{ scope: "Cluster" }, "prod devNs role"],
    [{ scope: "Namespaced" }, "web db job"],
    [{ scope: "*" }, ALL],
    [{ namespaces: ["prod"] }, "prod web job role"],
    [{ namespaces: ["team-*"] }, "devNs db role"],
    [{ namespaces: ["*-dev", "pro"] }, "devNs db role"],
    [{ namespaces: ["*ro*"] }, "prod web job role"],
    [{ excludedNamespaces: ["prod"] }, "devNs db role"],
    [{ namespaces: ["*"], excludedNamespaces: ["team-*"] }, "prod web job role"],
    [{ labelSelector: { matchLabels: { app: "web", tier: "front" } } }, "web"],
    [{ labelSelector: { matchLabels: { app: "db", tier: "front" } } }, ""],
    [{ labelSelector: expression("app", "In", ["web", "db"]) }, "web db"],
    [{ labelSelector: expression("app", "NotIn", ["web"]) }, "prod devNs db job role"],
    [{ labelSelector: expression("tier", "Exists") }, "web"],
    [{ labelSelector: expression("constructor", "Exists") }, ""],
    [{ labelSelector: expression("app", "DoesNotExist") }, "prod devNs job role"],
    [{ namespaceSelector: { matchLabels: { env: "live" } } }, "prod web job role"],
    [{ namespaceSelector: expression("env", "DoesNotExist") }, "devNs db role"],
    [{ namespaceSelector: expression("kubernetes.io/metadata.name", "NotIn", ["prod"]) }, "devNs db role"],
    [{ name: "web" }, "web"],
    [{ name: "web*" }, "web job"],
    [{ name: "*-run*" }, "job"],
    [{ name: "*-" }, ""],
    [{ name: "*:reader" }, "role"],
    [{ source: "Original" }, ALL],
    [{ source: "Generated" }, ""],
    [{ scope: "Namespaced", namespaces: ["prod"], name: "web*", kinds: [{ kinds: ["Job"] }] }, "job"],
  ])("%j matches: %s", async (match, expected) => {
    const report = await check([ECHO, constraint("Echo", { match })], Object.values(OBJECTS));
    const kindAndName = (each: { kind: string; metadata: { name?: string } }) => `${each.kind} ${each.metadata.name}`;
    const reviewed = inputs(report).map(({ review }) => kindAndName(review?.object as never));
    const matched = Object.entries(OBJECTS).filter(([, each]) => reviewed.includes(kindAndName(each)));
    expect(report.errors).toEqual([]);
    expect(matched.map(([key]) => key).join(" ")).toBe(expected);
  });

  test("an AdmissionReview matches by either of its objects", async () => {
    const policies = [ECHO, constraint("Echo", { match: { labelSelector: expression("app", "Exists") } })];
    const update = admission({ operation: "UPDATE", object: object("Pod", "prod/web"), oldObject: OBJECTS.web });
    expect(resources(await check(policies, [update]))).toEqual(["Pod/prod/web"]);
  });

  test("a constraint that matched nothing is named, afresh for each run", async () => {
    const policy = await load([ECHO, constraint("Echo", ofKind("Pods"), "typo"), constraint("Echo", ofKind("Pod"))]);
    const idle = (value: unknown) => policy.checkValue(value, { locate: false }).notices;
    expect(idle(OBJECTS.web)).toEqual(["policies/all.yaml: Echo/typo matched no object"]);
    expect(idle(OBJECTS.role).filter((notice) => notice.endsWith("matched no object"))).toHaveLength(2);
  });

  test("an object of a kind that no constraint names is admitted, as by gator, and listed as unchecked", async () => {
    const policy = await load([ECHO, constraint("Echo", ofKind("Pod"))], {}, { "role.yaml": stream(OBJECTS.role) });
    expect(await policy.checkFiles(["role.yaml"])).toMatchObject({ errors: [], unchecked: [{ code: "no-rule" }] });
  });
});

describe("namespaces", () => {
  const live = constraint("Echo", { match: { namespaceSelector: { matchLabels: { env: "live" } } } }, "live");

  test("a selector without its Namespace is an error, and the other constraints still run", async () => {
    const report = await check([ECHO, live, constraint("Echo")], [object("Pod", "shop/web")]);
    expect(report.errors).toMatchObject([
      { file: "in.yaml", line: 2, message: expect.stringMatching(/Echo\/live.*Namespace shop/) },
    ]);
    expect(findings(report).map(({ rule }) => rule.id)).toEqual(["Echo/it"]);
    expect(exitCode(report)).toBe(3);
  });

  test("the Namespace may come from the inventory, which is not checked", async () => {
    const policy = await load([ECHO, live], { inventory: ["live"] }, { "live/ns.yaml": stream(OBJECTS.prod) });
    expect(resources(policy.checkValue(OBJECTS.web, { locate: false }))).toEqual(["Pod/prod/web"]);
  });

  test("default needs no Namespace, and nor does a selector on the name", async () => {
    const byName = { match: { namespaceSelector: { matchLabels: { "kubernetes.io/metadata.name": "shop" } } } };
    expect(await check([ECHO, live], [object("Pod", "default/a")])).toMatchObject({
      errors: [],
      results: [{ findings: [] }],
    });
    expect(
      resources(await check([ECHO, constraint("Echo", byName)], [object("Pod", "shop/a"), object("Pod", "blog/b")])),
    ).toEqual(["Pod/shop/a"]);
  });

  test("defaultNamespace goes to the objects that can have one and have none", async () => {
    const objects = [object("Pod", "a"), OBJECTS.web, OBJECTS.role, OBJECTS.prod, object("x.io/v1 Node", "b")];
    const report = await check([ECHO, constraint("Echo")], objects, { defaultNamespace: "shop" });
    expect(resources(report)).toEqual([
      "Pod/shop/a",
      "Pod/prod/web",
      "ClusterRole/system:reader",
      "Namespace/prod",
      "Node/shop/b",
    ]);
    expect(findings(report)[0]).toMatchObject({
      resource: { group: "shop" },
      metadata: { details: { review: { namespace: "shop", object: { metadata: { namespace: "shop" } } } } },
    });
  });

  test("defaultNamespace lets a constraint exclude Helm's output", async () => {
    const policies = [ECHO, constraint("Echo", { match: { excludedNamespaces: ["tools"] } })];
    expect(messages(await check(policies, [object("Pod", "a")]))).toEqual(["Pod"]);
    expect(messages(await check(policies, [object("Pod", "a")], { defaultNamespace: "tools" }))).toEqual([]);
  });
});

describe("actions", () => {
  const at = (action: string, ...points: string[]) => ({ action, enforcementPoints: points.map((name) => ({ name })) });
  const scoped = (...entries: object[]) => ({ enforcementAction: "scoped", scopedEnforcementActions: entries });

  test.each([
    [{}, "deny", "failure", 1, 2],
    [{ enforcementAction: "deny" }, "deny", "failure", 1, 2],
    [{ enforcementAction: "warn" }, "warn", "warning", 0, 1],
    [{ enforcementAction: "dryrun" }, "dryrun", "dryrun", 0, 0],
    [scoped(at("deny", "validation.gatekeeper.sh"), at("warn", "gator.gatekeeper.sh")), "warn", "warning", 0, 1],
    [scoped(at("dryrun", "gator.gatekeeper.sh"), at("deny", "*")), "deny", "failure", 1, 2],
  ])("%j is %s", async (spec, action, level, code, strictCode) => {
    const report = await check([ECHO, constraint("Echo", spec)], [OBJECTS.web]);
    expect(findings(report)).toMatchObject([{ action, level }]);
    expect([exitCode(report), exitCode(report, { failOnWarn: true })]).toEqual([code, strictCode]);
  });

  test("a constraint scoped to other points does not run, and is named", async () => {
    const elsewhere = constraint("Echo", scoped(at("deny", "audit.gatekeeper.sh")), "audit");
    const report = await check([ECHO, elsewhere, constraint("Echo")], [OBJECTS.web]);
    expect(report.rules.map(({ id }) => id)).toEqual(["Echo/it"]);
    expect(report.notices).toEqual([expect.stringContaining("Echo/audit does not run")]);
    await expect(load([ECHO, elsewhere])).rejects.toThrow("no constraint runs here");
  });

  test("constraints with one name both run, unless they are copies", async () => {
    const warns = constraint("Echo", { enforcementAction: "warn" });
    const report = await check([ECHO, ECHO, constraint("Echo"), warns, warns], [OBJECTS.web]);
    expect(findings(report).map(({ action }) => action)).toEqual(["deny", "warn"]);
    expect(report.notices).toEqual([expect.stringContaining("a cluster keeps only one")]);
  });
});
