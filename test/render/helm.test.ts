import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { check, exitCode } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { checkFolder, found, lacks, unchecked } from "./support.js";

const [PRIVILEGED, IMAGE] = ["kubernetes.privileged", "kubernetes.image-tag"];
const about = (name: string, more = ""): string => `apiVersion: v2\nname: ${name}\nversion: 0.1.0\n${more}`;
const POD = `{{- if .Values.enabled }}
apiVersion: v1
kind: Pod
metadata:
  name: {{ .Release.Name }}-{{ .Chart.Name }}
spec:
  containers:
    - name: app
      image: "{{ .Values.image.repository }}:{{ .Values.image.tag }}"
      {{- with .Values.context }}
      securityContext:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    - name: agent
      image: example.com/agent:1
      securityContext:
        privileged: true
    {{- with .Values.sidecars }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
{{- end }}
`;
const VALUES = `enabled: true
image:
  repository: example.com/app
  tag: latest
context:
  privileged: false
`;
const CHART = { "web/Chart.yaml": about("shop"), "web/values.yaml": VALUES, "web/templates/pod.yaml": POD };
const AGENT = "web/templates/pod.yaml:17 Pod/release-name-shop container agent";

test("with no helm, a chart is one error, and the other files are checked", async () => {
  const files = { ...CHART, "web/templates/b.yaml": POD, Dockerfile: "FROM a:1\n" };
  const report = await checkFolder(files, { env: { PATH: folder() } });
  expect(report.errors).toEqual([
    expect.objectContaining({ file: "web", message: expect.stringContaining("install helm") }),
  ]);
  expect(report.account?.checked).toEqual(["Dockerfile"]);
});

test("a chart whose templates are all ignored is not rendered", async () => {
  const files = { ...CHART, Dockerfile: "FROM a:1\n", "policycheck.yaml": "version: 1\nignore: [web/templates]\n" };
  expect((await checkFolder(files, { env: { PATH: folder() } })).errors).toEqual([]);
});

