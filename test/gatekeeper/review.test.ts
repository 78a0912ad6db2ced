import { loadPolicy } from "policycheck";
import { describe, expect, test } from "vitest";
import { root } from "../support/command.js";
import {
  admission,
  check,
  constraint,
  ECHO,
  expansion,
  findings,
  inputs,
  load,
  messages,
  object,
  ofKind,
  resources,
  stream,
  template,
} from "./support.js";

const EVERYTHING = [ECHO, constraint("Echo")];
const ON_PODS = [ECHO, constraint("Echo", ofKind("Pod"))];
const pod = object("Pod", "shop/web");
const podTemplate = { metadata: { labels: { app: "web" } }, spec: { containers: [] } };
const deployment = object("apps/v1 Deployment", "shop/Web", {}, { spec: { template: podTemplate } });
const cronJob = object("batch/v1 CronJob", "tidy", {}, { spec: { jobTemplate: { spec: { template: podTemplate } } } });

describe("input", () => {
  test("a manifest has the review that gator gives it", async () => {
    expect(inputs(await check(EVERYTHING, [deployment]))).toEqual([
      {
        parameters: {},
        review: {
          kind: { group: "apps", version: "v1", kind: "Deployment" },
          name: "Web",
          namespace: "shop",
          object: deployment,
          namespaceObject: {},
          oldObject: null,
          operation: "",
          options: null,
          resource: { group: "", resource: "", version: "" },
          uid: "",
          userInfo: {},
        },
      },
    ]);
  });

  test("an AdmissionReview's request goes through, and a deletion reviews the old object", async () => {
    const request = { operation: "DELETE", oldObject: pod, userInfo: { username: "ci" }, dryRun: true };
    expect(inputs(await check(ON_PODS, [admission(request)]))).toMatchObject([{ review: { ...request, object: pod } }]);
  });

  test.each([
    [{ ...admission({}), request: undefined }, "has no request"],
    [admission({ operation: "DELETE", object: pod }), "has no request.oldObject"],
    [admission({ object: pod, operations: "CREATE" }), "request.operations is not a field"],
    [admission({ object: { kind: "Pod" } }), "request.object needs an apiVersion"],
    [{ apiVersion: "v1", metadata: { name: "a" } }, "has no kind"],
    [{ kind: "Pod", spec: {} }, "has no apiVersion"],
    [{ apiVersion: "v1", kind: "List", items: [{}] }, "has no apiVersion and no kind"],
  ])("%j cannot be checked, and what follows it is", async (broken, reason) => {
    const report = await check(ON_PODS, [broken, pod]);
    expect(report.errors).toMatchObject([{ file: "in.yaml", line: 2, message: expect.stringContaining(reason) }]);
    expect(resources(report)).toEqual(["Pod/shop/web"]);
  });

  test("other YAML and an empty document are unrelated", async () => {
    const report = await check(ON_PODS, [{ apiVersion: "v2", name: "chart" }, pod]);
    expect(report).toMatchObject({ errors: [], notices: [] });
    const policy = await load(ON_PODS);
    expect(policy.checkText(`---\n# Source: empty.yaml\n${stream(pod)}`, { locate: false }).notices).toEqual([]);
  });

  test("Lists are unwrapped, and a custom kind that only sounds like one is not", async () => {
    const pods = { apiVersion: "v1", kind: "PodList", items: [{ metadata: { name: "a" } }] };
    const allowList = object("x.io/v1 AllowList", "b", {}, { items: [pod] });
    const report = await check(EVERYTHING, [{ apiVersion: "v1", kind: "List", items: [pods, allowList] }]);
    expect(resources(report)).toEqual(["Pod/a", "AllowList/b"]);
  });
});

describe("expansion", () => {
  const toPods = expansion("pods", "apps/v1/Deployment", "spec.template", "/v1/Pod");

  test("a template generates the object that gator does", async () => {
    const report = await check([...ON_PODS, toPods], [deployment]);
    expect(findings(report)).toMatchObject([
      { message: "[Implied by pods] Pod", resource: { name: "Deployment/shop/Web" } },
    ]);
    const ownerReferences = [{ apiVersion: "apps/v1", kind: "Deployment", name: "Web", uid: "" }];
    expect(inputs(report)[0]?.review?.object).toEqual(
      object("Pod", "shop/web-pod", { ...podTemplate.metadata, ownerReferences }, { spec: podTemplate.spec }),
    );
    expect(report.notices).toEqual([]);
  });

  test("templates chain, and one may replace the action", async () => {
    const jobs = expansion("jobs", "batch/v1/CronJob", "spec.jobTemplate", "batch/v1/Job");
    const pods = expansion("pods", "batch/v1/Job", "spec.template", "/v1/Pod", { enforcementAction: "warn" });
    const report = await check([...EVERYTHING, jobs, pods], [cronJob]);
    expect(findings(report).map(({ message, action }) => `${action} ${message}`)).toEqual([
      "deny CronJob",
      "deny [Implied by jobs] Job",
      "warn [Implied by pods] Pod",
    ]);
    expect(inputs(report)[2]?.review?.name).toBe("tidy-job-pod");
  });

  test.each([
    ["Original", ["Deployment"]],
    ["Generated", ["[Implied by pods] Pod"]],
    ["All", ["Deployment", "[Implied by pods] Pod"]],
  ])("source: %s", async (source, expected) => {
    expect(messages(await check([ECHO, constraint("Echo", { match: { source } }), toPods], [deployment]))).toEqual(
      expected,
    );
  });

  test("an object without the template's source is an error", async () => {
    const report = await check([...ON_PODS, toPods], [{ ...deployment, spec: {} }]);
    expect(report.errors[0]?.message).toBe("ExpansionTemplate pods expands spec.template, which this Deployment lacks");
  });

  test("a workload that constraints on Pods skip is named", async () => {
    const report = await check([...ON_PODS, toPods], [deployment, cronJob]);
    expect(report.notices[0]).toMatch(/skipped each CronJob; add --expand-workloads/);
    expect(report.unchecked).toMatchObject([{ resource: "CronJob/tidy" }]);
    expect((await check(EVERYTHING, [cronJob])).notices).toEqual([]);
  });

  test("expandWorkloads covers each built-in kind that no template does", async () => {
    const types = [
      "apps/v1 DaemonSet",
      "apps/v1 ReplicaSet",
      "apps/v1 StatefulSet",
      "batch/v1 Job",
      "ReplicationController",
    ];
    const workloads = [...types, "x.io/v1 Job"].map((type) =>
      object(type, "a", {}, { spec: { template: podTemplate } }),
    );
    const report = await check([...ON_PODS, toPods], [deployment, cronJob, ...workloads], { expandWorkloads: true });
    expect(messages(report)).toEqual(["[Implied by pods] Pod", ...Array(6).fill("[Implied by expand-workloads] Pod")]);
    expect(report.unchecked).toMatchObject([{ resource: "Job/a" }]);
  });
});

