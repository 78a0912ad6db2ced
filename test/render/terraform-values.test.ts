import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, policycheck, root } from "../support/command.js";

const samples = join(root, "test", "render", "terraform");

async function evaluate(cwd: string, ...args: string[]) {
  const run = await policycheck(["parse", "--render", "terraform", ".", ...args], { cwd });
  expect(run.status, run.stderr).toBe(0);
  const plan = JSON.parse(run.stdout);
  const changes = Object.fromEntries(plan.resource_changes.map(({ address, change }) => [address, change]));
  return { ...run, plan, changes };
}

describe("against what Terraform 1.11 plans for the samples", () => {
  test("variables, locals, instances, modules, overrides, JSON and functions", async () => {
    const { plan, changes, stdout } = await evaluate(join(samples, "language"));
    const expected = JSON.parse(readFileSync(join(samples, "language.json"), "utf8"));
    const valuesOf = (all, key) => Object.fromEntries(Object.entries(all).map(([name, each]) => [name, key(each)]));
    expect(valuesOf(changes, ({ after }) => after.input)).toEqual(expected.inputs);
    expect(valuesOf(plan.output_changes, ({ after }) => after)).toEqual(expected.outputs);
    expect(stdout).toContain("9007199254740993");
    expect(changes["terraform_data.overridden"].after.triggers_replace).toBe("kept");
    expect(changes["terraform_data.references"].after_unknown.input).toMatchObject({
      computed: true,
      tried: true,
      looked: true,
      now: true,
    });
    expect(plan.planned_values.root_module.child_modules[2]).toMatchObject({
      address: 'module.each["x"]',
      resources: [{ values: { input: ["x", "modules/echo"] } }],
    });
  });

  test("dynamic blocks, types, default tags and policy documents", async () => {
    const { plan, changes } = await evaluate(join(samples, "aws"));
    expect(changes["aws_security_group.web"].after).toEqual({
      ingress: [{ description: "ssh", from_port: 22, to_port: 22, protocol: "tcp", cidr_blocks: ["0.0.0.0/0"] }],
      tags: { Tier: "web" },
      tags_all: { Owner: "platform", Tier: "web" },
    });
    expect(changes["aws_db_instance.orders"].after).toEqual({
      instance_class: "db.t3.micro",
      engine_version: "16",
      publicly_accessible: true,
      tags: null,
    });
    expect(changes["aws_s3_bucket_versioning.json"].after.versioning_configuration).toEqual([{ status: "Suspended" }]);
    expect(changes["module.inherits.aws_sqs_queue.jobs"].after).toMatchObject({
      tags_all: { Name: "jobs", Owner: "platform", Tier: "1" },
      policy: '{"Statement":[{"Action":"sqs:SendMessage","Effect":"Allow","Principal":"*"}],"Version":"2012-10-17"}',
    });
    expect(changes["module.passed.aws_sqs_queue.jobs"].after.tags_all).toEqual({ Name: "jobs" });
    expect(changes["aws_iam_policy.deferred"].after_unknown.policy).toBe(true);
    expect(changes["data.aws_iam_policy_document.deferred"]).toMatchObject({
      actions: ["read"],
      after: { statement: [{ actions: ["s3:GetObject"], resources: ["arn:aws:s3:::logs/*"] }] },
    });
    expect(JSON.parse(changes["aws_iam_policy.admin"].after.policy).Statement).toEqual([
      { Sid: "Replaced", Effect: "Allow", Action: "*", Resource: "*" },
      {
        Effect: "Deny",
        NotAction: ["s3:List*", "s3:Get*"],
        Resource: `arn:aws:s3:::logs/\${aws:username}`,
        Condition: { StringEquals: { "aws:RequestedRegion": ["eu-west-1", "us-east-1"] } },
      },
    ]);
    const versioning = plan.configuration.root_module.resources.find(
      ({ address }) => address === "aws_s3_bucket_versioning.logs",
    );
    expect(versioning.expressions.bucket).toEqual({ references: ["aws_s3_bucket.logs.id", "aws_s3_bucket.logs"] });
  });
});

