import { readFileSync } from "node:fs";
import { exitCode, loadPolicy, PolicyError } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder, root } from "../support/command.js";
import {
  check,
  constraint,
  ECHO,
  ECHO_REGO,
  expansion,
  findings,
  inputs,
  load,
  messages,
  object,
  stream,
  template,
} from "./support.js";

const pod = object("Pod", "shop/web");
const CEL = { engine: "K8sNativeValidation", source: { validations: [{ expression: "false" }] } };
const PLAIN = 'package main\ndeny contains "plain" if input.kind == "Pod"';

describe("templates", () => {
  test("each has its own package and libs, in either form and version", async () => {
    const rego = 'package same\nimport data.lib.util\nviolation[{"msg": util.word}] { true }';
    const v1 = 'package same\nviolation contains {"msg": data.lib.util.word} if true';
    const lib = (word: string) => [`package lib.util\nword := "${word}"`];
    const templates = [
      template("A", { rego, libs: lib("legacy") }),
      template("B", { code: [CEL, { engine: "Rego", source: { rego, libs: lib("code") } }] }),
      template("C", { code: [{ engine: "Rego", source: { version: "v1", rego: v1, libs: lib("v1") } }] }),
    ];
    const report = await check([...templates, constraint("A"), constraint("B"), constraint("C")], [pod]);
    expect(messages(report)).toEqual(["legacy", "code", "v1"]);
  });

  test("one that fails is an error that names it, and loses no other verdict", async () => {
    const policies = [
      template("Conflict", { rego: 'package c\nx = k { input.review[k] }\nviolation[{"msg": x}] { true }' }),
      template("NoMessage", { rego: 'package n\nviolation[{"message": "a"}] { true }' }),
      template("Twice", { rego: 'package t\nviolation[{"msg": "once", "n": n}] { n := [1, 2][_]; print("saw", n) }' }),
    ];
    const report = await check(
      [...policies, ...["Twice", "Conflict", "NoMessage"].map((kind) => constraint(kind))],
      [pod],
    );
    expect(report.errors.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Conflict\/it failed on Pod\/shop\/web: .*conflict/),
      expect.stringMatching(/^NoMessage\/it failed on Pod\/shop\/web: .*"msg"/),
    ]);
    expect(messages(report)).toEqual(["once"]);
    expect(report.results[0]?.prints).toHaveLength(2);
    expect(exitCode(report)).toBe(3);
  });

  const written = readFileSync(`${root}/fixtures/gatekeeper/policies/unique-host.yaml`, "utf8");
  test.each([
    ["msg := sprintf(", "msg := sprint(", 23, "undefined function sprint"],
    ["data.inventory.namespace", "data.namespace", 21, "only data.inventory and data.lib, not data.namespace"],
    ['violation[{"msg": msg, "details": {"host": host}}]', "violation", 19, "violation is not a set"],
    ['violation[{"msg": msg, "details": {"host": host}}]', 'violation contains {"msg": msg} if', 19, "version: v1"],
    ["violation[", "deny[", 15, "has no violation rule"],
    ["name: uniquehost", "name: unique-host", 4, "its kind in lower case: uniquehost"],
    ["kinds: [Ingress]", "kinds: [Ingress]\n  excludedNamespaces: [a]", 35, "move it under spec.match"],
    ["  name: ingresses", "  name: ingresses\n   x: 1", 30, "YAML"],
  ])("an error in place of %s is at its line of the YAML", async (right, wrong, line, reason) => {
    const error = await load(written.replace(right, wrong)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PolicyError);
    expect(error).toMatchObject({ file: "policies/all.yaml", line, reason: expect.stringContaining(reason) });
  });
});

describe("parameters", () => {
  const size = { type: "integer", default: 3, minimum: 0, exclusiveMinimum: true };
  const properties = {
    size,
    mode: { type: "string", enum: ["a", "b"] },
    name: { type: "string", pattern: "(?i)^[[:alpha:]]+$" },
    port: { "x-kubernetes-int-or-string": true },
    note: { type: "string", nullable: true },
    items: { type: "array", items: { type: "object", required: ["id"], properties: { id: { type: "string" }, size } } },
    byName: { type: "object", additionalProperties: { type: "object", properties: { size } } },
  };
  const typed = (version?: string) => template("Echo", { rego: ECHO_REGO }, { type: "object", properties }, version);
  const given = (parameters: unknown, version?: string) =>
    check([typed(version), constraint("Echo", { parameters })], [pod]);

  test("get the schema's defaults at any depth, and lose stray nulls", async () => {
    const same = { name: "Web", port: "http", note: null };
    const report = await given({
      ...same,
      mode: null,
      size: null,
      items: [{ id: "a" }],
      byName: { x: { size: 1 }, y: {} },
    });
    expect(inputs(report)[0]?.parameters).toEqual({
      ...same,
      size: 3,
      items: [{ id: "a", size: 3 }],
      byName: { x: { size: 1 }, y: { size: 3 } },
    });
  });

  test("that are left out get no defaults, as in a cluster, and a notice says so", async () => {
    const report = await given(undefined);
    expect(inputs(report)[0]?.parameters).toEqual({});
    expect(report.notices).toEqual([expect.stringContaining("gets no default for size")]);
  });

  test.each([
    [{ size: "3" }, "spec.parameters.size must be integer"],
    [{ size: 0 }, "spec.parameters.size must be > 0"],
    [{ mode: "c" }, 'allowed values: "a", "b"'],
    [{ name: "web1" }, "spec.parameters.name must match pattern"],
    [{ port: true }, "spec.parameters.port must be integer,string"],
    [{ items: [{}] }, "spec.parameters.items[0] must have required property 'id'"],
    [{ items: [{ id: "a", sise: 1 }] }, "spec.parameters.items[0].sise is not a known field; the fields are id, size"],
    [["size"], "spec.parameters must be object"],
  ])("%j is refused, the second time too", async (parameters, reason) => {
    await expect(given(parameters)).rejects.toThrow(reason);
    await expect(given(parameters)).rejects.toThrow(reason);
  });

  test("may be unknown to a v1beta1 template", async () => {
    expect(inputs(await given({ other: 1 }, "v1beta1"))[0]?.parameters).toEqual({ other: 1, size: 3 });
  });
});

