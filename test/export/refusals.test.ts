import { expect, test } from "vitest";
import { object } from "../gatekeeper/support.js";
import { exported, idOf, rego, review, tryExport } from "./support.js";

const DENY = 'deny contains "no" if input.kind == "Pod"';
const withKinds = (kinds: string) => rego(`# METADATA\n# custom:\n#   kinds: ${kinds}\n${DENY}`);

test("every rule that cannot work in Gatekeeper is refused at once, with its line", async () => {
  const cases = [
    ['parse_config("yaml", input.data.text).x', "calls parse_config"],
    ['http.send({"method": "GET", "url": input.spec.url}).body', "calls http.send"],
    ["opa.runtime().env.STAGE", "calls opa.runtime"],
    ["rego.metadata.chain()[0]", "calls rego.metadata.chain"],
    ['data.conftest.file.name == "a.yaml"', "reads data.conftest.file"],
    ["input.kind in data.banned", "reads data.banned, which nothing sets"],
    ['input[_].contents.kind == "Pod"', "needs --combine"],
    ['{ some file in input; file[_].kind == "Pod" }', "needs --combine"],
    ['kubernetes.objects_of("Pod")[_].name == kubernetes.objects_of("Service")[_].name', "needs --combine"],
    ["input.review.object.spec", "reads input.review"],
    ['input.kind == "AdmissionReview"', "reads an AdmissionReview"],
    ["input.resource_changes[_]", "reads input.resource_changes"],
  ];
  const rules = cases.map(([body], i) => `deny_${i} contains "no" if ${body}`);
  const { status, stdout, stderr } = await tryExport(rego("import data.policycheck.kubernetes", ...rules));
  for (const [i, [, reason]] of cases.entries())
    expect(stderr).toContain(`policy/main.rego:${5 + 2 * i}: main.deny_${i} cannot be exported: it ${reason}`);
  expect([status, stdout]).toEqual([3, ""]);
});

test.each<[Record<string, string>, string[], string]>([
  [
    withKinds("[Pods]"),
    [],
    "main.rego:6: the kinds in the METADATA of main.deny: Kubernetes has no kind Pods; did you mean Pod?",
  ],
  [withKinds("[apps/Pod]"), [], "no kind apps/Pod; did you mean Pod?"],
  [withKinds("[Service]"), [], "can report only on Pod, so it would never run"],
  [withKinds("[]"), [], "the list is empty"],
  [rego(DENY), ["--kinds", "certificates"], '--kinds: "certificates" is not a kind'],
  [rego(DENY), ["--name-prefix", "my-team"], "--name-prefix must be"],
  [rego(DENY), ["--excluded-namespaces", "*"], '"*" is not a namespace'],
  [
    { ...rego(DENY), "conftest.toml": "combine = true" },
    [],
    "main.rego:3: main.deny cannot be exported: it needs --combine",
  ],
  [
    rego("import input.spec", 'deny contains "no" if spec.x with spec as {"x": 1}'),
    [],
    "main.rego:5: an import of input cannot be exported when with replaces it",
  ],
  [
    {
      ...rego('deny contains "no" if { data.ports[input.port]; count(data.ports) > 0 }'),
      "d.yaml": "ports: {22: ssh}",
    },
    ["-d", "d.yaml"],
    "main.rego:3: data.ports has numbers as keys",
  ],
  [
    { "policy/c.yaml": "checks:\n- {name: Few, scope: {resourceType: Pod}, expect: {maxCount: 3}}" },
    [],
    "c.yaml:2: few cannot be exported: it counts resources",
  ],
  [
    { "d.yaml": "policycheck: {settings: {kubernetes: {hardning: true}}}" },
    ["-p", "builtin:kubernetes", "-d", "d.yaml"],
    'found "hardning"',
  ],
  [
    { ...rego('deny contains $"no {input.kind}" if old'), "policy/old.rego": "package main\nold { input.spec }" },
    [],
    "main.rego:3: main.deny cannot be exported: it uses syntax that only Rego v1 has, and also files in v0",
  ],
  [{}, ["-p", "builtin:dockerfile"], "there is no rule for Kubernetes objects to export"],
])("%j %j is refused", async (files, args, reason) => {
  const { status, stdout, stderr } = await tryExport(files, ...args);
  expect([status, stdout, stderr]).toEqual([3, "", expect.stringContaining(reason)]);
});

test("a rule that is turned off is not in the way", async () => {
  const files = {
    ...rego(DENY, 'deny_file contains "no" if data.conftest.file.name'),
    "policycheck.yaml": "version: 1\nrules: {main.deny_file: off}",
  };
  expect((await exported(files)).constraints.map(idOf)).toEqual(["main.deny"]);
});

test("METADATA can say that a loop over the input is not for --combine", async () => {
  const files = rego("# METADATA\n# custom:\n#   combine: false\ndeny contains key if some key, null in input");
  expect((await exported(files)).constraints.map(idOf)).toEqual(["main.deny"]);
});

test("data that is named like Gatekeeper's inventory travels, with a notice", async () => {
  const files = { ...rego("deny contains data.inventory.cluster.name"), "d.yaml": "inventory: {cluster: {name: own}}" };
  const { text, stderr } = await exported(files, "-d", "d.yaml");
  expect(stderr).toContain("main.rego:3: data.inventory is exported as it is now");
  expect(await review(text, [object("Pod", "web")])).toEqual(["failure: own"]);
});
