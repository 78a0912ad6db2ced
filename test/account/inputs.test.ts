import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { check, exitCode, formatReport } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import {
  BAD_POD,
  CONFIG_MAP,
  checkFolder,
  GOOD_POD,
  manifest,
  podSpec,
  RELEASE,
  withOwnPolicy,
  yaml,
} from "./support.js";

const json = JSON.stringify;
const change = {
  address: "aws_ebs_volume.a",
  mode: "managed",
  type: "aws_ebs_volume",
  change: { actions: ["create"], after: { encrypted: true } },
};
const values = { root_module: { resources: [{ address: change.address, mode: "managed" }] } };
const header = { format_version: "1.2", terraform_version: "1.11.0" };
const review = manifest("admission.k8s.io/v1", "AdmissionReview", {
  request: { object: manifest("v1", "Pod", { spec: podSpec(true) }) },
});

describe("content that no rule read", () => {
  test.each([
    ["unknown-kind", yaml(manifest("apps/v1", "deployment"))],
    ["unknown-kind", yaml(manifest("app/v1", "Deployment"))],
    ["unknown-kind", yaml(manifest("apps/v11", "Deployment"))],
    ["unknown-kind", yaml(manifest("v1", "Deployment"))],
    ["unknown-kind", yaml(manifest("networking.k8.io/v1", "Ingress"))],
    ["unknown-kind", yaml(manifest("v1", "List", { items: [manifest("v1", "Pods")] }))],
    ["unknown-kind", yaml(manifest("apps/v1", "Deploy", { spec: { template: { spec: podSpec(true) } } }))],
    ["remote-content", RELEASE],
    ["misplaced-containers", yaml(manifest("apps/v1", "Deployment", { spec: podSpec(true) }))],
    ["unopened-wrapper", `${CONFIG_MAP}---\n${yaml([manifest("v1", "Pod")])}`],
    ["untyped-object", yaml({ kind: "AdmissionReview", request: { object: { spec: podSpec(true) } } })],
    ["untyped-object", "kind: pipeline\nspec: {}\n"],
    ["tool-error", "Error: the chart was not found\n"],
    ["remote-content", yaml(manifest("argoproj.io/v1alpha1", "Application"))],
    ["unopened-wrapper", yaml(manifest("template.openshift.io/v1", "Template", { objects: [manifest("v1", "Pod")] }))],
    [
      "unopened-wrapper",
      yaml(manifest("serving.knative.dev/v1", "Service", { spec: { template: { spec: podSpec(true) } } })),
    ],
    ["refresh-only-plan", json({ ...header, planned_values: { root_module: {} }, prior_state: { values } })],
    ["partial-plan", json({ ...header, resource_changes: [change], complete: false })],
    ["no-rule", json({ id: "/subscriptions/s/resourceGroups/g/providers/Microsoft.Storage/storageAccounts/a" })],
  ])("is listed as %s (%#)", async (code, text) => {
    const report = await checkFolder({ "a.yaml": text, "ok.yaml": CONFIG_MAP });
    expect(report.unchecked).toMatchObject([{ file: "a.yaml", code }]);
    expect(report.account).toMatchObject({ unchecked: ["a.yaml"], checked: ["ok.yaml"] });
    expect([exitCode(report), exitCode(report, { failOnUnchecked: true })]).toEqual([0, 3]);
  });

  test.each([
    yaml(manifest("cert-manager.io/v1", "Certificate")),
    yaml(manifest("serving.knative.dev/v1", "Service")),
    yaml(manifest("storage.k8s.io/v1", "StorageClass")),
    yaml(manifest("v1", "Config")),
    yaml(manifest("skaffold/v4beta1", "Config")),
    json({ ...header, planned_values: { root_module: {} } }),
    json({ ...header, planned_values: values, prior_state: { values }, resource_changes: [change] }),
  ])("is not suspected in a sound document (%#)", async (text) => {
    const report = await checkFolder({ "a.yaml": text });
    expect(report).toMatchObject({ errors: [], account: { checked: ["a.yaml"] } });
  });

  test.each([
    ["has no apiVersion", `${CONFIG_MAP}---\n${BAD_POD.replace("apiVersion", "apiversion")}`],
    ["has no apiVersion", `${CONFIG_MAP}---\n\ufeff${BAD_POD}`],
    ["has no kind", BAD_POD.replace("kind", "Kind")],
    ["only part of a plan", json([change])],
    ["only part of a plan", json({ ...header, planned_values: values })],
    ["only part of a plan", json(values)],
    ["only part of a plan", json({ resource_changes: [{ ...change, change: { actions: ["create"] } }] })],
    ["error from Azure (BadRequest)", json({ error: { code: "BadRequest", details: [{ code: "InvalidQuery" }] } })],
    ["error from Azure (AuthorizationFailed)", "ERROR: (AuthorizationFailed) The client has no access\n"],
    ["is truncated", json({ value: [], nextLink: "https://management.azure.com/next" })],
    ["is truncated", json({ count: 1, data: [{ name: "a" }], skip_token: "next" })],
  ])("is an error when it %s (%#)", async (message, text) => {
    const report = await checkFolder({ "a.yaml": text, "ok.yaml": CONFIG_MAP }, { paths: ["a.yaml", "ok.yaml"] });
    expect(report.errors).toMatchObject([{ file: "a.yaml", message: expect.stringContaining(message) }]);
    expect(report.account.error).toEqual(["a.yaml"]);
  });

  test("an empty plan is an error when it is named, and unchecked when it lies in a folder", async () => {
    const files = { "tfplan.json": "", "ok.yaml": CONFIG_MAP };
    expect(exitCode(await checkFolder(files, { ...withOwnPolicy, paths: Object.keys(files) }))).toBe(3);
    expect((await checkFolder(files)).unchecked).toMatchObject([{ file: "tfplan.json", code: "empty-plan" }]);
  });

  test("what a domain refuses, or a failed command left, is an error in a folder too", async () => {
    const refused = { "a.json": json({ error: { code: "RateLimiting" } }), "b.json": "ERROR: Please run 'az login'\n" };
    expect((await checkFolder({ ...refused, "ok.yaml": CONFIG_MAP })).account.error).toEqual(Object.keys(refused));
  });

  test("the packs open a List that has no apiVersion", async () => {
    expect(exitCode(await checkFolder({ "a.yaml": yaml({ kind: "List", items: [review.request.object] }) }))).toBe(1);
  });

  test("a Dockerfile that is named for a language is checked, and a template of one is unchecked", async () => {
    const files = { "Dockerfile.java": "FROM debian:12\nUSER root\n", "Dockerfile-alpine.template": "{{ include }}\n" };
    const account = { checked: ["Dockerfile.java"], unchecked: ["Dockerfile-alpine.template"], error: [] };
    for (const options of [{}, withOwnPolicy])
      expect((await checkFolder(files, options)).account).toMatchObject(account);
  });

  test.skipIf(process.platform === "win32")("a glob reaches into linked folders, and names broken links", async () => {
    const cwd = folder({ "k8s/ok.yaml": CONFIG_MAP, "shared/pod.yaml": BAD_POD });
    for (const [target, link] of [
      ["../shared", "prod"],
      [".", "loop"],
      ["../absent", "conf.d"],
    ])
      symlinkSync(target, join(cwd, "k8s", link));
    const { account } = await check({ cwd, paths: ["k8s/**/*.yaml"] });
    expect(account).toMatchObject({ checked: ["k8s/ok.yaml", "k8s/prod/pod.yaml"], unchecked: ["k8s/conf.d"] });
  });

  test("the packs open an AdmissionReview, and rules that do not are said to skip it", async () => {
    const { results } = await checkFolder({ "a.yaml": yaml(review) });
    expect(results[0].findings.map(({ rule }) => rule.id)).toContain("kubernetes.privileged");
    const report = await checkFolder({ "a.yaml": yaml(review) }, withOwnPolicy);
    expect(report.unchecked).toMatchObject([{ code: "unopened-wrapper", line: 1 }]);
  });

  test("a user's own Rego is for every file", async () => {
    const report = await checkFolder({ "release.yaml": RELEASE, "package.json": "{}", "a.cue": "a: 1" }, withOwnPolicy);
    expect(report.account).toMatchObject({ checked: ["a.cue", "package.json", "release.yaml"], unchecked: [] });
  });

  test("a Dockerfile is found under its other usual names, and a program about one is not", async () => {
    const names = ["Dockerfile-test", "Dockerfile_3.12", "api-Dockerfile"];
    const others = { "dockerfile.go": "package main\n", "Dockerfile-guide.md": "FROM here on\n" };
    const report = await checkFolder({
      ...Object.fromEntries(names.map((name) => [name, "FROM debian:12\nUSER root\n"])),
      ...others,
    });
    expect(report.account).toMatchObject({ checked: names, error: [], unchecked: [] });
    expect(exitCode(report)).toBe(1);
  });

  test("infrastructure that the chosen pack is not for is unchecked", async () => {
    const report = await checkFolder(
      { Dockerfile: "FROM debian:12\n", "a.yaml": CONFIG_MAP },
      { policy: ["builtin:kubernetes"] },
    );
    expect(report.unchecked).toMatchObject([{ file: "Dockerfile", reason: "no rule is for Dockerfiles" }]);
    const reversed = await checkFolder(
      { Dockerfile: "FROM debian:12\n", "a.yaml": CONFIG_MAP },
      { policy: ["builtin:dockerfile"] },
    );
    expect(reversed.unchecked).toMatchObject([{ file: "a.yaml", resource: "ConfigMap/a" }]);
  });

  test("only the rules that had something to check count as passed", async () => {
    const withoutPods = await checkFolder({ "a.yaml": CONFIG_MAP });
    expect(withoutPods.rules.map(({ id }) => id).filter((id) => !withoutPods.idle.includes(id))).toEqual([
      "kubernetes.literal-secret",
      "kubernetes.removed-api",
      "kubernetes.settings",
    ]);
    expect(formatReport("pretty", withoutPods)).toContain("3 of 3 rules passed");
    expect((await checkFolder({ "a.yaml": CONFIG_MAP, "b.yaml": GOOD_POD })).idle).not.toContain(
      "kubernetes.privileged",
    );
  });

  test("every id in a pack's idle rule is one of its rules", async () => {
    const report = await checkFolder({
      "a.yaml": CONFIG_MAP,
      Dockerfile: "FROM debian:12\nUSER 1\n",
      "plan.json": json({ ...header, resource_changes: [] }),
      "row.json": json({ id: "/subscriptions/s" }),
    });
    const applied = report.rules.map(({ id }) => id).filter((id) => !report.idle.includes(id));
    expect(applied).toEqual([
      "dockerfile.base-image-tag",
      "dockerfile.missing-user",
      "dockerfile.root-user",
      "dockerfile.settings",
      "kubernetes.literal-secret",
      "kubernetes.removed-api",
      "kubernetes.settings",
      "terraform.settings",
    ]);
  });

  test.skipIf(process.platform === "win32")("a link that may have led to a folder of inputs is unchecked", async () => {
    const cwd = folder({ "a.yaml": CONFIG_MAP });
    symlinkSync("../absent", join(cwd, "base"));
    expect((await check({ cwd })).unchecked).toMatchObject([{ file: "base", code: "broken-link" }]);
  });
});

