import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { check, exitCode, formatReport, loadPolicy, UsageError, verify } from "policycheck";
import { expect, test } from "vitest";
import { POLICY, PUBLIC, plan, pod, verdicts } from "../support/adoption.js";
import { folder, root } from "../support/command.js";

const CONFIGURED = {
  "policycheck.yaml": "version: 1\npolicies:\n  - policy: rules\n    files: k8s\n",
  "rules/main.rego": POLICY,
  "policy/main.rego": 'package main\n\ndeny contains "never" if input.never\n',
  "k8s/web.yaml": pod("web", "app"),
};

test("check reads the configuration, and loadPolicy does not", async () => {
  const cwd = folder(CONFIGURED);
  expect(verdicts(await check({ paths: ["k8s"], cwd }))).toEqual(["failure: app is privileged"]);
  expect(verdicts(await check({ paths: ["k8s"], cwd, config: false }))).toEqual([]);
  expect(verdicts(await (await loadPolicy({ cwd })).checkFiles(["k8s"]))).toEqual([]);
});

test("verify runs the tests of the configured policies, unless it is given its own", async () => {
  const cwd = folder({
    ...CONFIGURED,
    "rules/main_test.rego": "package main\n\ntest_configured if false\n",
    "policy/main_test.rego": "package main\n\ntest_default if true\n",
  });
  const tests = async (options) => (await verify({ cwd, ...options })).results.map(({ test }) => test);
  expect(await tests({})).toEqual(["data.main.test_configured"]);
  expect(await tests({ config: false })).toEqual(["data.main.test_default"]);
  expect(await tests({ policy: ["policy"] })).toEqual(["data.main.test_default"]);
});

test("check writes and reads a baseline in cwd", async () => {
  const cwd = folder(CONFIGURED);
  await check({ paths: ["k8s"], cwd, writeBaseline: "known.json" });
  expect(readFileSync(join(cwd, "known.json"), "utf8")).toContain('"file":"k8s/web.yaml"');
  writeFileSync(join(cwd, "k8s", "new.yaml"), pod("new", "fresh"));
  const report = await check({ paths: ["k8s"], cwd, baseline: "known.json" });
  expect(verdicts(report)).toEqual(["failure: fresh is privileged", "exception: app is privileged"]);
});

test("the shards of check add up to the whole run", async () => {
  const files = Object.fromEntries(["a", "b", "c", "d"].map((name) => [`k8s/${name}.yaml`, pod(name, name)]));
  const cwd = folder({ ...CONFIGURED, ...files });
  const shards = await Promise.all([1, 2].map((index) => check({ paths: ["k8s"], cwd, shard: { index, count: 2 } })));
  expect(shards.flatMap(verdicts).sort()).toEqual(verdicts(await check({ paths: ["k8s"], cwd })).sort());
  await expect(check({ cwd, shard: { index: 3, count: 2 } })).rejects.toThrow(UsageError);
});

test("a report from check has masked code frames, which its JSON form leaves out", async () => {
  const cwd = folder({
    "secret.yaml": "kind: Secret\nstringData:\n  password: correct-horse\n  user: root # remark\n",
  });
  const modules = { "main.rego": 'package main\n\ndeny contains "root" if input.stringData.user == "root"\n' };
  const report = await check({ cwd, modules });
  const pretty = formatReport("pretty", report);
  expect(pretty).toContain("3 │   password: *************");
  expect(pretty).not.toContain("correct-horse");
  expect(JSON.stringify(report)).not.toContain("password");
});

test("an aborted signal stops a run between files", async () => {
  const cwd = folder(Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`${i}.yaml`, pod("web", "app")])));
  const modules = { "main.rego": POLICY };
  const controller = new AbortController();
  const seen = [];
  const onProgress = (done) => {
    seen.push(done);
    setImmediate(() => controller.abort(new Error("enough")));
  };
  await expect(check({ cwd, modules, signal: controller.signal, onProgress })).rejects.toThrow("enough");
  expect(seen).toHaveLength(1);
  await expect(check({ cwd, modules, signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
});

test("worker threads check with the policy and data that were loaded, whatever is on disk by then", async () => {
  const count = 6000;
  const cwd = folder({
    "policy/main.rego": 'package main\n\ndeny contains sprintf("over %v", [data.limit]) if input.size > data.limit\n',
    "data.json": '{"limit": 1.50}',
    ...Object.fromEntries(Array.from({ length: count }, (_, i) => [`k8s/${i}.yaml`, "size: 2\n"])),
  });
  const policy = await loadPolicy({ cwd, data: ["data.json"] });
  const [expected] = verdicts(policy.checkValue({ size: 2 }));
  writeFileSync(join(cwd, "policy", "main.rego"), 'package main\n\ndeny contains "never" if input.never\n');
  rmSync(join(cwd, "data.json"));
  const report = await policy.checkFiles(["k8s"], { jobs: 2 });
  expect(verdicts(report)).toEqual(Array(count).fill(expected));
});

test("a plan that is trimmed to its resource_changes takes inline waivers as a whole one does", async () => {
  const { resource_changes } = JSON.parse(plan({ "aws_s3_bucket.site": PUBLIC }));
  const cwd = folder({
    "plan.json": JSON.stringify({ resource_changes }),
    "main.tf":
      '# policycheck:ignore public serves the site\nresource "aws_s3_bucket" "site" {\n  acl = "public-read"\n}\n',
  });
  const report = await check({ paths: ["plan.json"], cwd, modules: { "main.rego": POLICY } });
  expect(verdicts(report)).toEqual(["exception: aws_s3_bucket.site is public"]);
  expect(exitCode(report)).toBe(0);
});

test.each([
  ["esm", "app.mjs"],
  ["cjs", "app.cjs"],
])("a program that bundles the library as %s is told to mark it as external", async (format, name) => {
  const outfile = join(folder(), "dist", name);
  const contents = `import { loadPolicy } from "./dist/index.js";
    loadPolicy({ policy: ["builtin"] }).catch((error) => console.log(error.name, error.message));`;
  await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: "node",
    format,
    outfile,
    logLevel: "silent",
  });
  const { stdout } = spawnSync(process.execPath, [outfile], { encoding: "utf8" });
  expect(stdout).toMatch(/^UsageError .* mark "policycheck" as external/);
});
