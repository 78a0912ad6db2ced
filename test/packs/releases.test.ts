import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadPolicy } from "policycheck";
import { expect, test } from "vitest";
import { folder, policycheck, root } from "../support/command.js";

const surface = join(root, "test", "released", "fixtures", "0.1.0-surface.json");
const RELEASED: string[] = JSON.parse(readFileSync(surface, "utf8")).ruleIds.toSorted();

async function idsOf(...policy: string[]): Promise<string[]> {
  const { rules } = await loadPolicy({ policy });
  return rules.map(({ id }) => id).sort();
}

test("a release selects exactly the rules that it had", async () => {
  expect(await idsOf("builtin@0.1")).toEqual(RELEASED);
  expect(await idsOf("builtin:terraform@0.1")).toEqual(RELEASED.filter((id) => id.startsWith("terraform.")));
});

test("this release can be named, and every rule is from it or an earlier one", async () => {
  const release = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version.replace(/\.\d+$/, "");
  const { rules } = await loadPolicy({ policy: ["builtin"] });
  expect(await idsOf(`builtin@${release}`)).toEqual(rules.map(({ id }) => id).sort());
  for (const since of new Set(rules.map((rule) => rule.since))) expect(await idsOf(`builtin@${since}`)).not.toEqual([]);
});

test("a pack that is named twice has the rules of the later release, once", async () => {
  expect(await idsOf("builtin:azure@0.1", "builtin:azure")).toEqual(await idsOf("builtin:azure"));
});

test.each(["builtin@0.9", "builtin:azure@", "builtin@0.1.0"])("%s is refused", async (policy) => {
  const run = await policycheck(["test", "-p", policy, "."], { cwd: folder({ Dockerfile: "FROM scratch\n" }) });
  expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining("use 0.1 or 0.2") });
});

test("a pinned run neither reports a later rule nor warns on its behalf", async () => {
  const change = (name: string, after: object, unknown: object) => ({
    address: `google_storage_bucket_iam_member.${name}`,
    type: "google_storage_bucket_iam_member",
    change: { actions: ["create"], after, after_unknown: unknown },
  });
  const volume = { address: "aws_ebs_volume.a", type: "aws_ebs_volume" };
  const changes = [
    change("open", { member: "allUsers" }, {}),
    change("pending", {}, { member: true }),
    { ...volume, change: { actions: ["create"], after: { encrypted: true } } },
  ];
  const cwd = folder({ "plan.json": JSON.stringify({ format_version: "1.2", resource_changes: changes }) });
  const run = (policy: string) => policycheck(["test", "-p", policy, "--fail-on-warn", "plan.json"], { cwd });
  expect(await run("builtin")).toMatchObject({ status: 2, stdout: expect.stringContaining("1 warning, 1 failure") });
  expect(await run("builtin@0.1")).toMatchObject({ status: 0 });
});

test("a pack that a release did not have is refused", async () => {
  await expect(idsOf("builtin:compose@0.1")).rejects.toThrow("the pack came in a later release");
});

test("a pinned run keeps the warnings that a later release made optional or gave a rule of their own", async () => {
  const cwd = folder({ "main.tf": 'resource "aws_s3_bucket" "a" {}\nresource "aws_ebs_volume" "a" {}\n' });
  const warnings = async (policy: string): Promise<string[]> =>
    JSON.parse((await policycheck(["test", "-p", policy, "-o", "json", "."], { cwd })).stdout)
      .flatMap(({ warnings = [] }) => warnings)
      .map(({ rule }) => rule.id)
      .sort();
  expect(await warnings("builtin@0.1")).toEqual(["terraform.s3-encryption", "terraform.unknown-value"]);
  expect(await warnings("builtin")).toEqual(["terraform.s3-missing-access-block", "terraform.volume-encryption-unset"]);
});