describe("reports", () => {
  const files = { "release.yaml": RELEASE, "ok.yaml": CONFIG_MAP };

  test.each([
    ["pretty", "Passed, but not everything was checked", "release.yaml:1 (HelmRelease/a)"],
    ["markdown", "Passed, but not everything was checked", "release.yaml:1 (HelmRelease/a)"],
    ["html", "Passed, but not everything was checked", "release.yaml:1 (HelmRelease/a)"],
    ["sarif", "not everything was checked", "what a HelmRelease deploys"],
    ["json", '"code": "remote-content"', '"resource": "HelmRelease/a"'],
    ["prometheus", "policycheck_unchecked 1", 'policycheck_files{state="unchecked"} 1'],
  ])("%s shows what was not checked", async (format, ...texts) => {
    const report = await checkFolder(files);
    for (const text of texts) expect(formatReport(format, report)).toContain(text);
  });

  test("conftest's format keeps its lines, with a notice beside them, and the flag gates on it", async () => {
    const cwd = folder(files);
    const run = await policycheck(["test", "-p", "builtin", "-o", "json:report.json"], { cwd });
    expect(run).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^\n\d+ tests, \d+ passed, 0 warnings, 0 failures, 0 exceptions\n$/),
    });
    expect(run.stderr).toMatch(/^notice: not checked, since what a HelmRelease deploys .*release\.yaml:1/);
    for (const args of [
      ["test", "-p", "builtin"],
      ["reformat", "report.json"],
    ]) {
      const gated = await policycheck([...args, "--fail-on-unchecked", "-o", "prometheus"], { cwd });
      expect(gated).toMatchObject({ status: 3, stdout: expect.stringContaining("policycheck_success 0") });
    }
  });
});