test("what cannot be known is unknown, and try does not hide that", async () => {
  const outside = folder({ "secret.txt": "outside", "repository/main.tf": "" });
  const { changes, stdout } = await evaluate(
    folder({
      "typed/main.tf": `variable "of" { type = object({ name = string, id = optional(string, "guess") }) }
output "parts" { value = [var.of.name, var.of.id] }`,
      "main.tf": `variable "required" {}
data "x_zone" "a" { name = "asked" }
resource "x_thing" "a" { name = "a" }
module "remote" { source = "example/thing/x" }
module "typed" {
  source = "./typed"
  of     = x_thing.a
}
resource "x_thing" "b" {
  variable  = var.required
  data      = try(data.x_zone.a.name, "guess")
  module    = try(module.remote.id, "guess")
  function  = try(provider::x::parse("a"), "guess")
  workspace = terraform.workspace
  outside   = try(file(${JSON.stringify(join(outside, "secret.txt"))}), "guess")
  keys      = keys(resource.x_thing.a)
  typed     = module.typed.parts
  dynamic "unsure" {
    for_each = var.required
    content { port = 1 }
  }
  partly { port = 22 }
  dynamic "partly" {
    for_each = var.required
    content { port = 1 }
  }
}`,
    }),
  );
  expect(changes["x_thing.b"].after).toEqual({});
  const { after, after_unknown } = changes["x_thing.b"].partial;
  expect(after).toEqual({ typed: ["a", null], partly: [{ port: 22 }, {}] });
  expect(after_unknown).toEqual({
    ...{ variable: true, data: true, module: true, function: true, workspace: true, outside: true, keys: true },
    ...{ typed: [false, true], unsure: true, partly: [{}, { port: true }] },
  });
  expect(stdout).not.toContain('"value": "outside"');
});

test("a list or a map with an unknown member is unknown as a whole, and a block with one is not", async () => {
  const { changes, stdout } = await evaluate(
    folder({
      "main.tf": `variable "token" {
  sensitive = true
  default   = "correct-horse"
}
resource "terraform_data" "a" { input = ["a", timestamp()] }
resource "aws_lambda_function" "a" {
  layers = ["a", terraform_data.a.id]
  environment { variables = { TOKEN = var.token, MODE = "fast", ID = terraform_data.a.id } }
  file_system_config {
    arn              = terraform_data.a.id
    local_mount_path = "/mnt/a"
  }
}
output "first" { value = aws_lambda_function.a.layers[0] }`,
    }),
  );
  const { after, after_unknown, partial } = changes["aws_lambda_function.a"];
  expect(after).toEqual({ environment: [{}], file_system_config: [{ local_mount_path: "/mnt/a" }], tags: null });
  expect(after_unknown).toMatchObject({ layers: true, environment: [{ variables: true }] });
  expect(partial.after).toMatchObject({ layers: ["a", null], environment: [{ variables: { MODE: "fast" } }] });
  expect(partial.after_unknown).toMatchObject({ layers: [false, true], environment: [{ variables: { ID: true } }] });
  expect(changes["terraform_data.a"].after).toEqual({ input: ["a", null] });
  expect(JSON.parse(stdout).output_changes.first.after_unknown).toBe(true);
  expect(stdout).not.toContain("correct-horse");
});

test("AWS values have the provider's types and spelling, and are unknown where it may change them", async () => {
  const { changes } = await evaluate(
    folder({
      "main.tf": `resource "aws_alb_target_group" "a" {
  deregistration_delay = 10
  slow_start           = "30"
  name_prefix          = ""
  tags                 = { Tier = 1, Unset = null }
  health_check { protocol = "http" }
}
resource "aws_lb" "a" {
  load_balancer_type               = "network"
  idle_timeout                     = 30
  enable_cross_zone_load_balancing = "true"
}
resource "aws_route53_record" "a" {
  name    = "WWW.example.com."
  records = ["b", "a", "b"]
}
resource "aws_glue_crawler" "spaced" { configuration = "{ \\"Version\\": 1 }" }
resource "aws_glue_crawler" "compact" { configuration = jsonencode({ Version = 1 }) }
resource "aws_sqs_queue" "a" { redrive_policy = "{ \\"maxReceiveCount\\": 1 }" }`,
    }),
  );
  const tags = { Tier: "1" };
  expect(Object.values(changes).map(({ after }) => after)).toEqual([
    { deregistration_delay: "10", slow_start: 30, health_check: [{ protocol: "HTTP" }], tags, tags_all: tags },
    { load_balancer_type: "network", enable_cross_zone_load_balancing: true, tags: null },
    { name: "www.example.com", records: ["a", "b"] },
    { tags: null },
    { configuration: '{"Version":1}', tags: null },
    { redrive_policy: '{"maxReceiveCount":1}', tags: null },
  ]);
  expect(changes["aws_lb.a"]).toMatchObject({
    after_unknown: { idle_timeout: true },
    partial: { after: { idle_timeout: 30 } },
  });
});

test("Azure and Google values take their types from their names, where those tell", async () => {
  const { changes } = await evaluate(
    folder({
      "main.tf": `resource "azurerm_subnet" "a" {
  priority                   = "100"
  destination_port_range     = 22
  logging_enabled            = "false"
  auto_upgrade_minor_version = true
  vlan_id                    = 7
}`,
    }),
  );
  expect(changes["azurerm_subnet.a"].after).toEqual({
    ...{ priority: 100, destination_port_range: "22", logging_enabled: false },
    ...{ auto_upgrade_minor_version: true, vlan_id: 7 },
  });
});

