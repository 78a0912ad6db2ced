import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { create } from "tar";
import { expect, test } from "vitest";
import { constraint, object, stream, template } from "../gatekeeper/support.js";
import { cacheEntries, folder, policycheck } from "../support/command.js";

const run = (files: Record<string, string>, ...args: string[]) =>
  policycheck(["test", "--no-color", ...args], { cwd: folder(files) });

test("changes nothing when the two agree, even on the clock, chance, data and the file's name", async () => {
  const files = {
    "policy/main.rego": `package main
deny contains data.conftest.file.name if input.kind in data.banned
deny contains "no name" if not input.name
warn := [sprintf("%v %v", [time.now_ns(), rand.intn("n", 1000000000)])] if input.kind == "Job"
exception contains ["other"] if input.kind == "Pod"
deny_other contains "other" if input.kind`,
    "data.yaml": "banned: [Pod]\n",
    "in.yaml": "kind: Pod\n---\nkind: Job\nname: a\n",
  };
  const args = ["-d", "data.yaml", "in.yaml", "-o", "json"];
  const [plain, checked] = [await run(files, ...args), await run(files, "--cross-check", ...args)];
  const steady = (text: string): string => text.replace(/\d{19} \d+/, "");
  expect([checked.status, steady(checked.stdout), checked.stderr]).toEqual([1, steady(plain.stdout), plain.stderr]);
});

/** Rego for the string "sound", in a spelling that `miscompiled` does not find in the source. */
const SOUND = '"\\u0073ound"';

/** Gives a way to run a policy whose compiled form, in the cache, has another string in place of "sound". */
async function miscompiled(files: Record<string, string>, input: string) {
  const [cwd, cache] = [folder(files), folder()];
  const runIn = (...args: string[]) =>
    policycheck(["test", "--no-color", ...args], { cwd, env: { POLICYCHECK_CACHE_DIR: cache } });
  await runIn(input);
  for (const entry of cacheEntries(cache)) {
    writeFileSync(entry, readFileSync(entry, "latin1").replaceAll("sound\0", "wrong\0"), "latin1");
  }
  return runIn;
}

test("exits 3 for the document on which they disagree, names the rule, and shows no value", async () => {
  const files = {
    "policy/main.rego": `package main\n\ndeny contains "found" if input.mode == ${SOUND}`,
    "lost.json": '{"mode": "sound"}',
    "plain.json": '{"mode": "other"}',
  };
  const runIn = await miscompiled(files, "plain.json");
  expect((await runIn("lost.json", "plain.json")).status).toBe(0);
  const { status, stdout, stderr } = await runIn("--cross-check", "--no-fail", "lost.json", "plain.json");
  expect(status).toBe(3);
  expect((stdout + stderr).match(/^.*cross-check failed.*$/gm)).toEqual([
    expect.stringMatching(
      /lost\.json.*main\.rego:3: .* data\.main\.deny: the compiled policy gives 0 results, and OPA's interpreter 1 result$/,
    ),
  ]);
});

test("an error that only the interpreter meets is a disagreement", async () => {
  const rego = `package main\nf(_) := 1\nf(x) := 2 if x == ${SOUND}\ndeny contains "x" if f(input.mode) == 0`;
  const runIn = await miscompiled({ "policy/main.rego": rego, "in.json": '{"mode": "sound"}' }, "in.json");
  const { stdout, stderr } = await runIn("--cross-check", "in.json");
  expect(stdout + stderr).toMatch(/cross-check failed.*eval_conflict_error/);
});

test("covers Gatekeeper templates, with their inventory", async () => {
  const rego = `package k\nviolation[{"msg": "found"}] { data.inventory.namespace.ns.v1.Pod[_].mode == ${SOUND} }`;
  const files = {
    "policy/k.yaml": stream(template("K", { rego }), constraint("K")),
    "pod.yaml": stream(object("Pod", "ns/a", {}, { mode: "sound" })),
  };
  const runIn = await miscompiled(files, "pod.yaml");
  expect([(await runIn("pod.yaml")).status, (await runIn("--cross-check", "pod.yaml")).status]).toEqual([0, 3]);
});

test.each(["builtin", "builtin:kubernetes@0.1"])("%s and the YAML checks agree with the interpreter", async (packs) => {
  const inputs = ["Dockerfile", "deployment.yaml", "plan.json", "azure/resources.json"].map(
    (name) => `fixtures/${name}`,
  );
  const args = ["test", "-p", packs, "-p", "fixtures/checks/checks.yaml", "-o", "json", ...inputs];
  const [plain, checked] = [await policycheck(args), await policycheck([...args, "--cross-check"])];
  expect(plain.stdout).toContain('"failures"');
  expect(checked).toEqual(plain);
});

test("refuses a bundle that has only Wasm", async () => {
  const cwd = folder({ "policy.wasm": "", "in.json": "{}" });
  await create({ gzip: true, cwd, file: join(cwd, "bundle.tar.gz") }, ["policy.wasm"]);
  const { status, stderr } = await policycheck(["test", "--cross-check", "-p", "bundle.tar.gz", "in.json"], { cwd });
  expect([status, stderr]).toEqual([3, expect.stringContaining("cannot be cross-checked")]);
});