describe("needless errors", () => {
  test("under the packs, other tools' files are counted and never an error", async () => {
    const unrelated = {
      ".vscode/settings.json": "{ // comment\n}",
      "Cargo.toml": "not [toml",
      "site.yaml": "a: !!python/name:b [",
      "testdata/broken.json": "{",
      "tsconfig.json": "{ // comment\n}",
      "untyped.yaml": "kind: Kustomization\nmetadata: {name: a}\n",
      "values.yaml": "replicas: 1\n",
    };
    const report = await checkFolder({ ...unrelated, "ok.yaml": CONFIG_MAP });
    expect(report).toMatchObject({ errors: [], account: { unrelated: Object.keys(unrelated) } });
    expect(report.notices).toEqual(
      ["site.yaml", "testdata/broken.json"].map((file) => expect.stringContaining(`${file}: skipped`)),
    );
  });

  test("a broken file that was meant as infrastructure, or was named, is still an error", async () => {
    const broken = {
      Dockerfile: "FROM a\nNONSENSE\n",
      "plan.json": "{",
      "pod.yaml": `${BAD_POD}  a: [`,
      "x.json": '{"format_version": "1',
    };
    expect((await checkFolder(broken)).account.error).toEqual(Object.keys(broken));
    expect(
      (await checkFolder({ "a.json": "{", "ok.yaml": CONFIG_MAP }, { paths: [".", "./a.json"] })).account.error,
    ).toEqual(["a.json"]);
  });

  test("folder walks skip the caches of tools", async () => {
    const report = await checkFolder({
      "live/.terragrunt-cache/x/pod.yaml": BAD_POD,
      ".venv/pod.yaml": BAD_POD,
      "ok.yaml": CONFIG_MAP,
    });
    expect(report.account.checked).toEqual(["ok.yaml"]);
  });

  test("respectGitignore skips what git ignores, but not a tracked or named file, and names an ignored plan", async () => {
    const cwd = folder({
      ".gitignore": "build/\n*.local.yaml\nplan.json\n",
      "policycheck.yaml": "version: 1\nrespectGitignore: true\n",
      "k8s/build/pod.yaml": BAD_POD,
      "k8s/build/kept.txt": "",
      "k8s/a.local.yaml": BAD_POD,
      "k8s/tracked.local.yaml": CONFIG_MAP,
      "plan.json": json({ resource_changes: [] }),
    });
    execFileSync("git", ["init", "--quiet"], { cwd });
    execFileSync("git", ["add", "--force", "k8s/tracked.local.yaml", "k8s/build/kept.txt"], { cwd });
    expect((await check({ cwd })).account).toMatchObject({
      checked: ["k8s/tracked.local.yaml"],
      unchecked: ["plan.json"],
    });
    expect((await check({ cwd, paths: ["k8s"] })).account.checked).toEqual(["k8s/tracked.local.yaml"]);
    const named = await check({ cwd, paths: [".", "plan.json", "k8s/build"] });
    expect(named.account).toMatchObject({
      checked: ["k8s/build/pod.yaml", "k8s/tracked.local.yaml", "plan.json"],
      unchecked: [],
    });
    expect((await check({ cwd, respectGitignore: false })).account.checked).toHaveLength(4);
  });

  test("notices of one cause are one line", async () => {
    const files = Object.fromEntries(Array.from({ length: 9 }, (_, i) => [`${i}.yaml`, "a: 1\na: 2\n"]));
    const sections = { "a/CODEOWNERS": "[Docs]\n", "b/CODEOWNERS": "[Docs]\n" };
    const { notices } = await checkFolder({ ...files, "ok.yaml": CONFIG_MAP, ...sections }, withOwnPolicy);
    expect(notices).toEqual([
      "0.yaml:2, 1.yaml:2, 2.yaml:2, 3.yaml:2, 4.yaml:2 and 4 more: this key repeats an earlier one; policies see only the last value",
      "not checked, since it does not parse as the codeowners format that its name suggests: a/CODEOWNERS, b/CODEOWNERS; check what it renders if it is a template, or name it to see the error",
    ]);
  });

  test.each([
    ["a:\n- b: 1\n   title: '{{ template \"x\" . }}'\n", "invalid YAML"],
    ["a: |\n  {{ .Values.x }}\nb: [\n", "invalid YAML"],
    ["a: 1\n{{ if .Debug }}\nb: 2\n", "unrendered Go template"],
    ["a: 1\n{{- if .Values.debug }}\nb: 2\n", "unrendered Helm template"],
  ])("broken YAML outside a chart is called a template only if one broke it (%#)", async (text, message) => {
    const { errors } = await checkFolder({ "a.yaml": text }, { paths: ["a.yaml"] });
    expect(errors[0].message).toContain(message);
  });
});