describe("mistakes that would pass in silence", () => {
  const echo = (spec: Record<string, unknown>) => [ECHO, constraint("Echo", spec)];
  const scoped = (action: string, name: string) =>
    echo({ enforcementAction: "scoped", scopedEnforcementActions: [{ action, enforcementPoints: [{ name }] }] });
  const toPods = (from: string) => [...echo({}), expansion("pods", from, "spec.template", "/v1/Pod")];

  test.each<[string, unknown[]]>([
    ['enforcementAction is "Deny"; it must be one of deny, warn, dryrun, scoped', echo({ enforcementAction: "Deny" })],
    ["needs spec.scopedEnforcementActions", echo({ enforcementAction: "scoped" })],
    ['action is "block"', scoped("block", "*")],
    ['name is "gator"', scoped("deny", "gator")],
    ['spec.match.scope is "Namespace"', echo({ match: { scope: "Namespace" } })],
    ['spec.match.source is "generated"', echo({ match: { source: "generated" } })],
    ["spec.match.namespace is not a known field", echo({ match: { namespace: ["a"] } })],
    ["spec.match.namespaces must be a list", echo({ match: { namespaces: "a" } })],
    ["spec.match.kinds[0] must be a mapping", echo({ match: { kinds: ["Pod"] } })],
    ["spec.match.kinds[0].kind is not a known field", echo({ match: { kinds: [{ kind: ["Pod"] }] } })],
    ["with a * at the start or the end", echo({ match: { namespaces: ["a*b"] } })],
    ["labelSelector.app is not a known field", echo({ match: { labelSelector: { app: "a" } } })],
    ["must be a string; put it in quotes", echo({ match: { labelSelector: { matchLabels: { a: true } } } })],
    [
      "In, which needs values",
      echo({ match: { labelSelector: { matchExpressions: [{ key: "a", operator: "In" }] } } }),
    ],
    ["match has no effect here; move it under spec", [ECHO, { ...constraint("Echo"), match: {} }]],
    ["no ConstraintTemplate defines the kind ECHO; did you mean Echo?", [ECHO, constraint("ECHO")]],
    ["no ConstraintTemplate defines the kind Echo", [constraint("Echo")]],
    ["checks nothing without a constraint", [ECHO]],
    [
      "no API group constraint.gatekeeper.sh",
      [...echo({}), { ...constraint("Echo"), apiVersion: "constraint.gatekeeper.sh/v1" }],
    ],
    ["template Cel has only CEL", [template("Cel", { code: [CEL] }), constraint("Cel")]],
    ["a different ConstraintTemplate echo", [...echo({}), template("Echo", { rego: "package other" })]],
    ["takes no parameters", [template("Echo", { rego: ECHO_REGO }), constraint("Echo", { parameters: { a: 1 } })]],
    ["libs must be under lib", [template("Echo", { rego: ECHO_REGO, libs: ["package util"] }), constraint("Echo")]],
    ["with *, it matches nothing", toPods("apps/*/Deployment")],
    ["applies to the kind that it generates", toPods("/v1/Pod")],
  ])("%s", async (reason, policies) => {
    const error = await load(policies).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: "PolicyError", file: "policies/all.yaml", line: expect.any(Number) });
    expect(error.message).toContain(reason);
  });
});

describe("beside other files", () => {
  const policies = [ECHO, constraint("Echo")];
  const run = async (...given: Parameters<typeof load>) => (await load(...given)).checkValue(pod, { locate: false });

  test("constraints run beside package main, and -n chooses between them", async () => {
    const files = { "policies/main.rego": PLAIN };
    expect(messages(await run(policies, {}, files))).toEqual(["Pod", "plain"]);
    expect(messages(await run(policies, { namespaces: ["main"] }, files))).toEqual(["plain"]);
    expect(messages(await run(policies, { namespaces: ["gatekeeper"] }, files))).toEqual(["Pod"]);
    expect((await run([ECHO], {}, files)).notices).toEqual([expect.stringContaining("without a constraint")]);
  });

  test("YAML that is not Gatekeeper's is passed over, even if it does not parse", async () => {
    const files = {
      "policies/chart.yaml": "{{ if }}\n# apiVersion: templates.gatekeeper.sh/v1\n: [",
      "policies/pod.json": "{",
    };
    expect(await run(policies, {}, files)).toMatchObject({ errors: [], notices: [], results: [{ findings: [{}] }] });
  });

  test("a List of policies, as kubectl prints it, can be named", async () => {
    const cwd = folder({
      "all.json": JSON.stringify({ metadata: { note: "#1" }, apiVersion: "v1", kind: "List", items: policies }),
    });
    const policy = await loadPolicy({ cwd, policy: ["all.json"] });
    expect(findings(policy.checkValue(pod, { locate: false }))).toHaveLength(1);
  });

  test("a mutator is named, since it is not applied", async () => {
    const files = { "policies/assign.yaml": stream(object("mutations.gatekeeper.sh/v1 Assign", "a")) };
    expect((await run(policies, {}, files)).notices).toEqual([
      expect.stringContaining("assign.yaml:2: mutators are not"),
    ]);
  });
});
