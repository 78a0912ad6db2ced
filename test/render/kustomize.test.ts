import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { check, exitCode } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder } from "../support/command.js";
import { checkFolder, found, lacks, unchecked } from "./support.js";

const [PRIVILEGED, IMAGE] = ["kubernetes.privileged", "kubernetes.image-tag"];
const pod = (containers: string, name = "web"): string =>
  `apiVersion: v1\nkind: Pod\nmetadata:\n  name: ${name}\nspec:\n  containers:\n${containers}`;
const container = (name: string, privileged = false): string =>
  `    - name: ${name}\n      image: example.com/${name}:1\n      securityContext:\n        privileged: ${privileged}\n`;
const overlay = (name: string, more = ""): Record<string, string> => ({
  [`${name}/kustomization.yaml`]: `resources: [../base]\nnamespace: ${name}\nnamePrefix: ${name}-\n${more}`,
});
const BASE = {
  "base/kustomization.yaml": "resources: [web.yaml]\n",
  "base/web.yaml": pod(container("app") + container("agent", true)),
};
const PATCHED = {
  ...BASE,
  ...overlay("dev", "patches: [{path: patch.yaml}]\n"),
  ...overlay("prod"),
  "dev/patch.yaml": pod("    - name: app\n      securityContext:\n        privileged: true\n"),
};
const FAILURES = [
  "failure base/web.yaml:14 Pod/dev/dev-web container agent (in dev, prod)",
  "failure dev/patch.yaml:9 Pod/dev/dev-web container app",
];

test("with neither kustomize nor kubectl, overlays are listed and their files are checked singly", async () => {
  const report = await checkFolder(PATCHED, { env: { PATH: folder() } });
  expect(unchecked(report)).toEqual(["no-kustomize dev/kustomization.yaml", "no-kustomize prod/kustomization.yaml"]);
  expect(found(report, PRIVILEGED)).toEqual([
    "failure base/web.yaml:14 Pod/web container agent",
    "failure dev/patch.yaml:9 Pod/web container app",
  ]);
});

test.each([
  ["resources: [https://git.example.com/a/b?ref=v1]", "git.example.com"],
  ["components: ['git@git.example.com:a/b']", "git.example.com"],
  ["Resources: [github.com/a/b]", "github.com"],
  ["patches: [{path: 'http://files.example.com/a.yaml'}]", "files.example.com"],
  ["configMapGenerator: [{name: a, files: ['a=https://files.example.com/a']}]", "files.example.com"],
  ["transformers: [plugin.yaml]", "files.example.com"],
])("%s needs --allow-net before anything runs", async (text, host) => {
  const plugin =
    "apiVersion: builtin\nkind: PatchTransformer\nmetadata: {name: a}\npath: https://files.example.com/a\n";
  const files = {
    "kustomization.yaml": "resources: [inner]",
    "inner/kustomization.yaml": text,
    "inner/plugin.yaml": plugin,
  };
  const env = { PATH: folder() };
  expect((await checkFolder(files, { env, allowNet: ["other.example.com"] })).unchecked).toContainEqual(
    expect.objectContaining({ code: "remote-base", next: expect.stringContaining(`--allow-net ${host}`) }),
  );
  expect(unchecked(await checkFolder(files, { env, allowNet: [host] }))).toContain("no-kustomize kustomization.yaml");
});

test("an overlay whose base is outside the repository is not built", async () => {
  const cwd = join(folder({ ...BASE, ...overlay("prod") }), "prod");
  expect(unchecked(await check({ cwd }))).toEqual(["outside-repository kustomization.yaml"]);
});