describe.skipIf(lacks("helm"))("charts, which need helm on the PATH", () => {
  test("a finding points to the template, or to the values file that gave the value", async () => {
    const extra = "context:\n  privileged: true\nsidecars:\n  - name: side\n    image: example.com/side\n";
    const report = await checkFolder({ ...CHART, "a,b.yaml": extra }, { paths: ["web"], values: ["a,b.yaml"] });
    const suffix = " (in web with a,b.yaml)";
    expect(found(report, PRIVILEGED)).toEqual([
      `failure a,b.yaml:2 Pod/release-name-shop container app${suffix}`,
      `failure ${AGENT}${suffix}`,
    ]);
    expect(found(report, IMAGE)).toEqual([
      `failure a,b.yaml:5 Pod/release-name-shop container side${suffix}`,
      `failure web/values.yaml:4 Pod/release-name-shop container app${suffix}`,
    ]);
  });

  test("list items that actions name are told apart, and what is missing is put down to the values", async () => {
    const pod = POD.replace("name: app", "name: {{ .Chart.Name }}")
      .replace("name: agent", "name: {{ .Chart.Name }}-{{ .Release.Name }}")
      .replace("      {{- with .Values.context", "      resources:\n{{ toYaml .Values.resources | indent 8 }}\n$&");
    const values = `${VALUES}resources:\n  limits:\n  requests: {cpu: 1m}\n`;
    const report = await checkFolder({ ...CHART, "web/templates/pod.yaml": pod, "web/values.yaml": values });
    expect(found(report, "kubernetes.resources").map((line) => line.replace(/ Pod.* /, " "))).toEqual([
      "warning web/templates/pod.yaml:16 shop-release-name",
      "warning web/values.yaml:7 shop",
    ]);
  });

  test("an object that a helper writes points to the template's first line, and a changed helper checks its chart", async () => {
    const helper = `{{- define "pod" }}\n${POD}{{- end }}`;
    const files = { ...CHART, "web/templates/_pod.tpl": helper, "web/templates/pod.yaml": '\n{{ include "pod" . }}\n' };
    const report = await checkFolder(files, { paths: ["web/templates/_pod.tpl"] });
    expect(found(report, PRIVILEGED)).toEqual([
      "failure web/templates/pod.yaml:1 Pod/release-name-shop container agent",
    ]);
    expect(report.account?.checked).toEqual(["web/templates/_pod.tpl"]);
  });

  test("a subchart renders once, with its parent's values", async () => {
    const report = await checkFolder({
      "Chart.yaml": about("all", "dependencies: [{name: shop, version: 0.1.0, alias: front}]\n"),
      "values.yaml": "front:\n  context:\n    privileged: true\n",
      ...Object.fromEntries(Object.entries(CHART).map(([path, text]) => [`charts/${path}`, text])),
    });
    expect(found(report, PRIVILEGED)).toEqual([
      "failure charts/web/templates/pod.yaml:17 Pod/release-name-front container agent",
      "failure values.yaml:3 Pod/release-name-front container app",
    ]);
    expect(found(report, IMAGE)).toEqual(["failure charts/web/values.yaml:4 Pod/release-name-front container app"]);
  });

  test("the configuration renders a chart once for each set of values, and unused values are listed", async () => {
    const report = await checkFolder({
      ...CHART,
      "web/values-dev.yaml": "context: {privileged: true}\n",
      "web/values-prod.yaml": "image: {tag: v1}\n",
      "web/values-test.yaml": "enabled: true\n",
      "policycheck.yaml": `version: 1
charts:
  - {path: web, values: web/values-dev.yaml}
  - {path: web, values: [web/values-prod.yaml]}
  - {path: wbe}
`,
    });
    expect(found(report, PRIVILEGED)).toEqual([
      `failure ${AGENT} (in web with web/values-dev.yaml, web with web/values-prod.yaml)`,
      "failure web/values-dev.yaml:1 Pod/release-name-shop container app (in web with web/values-dev.yaml)",
    ]);
    expect(unchecked(report)).toEqual(["unused-values web/values-test.yaml"]);
    expect(report.notices).toContain("the entry of charts for wbe has no effect: nothing was rendered with it");
  });

  test("values in a folder of their own are listed until they are given", async () => {
    const files = { ...CHART, "web/env/prod.yaml": "debug: true\n" };
    expect(unchecked(await checkFolder(files))).toEqual(["unused-values web/env/prod.yaml"]);
    expect(unchecked(await checkFolder(files, { values: ["web/env/prod.yaml"] }))).toEqual([]);
  });

  test("a template is unchecked until some set of values turns it on", async () => {
    const files = {
      ...CHART,
      "web/templates/debug.yaml": POD.replace(".Values.enabled", ".Values.debug").replace(".Chart.Name", '"debug"'),
      "web/templates/_shared.yaml": '{{- define "shop.label" }}shop{{ end }}\n',
      "debug.yaml": "debug: true\n",
    };
    const off = await checkFolder(files, { paths: ["web"] });
    expect(unchecked(off)).toEqual(["turned-off web/templates/debug.yaml"]);
    expect(off.account?.checked).not.toContain("web/templates/debug.yaml");

    const config = "version: 1\ncharts: [{path: web, values: debug.yaml}, {path: web}]\n";
    const on = await checkFolder({ ...files, "policycheck.yaml": config }, { paths: ["web"] });
    expect(unchecked(on)).toEqual([]);
    expect(on.account?.checked).toContain("web/templates/debug.yaml");
  });

  test("comments in templates and values waive only what they stand on, and a baseline holds", async () => {
    const waiver = `# policycheck:ignore ${PRIVILEGED} It needs the device`;
    const cwd = folder({
      ...CHART,
      "web/values.yaml": VALUES.replace("false", "true").replace(
        "latest",
        `latest # policycheck:ignore ${IMAGE} Nightly`,
      ),
      "web/templates/pod.yaml": POD.replace("      {{- with .Values.context", `      ${waiver}\n$&`),
    });
    const report = await check({ cwd });
    expect(found(report, PRIVILEGED).map((line) => line.replace(/ Pod.* /, " "))).toEqual([
      "failure web/templates/pod.yaml:18 agent",
      "exception web/values.yaml:6 app",
    ]);
    expect(found(report, IMAGE)).toEqual([expect.stringMatching(/^exception web\/values.yaml:4/)]);
    await check({ cwd, writeBaseline: "baseline.json" });
    expect(exitCode(await check({ cwd, baseline: "baseline.json" }))).toBe(0);
    writeFileSync(join(cwd, "web/templates/new.yaml"), POD.replace("{{ .Chart.Name }}", "new"));
    expect(exitCode(await check({ cwd, baseline: "baseline.json" }))).toBe(1);
  });

  test("a baseline knows an object with a random name by the name in its template", async () => {
    const cwd = folder({ ...CHART, "web/templates/pod.yaml": POD.replace(".Chart.Name", "randAlphaNum 12 | lower") });
    await check({ cwd, writeBaseline: "baseline.json" });
    expect(found(await check({ cwd, baseline: "baseline.json" }), PRIVILEGED)).toEqual([
      expect.stringMatching(/^exception/),
    ]);
  });

  test("what a Secret holds is masked in the frames of the values file", async () => {
    const secret =
      "apiVersion: v1\nkind: Secret\nmetadata: {name: a}\ndata:\n  key: {{ .Values.image.key | b64enc }}\n";
    const values = VALUES.replace("latest\n", "latest\n  key: correct-horse\n");
    const cwd = folder({ ...CHART, "web/values.yaml": values, "web/templates/secret.yaml": secret });
    const { stdout } = await policycheck(["test", ".", "-o", "pretty"], { cwd });
    expect(stdout).toMatch(/key: \*+\n/);
    expect(stdout).not.toContain("correct-horse");
  });

  test.each([
    [
      "dependencies",
      { "web/Chart.yaml": about("shop", "dependencies: [{name: db, version: 1.0.0}]") },
      "web",
      "helm dependency build",
    ],
    [
      "values",
      { "web/templates/a.yaml": '\n{{ required "give a host" .Values.host }}' },
      "web/templates/a.yaml",
      "--values",
    ],
    ["a closing brace", { "web/templates/a.yaml": "\n{{ .Values.host }" }, "web/templates/a.yaml", "correct it"],
  ])("a chart that lacks %s is one error, with its real path and the next step", async (_, files, file, next) => {
    const cwd = folder({ ...CHART, ...files });
    const { errors, account } = await check({ cwd });
    expect(errors).toEqual([expect.objectContaining({ file, message: expect.stringContaining(next) })]);
    expect(account?.error).toContain("web/templates/pod.yaml");
    expect(readdirSync(join(cwd, "web")).sort()).toEqual(["Chart.yaml", "templates", "values.yaml"]);
  });

  test("a chart that renders nothing is unchecked, and a library chart is no error", async () => {
    const library = {
      "lib/Chart.yaml": about("lib", "type: library"),
      "lib/templates/_a.yaml": "{{/* A partial. */}}",
    };
    const report = await checkFolder({
      ...CHART,
      ...library,
      "web/values.yaml": "enabled: false",
      Dockerfile: "FROM a:1\n",
    });
    expect([report.errors, unchecked(report)]).toEqual([
      [],
      ["empty-chart web/Chart.yaml", "turned-off web/templates/pod.yaml"],
    ]);
  });

  test("other files in a chart's folder are checked as they are, apart from text for tpl", async () => {
    const beside = { "web/ci/Dockerfile": "FROM a\n", "web/files/Dockerfile": "FROM a\n", "web/files/pod.yaml": POD };
    const { errors, results } = await checkFolder({ ...CHART, ...beside });
    expect(errors).toEqual([]);
    expect(results.map(({ file }) => file)).toEqual(
      expect.arrayContaining(["web/ci/Dockerfile", "web/files/Dockerfile"]),
    );
  });

  test("helm is not led out of the repository by a link or by a schema", async () => {
    const outside = folder({ "secret.txt": "outside" });
    const schema = JSON.stringify({ $ref: `file://${outside}/secret.txt` });
    const cwd = folder({ ...CHART, "web/values.schema.json": schema });
    expect((await check({ cwd })).errors).toEqual([]);
    symlinkSync(outside, join(cwd, "web", "files"), "junction");
    expect((await check({ cwd })).errors).toEqual([expect.objectContaining({ file: "web/files" })]);
  });
});
