import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, policycheck, root } from "../support/command.js";

const RESOURCES = join(root, "fixtures/azure/resources.json");
const CHECKS = join(root, "fixtures/checks/checks.yaml");
const AKS = "fixtures/checks/aks";

test("the HTML report has a card for each check, with the resources at fault", async () => {
  const cwd = folder();
  const { status, stderr } = await policycheck(["test", RESOURCES, "-p", CHECKS, "-o", "html:report.html"], { cwd });
  const cards = readFileSync(join(cwd, "report.html"), "utf8").match(/<article class="card.*?<\/article>/gs) ?? [];
  const shown = cards.map((card) => [
    /<h3>(.*?)</.exec(card)?.[1],
    /class="badge \w+">(\w+)/.exec(card)?.[1],
    ...[...card.matchAll(/<li>.*?([\w-]+)<\/code>/g)].map(([, name]) => name),
  ]);
  expect([status, stderr]).toEqual([1, ""]);
  expect(shown).toEqual([
    ["Remote login is closed to the internet", "Fail", "nsg-shop"],
    ["Storage requires HTTPS", "Fail", "stshoplogs"],
    ["Resources have an owner", "Fail", "stshoplogs"],
    ["Resources are in Europe", "Pass"],
    ["The shop has a protected vault", "Pass"],
  ]);
});

test("report: html reminds of -o", async () => {
  const { stderr } = await policycheck(["test", RESOURCES, "-p", CHECKS]);
  expect(stderr).toContain("to get the html report, add -o html:report.html");
});

test("checks run beside package main, with --combine, and from a bundle", async () => {
  const cwd = folder({
    "policy/checks.yaml": readFileSync(CHECKS),
    "policy/main.rego": 'package main\n\ndeny contains "from Rego" if input\n',
  });
  const run = (...args: string[]) => policycheck(["test", RESOURCES, "-o", "json", ...args], { cwd });
  const direct = await run();
  expect(direct.stdout).toMatch(/from Rego.*Storage requires HTTPS/s);
  expect((await run("--combine")).stdout).toMatch(/from Rego.*Storage requires HTTPS/s);
  await policycheck(["build", "-o", "bundle.tar.gz"], { cwd });
  expect(await run("-p", "bundle.tar.gz")).toEqual(direct);
});

test.each([
  ["public", "public", 0],
  ["internal", "internal", 0],
  ["public", "internal", 1],
  ["internal", "public", 1],
])("the %s deployment under the %s profile exits %i", async (deployment, profile, status) => {
  const policies = ["-p", `${AKS}/module.yaml`, "-p", `${AKS}/${profile}.yaml`];
  expect(await policycheck(["test", `${AKS}/deployed/${deployment}.json`, ...policies])).toMatchObject({ status });
});

test("a resource in any one file meets an expectation", async () => {
  const { data } = JSON.parse(readFileSync(join(root, AKS, "deployed/public.json"), "utf8"));
  const inputs = folder(Object.fromEntries(data.map((row: object, i: number) => [`${i}.json`, JSON.stringify(row)])));
  const run = (path: string) => policycheck(["test", path, "-p", `${AKS}/module.yaml`, "-p", `${AKS}/public.yaml`]);
  expect(await run(inputs)).toMatchObject({ status: 0 });
  expect((await run(join(inputs, "0.json"))).stdout).toContain("found 0 (Ingress has a public address)");
});

const NO_LATEST =
  "checks:\n- {name: pinned, scope: {resourceType: Pod}, condition: [{field: image, operator: exists}]}\n";

test("a file that holds no resources is not passed, but an empty plan is", async () => {
  const cwd = folder({
    "checks.yaml": NO_LATEST,
    "main.tf": 'resource "aws_s3_bucket" "a" {}\n',
    "plan.json": '{"format_version": "1.2", "planned_values": {}, "resource_changes": []}',
  });
  const run = (...paths: string[]) => policycheck(["test", ...paths, "-p", "checks.yaml"], { cwd });
  expect(await run("main.tf")).toMatchObject({ status: 3, stderr: expect.stringContaining("nothing was checked") });
  expect(await run("main.tf", "plan.json")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("not checked, since no rule is for Terraform source: main.tf;"),
  });
});

test("a check whose scope matched nothing has not passed, in one run or in merged shards", async () => {
  const typo = "- {name: typo, scope: {resourceType: Pdo}, condition: [{field: image, operator: exists}]}\n";
  const manifest = (kind: string) => `apiVersion: v1\nkind: ${kind}\nmetadata: {name: a}\n`;
  const maps = Object.fromEntries([..."abcdef"].map((name) => [`in/${name}.yaml`, manifest("ConfigMap")]));
  const cwd = folder({ "checks.yaml": NO_LATEST + typo, "in/pod.yaml": manifest("Pod"), ...maps });
  const run = (...args: string[]) => policycheck(["test", "-p", "checks.yaml", ...args], { cwd });
  const { status, stdout } = await run("in", "-o", "html");
  expect(status).toBe(0);
  expect([...stdout.matchAll(/class="badge \w+">([^<]+).*?<h3>(\w+)/gs)].map((card) => card.slice(1))).toEqual([
    ["Matched nothing", "typo"],
    ["Pass", "pinned"],
  ]);
  expect(stdout).toContain("<li>1 of 1 rule passed</li><li>1 rule matched nothing</li>");
  for (const index of [1, 2]) await run("in", "--shard", `${index}/2`, "-o", `json:${index}.json`);
  expect((await policycheck(["reformat", "1.json", "2.json", "-o", "html"], { cwd })).stdout).toBe(stdout);
  expect((await run("in/a.yaml", "-o", "pretty")).stdout).toContain("nothing was checked");
});

test("a count that the first documents fall short of is taken over all of them", async () => {
  const vault = (name: string) => JSON.stringify({ type: "microsoft.keyvault/vaults", name });
  const rows = `[${["one", "one", "one", "two", "three"].map(vault)}]`;
  const counted = async (expectation: string) => {
    const cwd = folder({ "rows.json": rows, "checks.yaml": `checks: [{name: Vaults, expect: ${expectation}}]` });
    const { stdout } = await policycheck(["test", "rows.json", "-p", "checks.yaml", "-o", "stdout"], { cwd });
    return /expected at .*, found \d/.exec(stdout)?.[0];
  };
  expect(await counted("{minCount: 3}")).toBeUndefined();
  expect(await counted("{minCount: 4}")).toBe("expected at least 4 resources, found 3");
  expect(await counted("{maxCount: 2}")).toBe("expected at most 2 resources, found 3");
});