test("a repeat is dropped from a set, kept in a list, and otherwise unknown, as is a block that may be dropped", async () => {
  const { changes } = await evaluate(
    folder({
      "main.tf": `resource "aws_lambda_function" "a" {
  ingress { cidr_blocks = ["10.0.0.0/8", "10.0.0.0/8"] }
  ingress { cidr_blocks = ["10.0.0.0/8", "10.0.0.0/8"] }
  rare { name = "a" }
  rare { name = "a" }
  rarities = ["a", "a"]
  environment { variables = {} }
  image_config {}
}`,
    }),
  );
  const { after, after_unknown } = changes["aws_lambda_function.a"];
  expect(after).toMatchObject({ ingress: [{ cidr_blocks: ["10.0.0.0/8", "10.0.0.0/8"] }], image_config: [{}] });
  expect(after_unknown).toMatchObject({ rare: true, rarities: true, environment: true });
});

test("--var-file wins over the automatic files, and a .tofu file over its .tf twin", async () => {
  const cwd = folder({
    "main.tf": "this is not read",
    "main.tofu": 'variable "a" {}\nvariable "b" {}\nresource "x_thing" "a" { both = [var.a, var.b] }',
    "z.auto.tfvars": 'a = "auto"\nb = "auto"',
    "env/one.tfvars": 'a = "one"',
    "env/two.tfvars": 'a = "two"',
  });
  const { changes } = await evaluate(cwd, "--var-file", "env/two.tfvars", "--var-file", "env/one.tfvars");
  expect(changes["x_thing.a"].after.both).toEqual(["one", "auto"]);
});

test("a long chain of references does not overflow the stack", async () => {
  const locals = Array.from({ length: 1500 }, (_, i) => `  n${i} = local.n${i + 1} + 1`).join("\n");
  const text = `resource "x_thing" "a" { sum = local.n0 }\nlocals {\n${locals}\n  n1500 = 0\n}`;
  expect((await evaluate(folder({ "main.tf": text }))).changes["x_thing.a"].after.sum).toBe(1500);
});

test("parse masks sensitive values, and names a folder with nothing to render", async () => {
  const cwd = folder({
    "main.tf": `variable "token" {
  sensitive = true
  default   = "correct-horse"
}
resource "x_thing" "a" { header = "Bearer \${var.token}" }`,
    "empty/a.yaml": "a: 1",
  });
  const { stdout, changes } = await evaluate(cwd);
  expect(stdout).not.toContain("correct-horse");
  expect(changes["x_thing.a"].after_sensitive).toEqual({ header: true });
  expect(await policycheck(["parse", "--render", "terraform", "empty"], { cwd })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("empty: there is nothing here that --render terraform renders"),
  });
});

test("data sources that only arrange their arguments are known", async () => {
  const { plan } = await evaluate(
    folder({
      "policy.tpl": `\${name}:\${upper(on)}`,
      "main.tf": `variable "later" {}
data "template_file" "known" {
  template = file("policy.tpl")
  vars     = { name = "logs", on = true }
}
data "template_file" "later" {
  template = file("policy.tpl")
  vars     = { name = var.later, on = true }
}
data "google_iam_policy" "known" {
  binding {
    role    = "roles/viewer"
    members = ["user:b"]
    condition {
      title      = "t"
      expression = "e"
    }
  }
  dynamic "binding" {
    for_each = ["user:c", "allUsers"]
    content {
      role    = "roles/viewer"
      members = [binding.value]
    }
  }
  audit_config {
    service = "allServices"
    audit_log_configs { log_type = "DATA_READ" }
  }
}
data "google_iam_policy" "later" {
  binding {
    role    = "roles/viewer"
    members = [var.later]
  }
}
output "text" { value = [data.template_file.known.rendered, data.template_file.later.rendered] }
output "policy" { value = [data.google_iam_policy.known.policy_data, data.google_iam_policy.later.policy_data] }`,
    }),
  );
  const policy = {
    auditConfigs: [{ auditLogConfigs: [{ logType: "DATA_READ" }], service: "allServices" }],
    bindings: [
      { members: ["allUsers", "user:c"], role: "roles/viewer" },
      { condition: { expression: "e", title: "t" }, members: ["user:b"], role: "roles/viewer" },
    ],
  };
  expect(plan.output_changes).toMatchObject({
    text: { after: ["logs:TRUE", null], after_unknown: [false, true] },
    policy: { after: [JSON.stringify(policy), null], after_unknown: [false, true] },
  });
});