describe("lines", () => {
  const fixtures = () =>
    loadPolicy({ cwd: `${root}/fixtures/gatekeeper`, policy: ["policies"], expandWorkloads: true });

  test("each finding is at its own file and line, through expansion and the inventory", async () => {
    const report = await (await fixtures()).checkFiles(["manifests"]);
    expect(findings(report).map(({ location, rule }) => `${location.file}:${location.line} ${rule.id}`)).toEqual([
      "manifests/blog.yaml:8 UniqueHost/ingresses",
      "manifests/shop.yaml:19 NoPrivileged/pods",
      "manifests/shop.yaml:29 UniqueHost/ingresses",
    ]);
    expect(report.rules[0]).toMatchObject({
      title: "No privileged containers",
      file: "policies/no-privileged.yaml",
      line: 31,
    });
  });

  test("one run's inventory is not the next one's", async () => {
    const policy = await fixtures();
    await policy.checkFiles(["manifests"], { locate: false });
    expect(messages(await policy.checkFiles(["manifests/blog.yaml"]))).toEqual([]);
  });

  const containers = [{ name: "a" }, { name: "b", securityContext: { privileged: true } }];
  const privileged = { ...pod, spec: { containers } };
  const nightly = { ...cronJob, spec: { jobTemplate: { spec: { template: { spec: { containers } } } } } };
  test.each([
    ["a List", { apiVersion: "v1", kind: "List", items: [pod, privileged] }, "Pod/shop/web"],
    ["an AdmissionReview", admission({ operation: "UPDATE", oldObject: pod, object: privileged }), "Pod/shop/web"],
    ["a CronJob in a List", { apiVersion: "v1", kind: "List", items: [pod, nightly] }, "CronJob/tidy"],
  ])("the offending value is found in %s", async (_, document, name) => {
    const text = JSON.stringify(document, null, 1);
    const line = text.split("\n").findIndex((each) => each.includes('"privileged"')) + 1;
    expect(findings((await fixtures()).checkText(text))).toMatchObject([{ location: { line }, resource: { name } }]);
  });
});

describe("what a template sees of other objects", () => {
  const rego = `package seen
    violation[{"msg": "seen", "details": [data.inventory, input.review.namespaceObject]}] { true }
    violation[{"msg": "created"}] { input.review.operation == "CREATE" }`;
  const policies = [template("Seen", { rego }), constraint("Seen", ofKind("Pod"))];
  const shop = object("Namespace", "shop");

  test("the inventory has the inputs over the given objects, and no AdmissionReviews", async () => {
    const files = {
      "live.yaml": stream({ apiVersion: "v1", kind: "List", items: [shop, deployment, { ...pod, old: 1 }] }),
    };
    const policy = await load(policies, { inventory: ["live.yaml"] }, files);
    const report = policy.checkText(stream(pod, admission({ object: shop })), { locate: false });
    const namespace = { shop: { v1: { Pod: { web: pod } }, "apps/v1": { Deployment: { Web: deployment } } } };
    expect(inputs(report)).toEqual([[{ cluster: { v1: { Namespace: { shop } } }, namespace }, shop]]);
  });

  test("what a manifest cannot give the template is named", async () => {
    expect((await check(policies, [pod])).notices).toEqual([
      "Seen/it looks for the operation CREATE, which only an AdmissionReview has",
      "Seen/it reads namespaceObject, which is empty without Namespace shop",
    ]);
  });

  test("an inventory that is missing or holds no objects is refused", async () => {
    await expect(load(policies, { inventory: ["gone.yaml"] })).rejects.toThrow("gone.yaml");
    await expect(load(policies, { inventory: ["a.yaml"] }, { "a.yaml": "a: 1" })).rejects.toThrow(
      "no Kubernetes objects",
    );
  });
});
