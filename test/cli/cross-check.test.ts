import { join } from "node:path";
import { loadPolicy } from "policycheck";
import { create } from "tar";
import { expect, test } from "vitest";
import { constraint, object, stream, template } from "../gatekeeper/support.js";
import { folder, policycheck } from "../support/command.js";

/** OPA answers the second call from its cache, so it prints [7] even if the mode is "007". */
const SAME = "same(x) = x";
const DIFFERS = 'sprintf("%v", [[[same(7), same(to_number(input.mode))][1]]])';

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

test("exits 3 for the document on which they disagree, names the rule, and shows no value", async () => {
  const files = {
    "policy/main.rego": `package main\n\ndeny contains "padded" if ${DIFFERS} == "[7]"\n${SAME}`,
    "padded.json": '{"mode": "007"}',
    "plain.json": '{"mode": "8"}',
  };
  expect((await run(files, "padded.json", "plain.json")).status).toBe(0);
  const { status, stdout, stderr } = await run(files, "--cross-check", "--no-fail", "padded.json", "plain.json");
  expect(status).toBe(3);
  expect((stdout + stderr).match(/^.*cross-check failed.*$/gm)).toEqual([
    expect.stringMatching(
      /padded\.json.*main\.rego:3: .* data\.main\.deny: the compiled policy gives 0 results, and OPA's interpreter 1 result$/,
    ),
  ]);
});

test("an error that only the interpreter meets is a disagreement", async () => {
  const policy = await loadPolicy({
    modules: {
      "p.rego": `package main\n${SAME}\nf(_) := "[007]"\nf(_) := ${DIFFERS}\ndeny contains "x" if f(0) == ""`,
    },
    crossCheck: true,
  });
  const { errors } = await policy.checkValue({ mode: "007" });
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/cross-check failed.*eval_conflict_error/),
  ]);
});

test("covers Gatekeeper templates, with their inventory", async () => {
  const rego = `package k
${SAME}
violation[{"msg": msg}] {
  data.inventory.namespace.ns.v1.Pod[_]
  msg := ${DIFFERS.replace("input.mode", "input.review.object.mode")}
}`;
  const statusFor = async (mode: string) => {
    const policy = stream(template("K", { rego }), constraint("K"));
    const files = { "policy/k.yaml": policy, "pod.yaml": stream(object("Pod", "ns/a", {}, { mode })) };
    return (await run(files, "--cross-check", "pod.yaml")).status;
  };
  expect([await statusFor("7"), await statusFor("007")]).toEqual([1, 3]);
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
