import { expect, test } from "vitest";
import { admission, object } from "../gatekeeper/support.js";
import { exported, idOf, rego, review } from "./support.js";

const withId = (id: string, rule: string) => `# METADATA\n# custom:\n#   id: ${id}\n${rule}`;
const onPods = (head: string) => `${head} contains "no" if input.kind == "Pod"`;

test("kinds are matched only where the rule is certain to need them", async () => {
  const bodies: [body: string, kinds: string | undefined][] = [
    ['input.kind == "Pod"', "Pod"],
    ['some kind in ["Job", "Pod"]; kind == input.kind', "Job Pod"],
    ['{"Job": 1, "Pod": 2}[object.get(input, "kind", "")] > 1', "Job Pod"],
    ['input.kind in {"Job", "Pod"}; is_a("Pod")', "Pod"],
    ["is_pod == true", "Pod"],
    ['some service in kubernetes.objects_of("Service")', "Service"],
    ['input.kind != "Pod"', undefined],
    ["not is_pod", undefined],
    ["is_pod == false", undefined],
    ["result := is_pod", undefined],
    ['is_pod with input.kind as "Pod"', undefined],
    ['input.spec.target.kind == "Pod"', undefined],
    ['count([1 | input.kind == "Pod"]) == 0', undefined],
    ['every item in input.items { item; input.kind == "Pod" }', undefined],
    ["is_pod_or_named", undefined],
    ['lower(input.kind) == "pod"', undefined],
  ];
  const { constraints } = await exported(
    rego(
      "import data.policycheck.kubernetes",
      "default is_pod := false",
      'is_pod if input.kind == "Pod"',
      "is_a(kind) if input.kind == kind",
      'is_pod_or_named if { is_pod } else if { input.metadata.name == "x" }',
      ...bodies.map(([body], i) => `deny_${i} contains "no" if { ${body} }`),
    ),
  );
  const matched = new Map(constraints.map((each) => [idOf(each), each.spec.match?.kinds?.[0]?.kinds.join(" ")]));
  expect(matched.size).toBe(bodies.length);
  expect(bodies.map(([body], i) => [body, matched.get(`main.deny_${i}`)])).toEqual(bodies);
});

test("METADATA, --kinds and --excluded-namespaces fill in the match", async () => {
  const files = rego(
    '# METADATA\n# custom:\n#   kinds: [apps/Deployment, Service]\ndeny_a contains "no" if input.spec',
    '# METADATA\n# custom:\n#   matchers: {kinds: [{apiGroups: ["", apps], kinds: [Pod]}]}\ndeny_b contains "no" if input.spec',
    'deny_c contains "no" if input.spec',
  );
  const { constraints } = await exported(files, "--kinds", "batch/Job", "--excluded-namespaces", "kube-*");
  const of = (group: string, kind: string) => ({ apiGroups: [group], kinds: [kind] });
  expect(constraints.map(({ spec }) => spec.match)).toEqual(
    [[of("*", "Service"), of("apps", "Deployment")], [of("", "Pod")], [of("batch", "Job")]].map((kinds) => ({
      kinds,
      excludedNamespaces: ["kube-*"],
    })),
  );
});

test("actions follow the rule, the configuration and --enforcement-action", async () => {
  const files = {
    ...rego(onPods("deny_a"), onPods("deny_b"), onPods("deny_c"), onPods("warn")),
    "policycheck.yaml":
      "version: 1\nrules: {main.deny_b: warn, main.deny_c: off}\nwaivers: [{rule: main.deny_a, resource: x, reason: r}]",
  };
  const actions = async (...args: string[]) =>
    (await exported(files, ...args)).constraints.map(({ spec }) => spec.enforcementAction).join(" ");
  expect(await actions()).toBe("deny warn warn");
  expect(await actions("--enforcement-action", "dryrun")).toBe("dryrun dryrun dryrun");
  const { text, stderr } = await exported(files, "--only", "templates");
  expect(text).not.toContain("enforcementAction");
  expect(stderr).toContain("waivers are not exported, so Gatekeeper will also report what they excuse: main.deny_a");
});

