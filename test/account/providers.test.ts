import { check, exitCode } from "policycheck";
import { expect, test } from "vitest";
import { folder } from "../support/command.js";

const SOURCE = {
  "main.tf": 'resource "random_id" "a" {\n  byte_length = 4\n}\n',
  "chart.tf": '\nresource "helm_release" "web" {\n  count = 2\n  chart = "web"\n}\n',
};

const change = (provider: string, type: string, after: object | null) => ({
  address: `${type}.a`,
  mode: "managed",
  type,
  provider_name: `registry.terraform.io/${provider}`,
  change: { actions: [after ? "create" : "delete"], after },
});

test("a resource of a provider that the pack does not know is listed where it is written", async () => {
  const report = await check({ cwd: folder(SOURCE), policy: ["builtin"] });
  expect(report.unchecked).toMatchObject([
    { code: "other-provider", file: "chart.tf", line: 2, resource: "helm_release.web[0]" },
  ]);
  expect(report.account).toMatchObject({ checked: ["main.tf"], unchecked: ["chart.tf"] });
  expect([exitCode(report), exitCode(report, { failOnUnchecked: true })]).toEqual([0, 3]);
});

test.each([0, 4000])("so is one in a plan with %i others, unless it is being deleted", async (count) => {
  const queue = change("hashicorp/aws", "aws_sqs_queue", { name: "q".repeat(600), sqs_managed_sse_enabled: true });
  const resource_changes = [
    ...Array.from({ length: count }, () => queue),
    change("hashicorp/google-beta", "google_project_service", {}),
    change("digitalocean/digitalocean", "digitalocean_droplet", null),
    change("digitalocean/digitalocean", "digitalocean_firewall", {}),
  ];
  const cwd = folder({ "plan.json": JSON.stringify({ format_version: "1.2", resource_changes }) });
  const report = await check({ cwd, policy: ["builtin"] });
  expect(report.unchecked).toMatchObject([{ code: "other-provider", resource: "digitalocean_firewall.a" }]);
});

test("it is not listed when the user's own rules see it too", async () => {
  const rule = 'package main\n\ndeny contains "no" if input.resource_changes[_].type == "helm_repository"\n';
  const cwd = folder({ ...SOURCE, "policy/main.rego": rule });
  const report = await check({ cwd, policy: ["builtin", "policy"], render: ["terraform"] });
  expect(report.account).toMatchObject({ checked: ["chart.tf", "main.tf"], unchecked: [] });
});
