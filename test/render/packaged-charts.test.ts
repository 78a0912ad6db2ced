import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { type CheckOptions, check, exitCode } from "policycheck";
import { describe, expect, test } from "vitest";
import { writeArchive } from "../../src/policy/archive.js";
import { folder, policycheck, root } from "../support/command.js";
import { found, lacks, unchecked } from "./support.js";

const PRIVILEGED = "kubernetes.privileged";
const about = (name: string, more = ""): string => `apiVersion: v2\nname: ${name}\nversion: 0.1.0\n${more}`;
const POD = `apiVersion: v1
kind: Pod
metadata:
  name: {{ .Chart.Name }}
spec:
  containers:
    - {name: app, image: "a:1", securityContext: {privileged: {{ .Values.privileged }} } }
`;
const PARTS = { "shop/values.yaml": "privileged: true\n", "shop/templates/pod.yaml": POD };
const chart = (more: Record<string, string | Buffer> = {}) =>
  writeArchive({ "shop/Chart.yaml": about("shop"), ...PARTS, ...more });

const project = (files: Record<string, string | Buffer>) => folder({ Dockerfile: "FROM a:1\nUSER 1\n", ...files });
const checked = (files: Record<string, string | Buffer>, options: CheckOptions = {}) =>
  check({ cwd: project(files), ...options });

test("an archive that is no chart is no input", async () => {
  const report = await checked({
    "package.tgz": writeArchive({ "package/templates/a.yaml": "a: 1", "package/docs/Chart.yaml": about("a") }),
    "text.tar.gz": "not an archive",
    "empty.tgz": "",
  });
  expect([exitCode(report), unchecked(report), report.account?.checked]).toEqual([0, [], ["Dockerfile"]]);
});

test.each<[string, CheckOptions, Record<string, string>, RegExp]>([
  ["rendering is off", { render: ["none"] }, {}, /--render helm/],
  ["the rules are the user's own", {}, { "policy/a.rego": "package main\ndeny contains input.no" }, /--render helm/],
  ["there is no helm", { env: { PATH: join(root, "docs") } }, {}, /install helm/],
])("a packaged chart is unchecked when %s", async (_, options, more, next) => {
  const report = await checked({ "shop.tgz": chart(), ...more }, options);
  expect(report.unchecked).toMatchObject([{ file: "shop.tgz", code: "packaged-chart" }]);
  expect(report.unchecked?.[0]?.next).toMatch(next);
  expect(exitCode(report)).toBe(0);
});

test("a chart that is cut short, or too large, is unchecked", async () => {
  const whole = chart({ "shop/noise": randomBytes(4096) });
  const report = await checked({
    "cut.tgz": whole.subarray(0, 2048),
    "large.tgz": chart({ "shop/zeros": Buffer.alloc(65 << 20) }),
  });
  expect(report.unchecked?.map(({ reason }) => reason)).toEqual([
    expect.stringContaining("the archive is damaged"),
    "the archive unpacks to more than the limit of 64 MB",
  ]);
});

describe.skipIf(lacks("helm"))("packaged charts, which need helm on the PATH", () => {
  test("a finding names the archive and its template, wherever Chart.yaml is in it", async () => {
    const late = writeArchive({ ...PARTS, "shop/noise": randomBytes(100_000), "shop/Chart.yaml": about("shop") });
    const report = await checked({ "a/shop.tgz": chart(), "b.tar.gz": late });
    expect(found(report, PRIVILEGED)).toEqual([
      "failure a/shop.tgz:undefined Pod/shop container app (in a/shop.tgz:templates/pod.yaml)",
      "failure b.tar.gz:undefined Pod/shop container app (in b.tar.gz:templates/pod.yaml)",
    ]);
    expect(report.account?.checked).toEqual(["Dockerfile", "a/shop.tgz", "b.tar.gz"]);
  });

  test("it can be named, and takes values", async () => {
    const cwd = project({ "shop.tgz": chart(), "safe.yaml": "privileged: false\n" });
    expect((await policycheck(["test", "shop.tgz"], { cwd })).status).toBe(1);
    expect((await policycheck(["test", "shop.tgz", "--values", "safe.yaml"], { cwd })).status).toBe(0);
  });

  test("a dependency renders once, with its parent, also when it is named", async () => {
    const files = { "web/Chart.yaml": about("web"), "web/charts/shop-0.1.0.tgz": chart() };
    for (const paths of [["."], ["web/charts/shop-0.1.0.tgz"]])
      expect(found(await checked(files, { paths }), PRIVILEGED)).toEqual([
        "failure web/Chart.yaml:1 Pod/shop container app",
      ]);
  });

  test("what does not render is unchecked, and a library has nothing to check", async () => {
    const report = await checked({
      "broken.tgz": chart({ "shop/templates/b.yaml": '{{ required "give a host" .Values.host }}' }),
      "empty.tgz": writeArchive({ "shop/Chart.yaml": about("shop") }),
      "library.tgz": chart({ "shop/Chart.yaml": about("shop", "type: library\n") }),
      "partly.tgz": chart({ "shop/templates/off.yaml": `{{- if .Values.on }}\n${POD}{{- end }}` }),
    });
    expect(report.errors).toEqual([]);
    expect(report.unchecked).toMatchObject([
      { file: "broken.tgz", code: "packaged-chart", reason: expect.stringContaining("give a host") },
      { file: "empty.tgz", code: "empty-chart" },
      { file: "partly.tgz", code: "turned-off", resource: "templates/off.yaml" },
    ]);
  });
});