describe.skipIf(lacks("kustomize"))("overlays, which need kustomize on the PATH", () => {
  test("a shared line is reported once, a patch for what it sets, and no file is touched", async () => {
    const cwd = folder(PATCHED);
    const before = readdirSync(cwd, { recursive: true });
    const report = await check({ cwd });
    expect(found(report, PRIVILEGED)).toEqual(FAILURES);
    expect(report.account?.checked).toEqual(Object.keys(PATCHED).sort());
    expect(readdirSync(cwd, { recursive: true })).toEqual(before);
  });

  test("a base is not blamed for what every overlay corrects, nor a patch for what the base has", async () => {
    const patch = pod(container("agent").replace(":1", ":2"));
    const report = await checkFolder({
      ...BASE,
      ...overlay("prod", "patches: [{path: a.yaml}]"),
      "prod/a.yaml": patch,
    });
    expect(found(report, PRIVILEGED)).toEqual([]);
    expect(report.results.filter(({ file }) => file === "prod/a.yaml")).toEqual([]);
  });

  test("JSON patches, inline patches, components and images are pointed to", async () => {
    const report = await checkFolder({
      ...BASE,
      "base/web.yaml": pod(container("app") + container("agent")),
      ...overlay(
        "prod",
        `components: [../debug]
images:
  - name: example.com/app
    newTag: latest
patches:
  - target: {kind: Pod}
    patch: |-
      - op: add
        path: /spec/containers/-
        value:
          name: added
          image: example.com/added:1
          securityContext: {privileged: true}
`,
      ),
      "debug/kustomization.yaml":
        "apiVersion: kustomize.config.k8s.io/v1alpha1\nkind: Component\npatches: [{path: a.yaml}]\n",
      "debug/a.yaml": pod(container("agent", true)),
    });
    expect(found(report, PRIVILEGED)).toEqual([
      "failure debug/a.yaml:10 Pod/prod/prod-web container agent (in prod)",
      "failure prod/kustomization.yaml:16 Pod/prod/prod-web container added",
    ]);
    expect(found(report, IMAGE)).toEqual(["failure prod/kustomization.yaml:7 Pod/prod/prod-web container app"]);
  });

  test("a changed file checks the overlays that use it", async () => {
    expect(found(await checkFolder(PATCHED, { paths: ["base/web.yaml"] }), PRIVILEGED)).toEqual(FAILURES);
    expect(found(await checkFolder(PATCHED, { paths: ["prod/kustomization.yaml"] }), PRIVILEGED)).toEqual([
      "failure base/web.yaml:14 Pod/prod/prod-web container agent (in prod)",
    ]);
  });

  test("a baseline of the unrendered files accepts them, and nothing new", async () => {
    const cwd = folder(PATCHED);
    await check({ cwd, render: ["none"], writeBaseline: "baseline.json" });
    expect(exitCode(await check({ cwd, baseline: "baseline.json" }), { failOnWarn: true })).toBe(0);
    writeFileSync(join(cwd, "prod/patch.yaml"), PATCHED["dev/patch.yaml"]);
    writeFileSync(join(cwd, "prod/kustomization.yaml"), "resources: [../base]\npatches: [{path: patch.yaml}]\n");
    const failures = found(await check({ cwd, baseline: "baseline.json" }), PRIVILEGED).filter((line) =>
      /^failure/.test(line),
    );
    expect(failures).toEqual(["failure prod/patch.yaml:9 Pod/web container app"]);
  });

  test("a waiver in the base does not excuse what a patch sets, and one for a written name holds", async () => {
    const comment = `# policycheck:ignore ${PRIVILEGED} The agent needs it\n`;
    const inline = await checkFolder({ ...PATCHED, "base/web.yaml": comment + BASE["base/web.yaml"] });
    expect(found(inline, PRIVILEGED).map((line) => line.split(":")[0])).toEqual([
      "exception base/web.yaml",
      "failure dev/patch.yaml",
    ]);
    const byPath = `version: 1\nwaivers: [{rule: ${PRIVILEGED}, path: base, reason: Needed}]\n`;
    expect(found(await checkFolder({ ...PATCHED, "policycheck.yaml": byPath }), PRIVILEGED)).toContain(FAILURES[1]);
    const waiver = (resource: string) => ({
      "policycheck.yaml": `version: 1\nwaivers: [{rule: ${PRIVILEGED}, resource: ${resource}, reason: Needed}]\n`,
    });
    const levels = async (resource: string) =>
      found(await checkFolder({ ...PATCHED, ...waiver(resource) }), PRIVILEGED).filter((line) => /^failure/.test(line));
    expect(await levels("Pod/web")).toEqual([]);
    expect(await levels("Pod/dev/dev-web")).toEqual([
      "failure base/web.yaml:14 Pod/prod/prod-web container agent (in prod)",
    ]);
  });

  test.each([
    ["resources: [missing.yaml, a.yaml]", "overlay-not-built"],
    ["resources: [a.yaml]\nhelmCharts: [{name: a}]", "overlay-needs-plugins"],
  ])("%j is listed, and its files are checked singly", async (text, code) => {
    const report = await checkFolder({ "kustomization.yaml": text, "a.yaml": pod(container("app", true)) });
    expect([report.errors, unchecked(report)]).toEqual([[], [`${code} kustomization.yaml`]]);
    expect(found(report, PRIVILEGED)).toEqual(["failure a.yaml:10 Pod/web container app"]);
  });

  test("a file that only goes into a ConfigMap is still checked as it is written", async () => {
    const generator = "configMapGenerator: [{name: jobs, files: [job=a.yaml]}]";
    const report = await checkFolder({ "kustomization.yaml": generator, "a.yaml": pod(container("app", true)) });
    expect([unchecked(report), found(report, PRIVILEGED)]).toEqual([[], ["failure a.yaml:10 Pod/web container app"]]);
  });

  test("shards keep overlays with their base", async () => {
    const cwd = folder(PATCHED);
    const shards = await Promise.all([1, 2, 3].map((index) => check({ cwd, shard: { index, count: 3 } })));
    expect(shards.flatMap((shard) => found(shard, PRIVILEGED))).toEqual(FAILURES);
    expect(shards.flatMap(({ account }) => account?.checked).sort()).toEqual(Object.keys(PATCHED).sort());
  });
});
