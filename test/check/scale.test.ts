import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";

const POLICY = `package main

deny contains sprintf("%s has one replica", [input.metadata.name]) if input.spec.replicas == 1

# Slow enough that workers start before the files run out.
warn contains "never" if count([n | some n in numbers.range(1, 20000); is_string(n)]) > input.spec.replicas
`;
const WAIVERS = "version: 1\nwaivers:\n  - {rule: main.deny, resource: Deployment/app-595, reason: a test}\n";

function project(count: number) {
  const manifests = Array.from({ length: count }, (_, i) => [
    `k8s/app-${i}.yaml`,
    i % 97 === 50
      ? "spec: ["
      : `kind: Deployment\nmetadata: {name: app-${i}}\nspec:\n  replicas: ${i % 7 === 0 ? 1 : 2}\n`,
  ]);
  const cwd = folder({ ...Object.fromEntries(manifests), "policy/main.rego": POLICY, "policycheck.yaml": WAIVERS });
  return (...args: string[]) => policycheck(args, { cwd });
}

test.each(["json", "pretty"])("%s output is the same for any number of jobs", async (format) => {
  const run = project(600);
  const alone = await run("test", "k8s", "-o", format, "--show-all", "--jobs", "1");
  expect(alone.status).toBe(3);
  expect(alone.stdout).toContain("app-588 has one replica");
  expect(alone.stderr).not.toContain("unused");
  for (const jobs of ["2", "5"])
    expect(await run("test", "k8s", "-o", format, "--show-all", "--jobs", jobs)).toEqual(alone);
});

test("merged shards give the report of one run, even when some have no files", async () => {
  for (const [files, shards] of [
    [60, [1, 2, 3]],
    [1, [1, 2]],
  ] as const) {
    const run = project(files);
    const sizes = [];
    for (const index of shards) {
      const { stdout } = await run(
        "test",
        "k8s",
        "--shard",
        `${index}/${shards.length}`,
        "-o",
        "json",
        "-o",
        `json:${index}.json`,
      );
      sizes.push(JSON.parse(stdout).filter(({ filename }) => filename).length);
    }
    expect(sizes.reduce((sum, size) => sum + size)).toBe(files);
    if (files > 1) expect(Math.min(...sizes)).toBeGreaterThan(5);
    const merged = await run("reformat", ...shards.map((index) => `${index}.json`), "-o", "sarif");
    expect(merged.stdout).toBe((await run("test", "k8s", "-o", "sarif")).stdout);
  }
});

test("a rule that looks across files sees them all in the first shard", async () => {
  const cwd = folder({
    ...Object.fromEntries(["a", "b", "c", "d"].map((name) => [`${name}.yaml`, `name: ${name}`])),
    "policy/main.rego": 'package main\ndeny contains sprintf("%d files", [count(input)])\n',
  });
  const shard = (part: string) => policycheck(["test", "*.yaml", "--combine", "--shard", part], { cwd });
  expect(await shard("1/2")).toMatchObject({ status: 1, stdout: expect.stringContaining("4 files") });
  expect(await shard("2/2")).toMatchObject({ status: 0, stderr: expect.stringContaining("shard 1/2 checks all") });
  expect(await shard("3/2")).toMatchObject({ status: 3, stderr: expect.stringContaining("i from 1 to n") });
});

test("shards that together checked nothing do not merge into a pass", async () => {
  const cwd = folder({ "a.yaml": "name: a" });
  for (const index of [1, 2])
    await policycheck(["test", "a.yaml", "--shard", `${index}/2`, "-o", `json:${index}.json`], { cwd });
  expect(await policycheck(["reformat", "1.json", "2.json"], { cwd })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("nothing was checked"),
  });
});