test("no two templates share a name, and every name fits Kubernetes", async () => {
  const long = "a-very-long-id-".repeat(6);
  const rules = [
    ...["deny", "deny_list", "deny_a_b", "deny_ab"].map(onPods),
    ...[`${long}1`, `${long}2`, "規則一", "規則二", "shared"].map((id) => withId(id, onPods("deny_x"))),
    withId("shared", onPods("warn")),
  ];
  const { constraints, text } = await exported(rego(...rules), "--name-prefix", "Shop");
  const kinds = constraints.flatMap(({ kind }) => [kind.toLowerCase(), `${kind.toLowerCase()}list`]);
  expect(new Set(kinds).size).toBe(rules.length * 2);
  for (const name of [...kinds, ...constraints.map(({ metadata }) => metadata.name)])
    expect(name).toMatch(/^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/);
  expect(constraints.map(({ kind }) => kind)).toEqual(expect.arrayContaining(["ShopMainDeny", "ShopSharedWarn"]));
  expect((await exported(rego(...rules.toReversed()), "--name-prefix", "Shop")).text).toBe(text);
});

test("an object can be deleted despite its own faults, and an instruction reaches only the rules that name it", async () => {
  const { text } = await exported(
    rego(
      'deny contains sprintf("%s has no labels", [input.kind]) if not input.metadata.labels',
      'deny contains sprintf("%s deletes", [request.userInfo.username]) if request.operation == "DELETE"',
      'warn contains "no request" if not request',
      'deny_scale contains "scaled" if lower(input.kind) == "scale"',
      'deny_sub contains "subresource" if request.subResource',
      "request := data.policycheck.request",
    ),
  );
  const pod = object("Pod", "shop/web");
  const kind = { group: "", version: "v1", kind: "Pod" };
  const leaving = (finalizers: string[]) => object("Job", "shop/old", { deletionTimestamp: "2030-01-01", finalizers });
  const userInfo = { username: "someone" };
  const scale = { kind: { ...kind, kind: "Scale" }, subResource: "scale", object: object("Scale", "shop/web") };
  const requests = [
    { operation: "CREATE", kind, userInfo, object: pod },
    { operation: "DELETE", kind, userInfo, oldObject: pod },
    { operation: "UPDATE", userInfo, ...scale },
    { operation: "UPDATE", kind, userInfo, object: leaving([]), oldObject: leaving(["backup"]) },
    { operation: "UPDATE", kind, userInfo, object: { ...leaving([]), spec: {} }, oldObject: leaving([]) },
  ];
  expect(await review(text, requests.map(admission))).toEqual([
    "failure: Job has no labels",
    "failure: Pod has no labels",
    "failure: scaled",
    "failure: someone deletes",
    "failure: subresource",
  ]);
  expect(await review(text, [pod])).toEqual(["failure: Pod has no labels", "warning: no request"]);
});

test("a rule that gives something other than messages denies", async () => {
  const { text } = await exported(rego("deny_a contains input.metadata", "deny_b := input.kind"));
  expect(await review(text, [object("Pod", "web")])).toEqual([
    'failure: main.deny_a gave {"name": "web"}, which is not a message',
    'failure: main.deny_b gave ["Pod"], which is not a message',
  ]);
});

test("a rule with syntax that only v1 has gets a template in v1", async () => {
  const { text, stderr } = await exported(rego('deny contains $"no {input.kind}" if input.kind == "Pod"'), "-p=policy");
  expect(text).toContain("version: v1");
  expect(stderr).toMatch(/main\.deny needs a Gatekeeper with OPA 1\.\d+\.\d+ or later/);
  expect(await review(text, [object("Pod", "web")])).toEqual(["failure: no Pod"]);
});
