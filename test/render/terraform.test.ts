import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { check, exitCode, loadPolicy } from "policycheck";
import { describe, expect, test } from "vitest";
import { POLICY } from "../support/adoption.js";
import { folder, policycheck } from "../support/command.js";
import { checkFolder, found, unchecked } from "./support.js";

const RULE = "terraform.s3-public";
const acl = (value = '"public-read"', more = "", name = "site"): string =>
  `resource "aws_s3_bucket_acl" "${name}" {\n  acl = ${value}\n${more}}\n`;
const call = (source: string, more = ""): string => `module "site" {\n  source = "${source}"\n${more}}\n`;
const SHARED = {
  "modules/site/main.tf": `${acl("var.acl")}variable "acl" { default = "public-read-write" }\n`,
  "dev/main.tf": call("../modules/site", '  acl = "public-read"\n'),
  "prod/main.tf": call("../modules/site", '  acl = "private"\n'),
  "test/main.tf": call("../modules/site", '  acl = "public-read"\n'),
};
const IN_SHARED = "failure modules/site/main.tf:2 module.site.aws_s3_bucket_acl.site (in dev, test)";

describe("what is rendered", () => {
  test("a called module is checked through its callers, and not with its own defaults", async () => {
    const report = await checkFolder(SHARED);
    expect(found(report, RULE)).toEqual([IN_SHARED]);
    expect(report.account?.checked).toEqual(Object.keys(SHARED).sort());
  });

  test("a file whose resources have no instances is unchecked, unless another root module gives them one", async () => {
    const files = {
      "modules/site/main.tf": acl('"private"'),
      "dev/main.tf": `${call("../modules/site", "  count = 0\n")}${acl('"private"')}`,
      "dev/extra.tf": acl('"public-read"', "  for_each = {}\n", "extra"),
    };
    const off = await checkFolder(files);
    expect(unchecked(off)).toEqual(["turned-off dev/extra.tf", "turned-off modules/site/main.tf"]);
    expect([exitCode(off), off.account?.checked]).toEqual([0, ["dev/main.tf"]]);

    const on = await checkFolder({ ...files, "prod/main.tf": call("../modules/site", '  for_each = { "a.b" = 1 }\n') });
    expect(unchecked(on)).toEqual(["turned-off dev/extra.tf"]);
  });

  test("a block that a default of the root module turns off is listed, until the variable is given", async () => {
    const files = {
      "modules/site/main.tf": `${acl('"private"')}${acl(undefined, "  count = var.on ? 1 : 0\n", "open")}variable "on" {}`,
      "main.tf": `${call("./modules/site", "  on = local.on\n")}${acl(undefined, "  count = 0\n")}${acl('"private"', "", "b")}`,
      "variables.tf": 'variable "open" { default = false }\nlocals { on = var.open }',
    };
    expect((await checkFolder(files)).unchecked).toMatchObject([
      { code: "off-by-default", file: "modules/site/main.tf", line: 4, resource: "aws_s3_bucket_acl.open" },
    ]);
    expect(unchecked(await checkFolder({ ...files, "terraform.tfvars": "open = false" }))).toEqual([]);
  });

  test("an ignored file gets no findings, and what it declares still counts for the others", async () => {
    const files = {
      "main.tf": 'resource "aws_s3_bucket" "a" { bucket = "a" }',
      "legacy.tf": `${acl(undefined, "  a = local.missing\n")}resource "aws_s3_bucket_versioning" "a" { bucket = "a" }`,
      "policycheck.yaml": "version: 1\nignore: [legacy.tf]\n",
    };
    const report = await checkFolder(files, { policy: ["builtin"] });
    const warnings = found(report, "terraform.s3-missing-access-block");
    expect([exitCode(report), unchecked(report), warnings.length]).toEqual([0, [], 1]);
  });

  test("a mistake in the settings is reported although the first resource's file is ignored", async () => {
    const files = { "a.tf": acl(), "b.tf": acl('"private"', "", "b"), "data/a.yaml": "policycheck: {setings: {}}" };
    const report = await checkFolder(files, { policy: ["builtin"], data: ["data"], ignore: "a\\.tf" });
    expect([found(report, "terraform.settings").length, found(report, RULE)]).toEqual([1, []]);
  });

  test("a named file leads to the root modules that use it, and to no others", async () => {
    expect(found(await checkFolder(SHARED, { paths: ["modules/site/main.tf"] }), RULE)).toEqual([IN_SHARED]);
    expect(exitCode(await checkFolder(SHARED, { paths: ["prod/main.tf"] }))).toBe(0);
  });

  test("a module with its own variable file is a root module although a test calls it", async () => {
    const files = { "main.tf": SHARED["modules/site/main.tf"], "terraform.tfvars": 'acl = "public-read"' };
    const report = await checkFolder({ ...files, "test/main.tf": call("..", '  acl = "private"\n') });
    expect(found(report, RULE)).toEqual(["failure main.tf:2 aws_s3_bucket_acl.site"]);
  });

  test("a user's Rego sees the files unless it is asked, and one rule then serves source and plan", async () => {
    const files = { "main.tf": acl(), "policy/main.rego": POLICY };
    const failure = ["failure main.tf:2 aws_s3_bucket_acl.site is public"];
    expect(found(await checkFolder(files), "public")).toEqual([]);
    const onlyPlans = {
      ...files,
      "policy/main.rego": "package main\n\ndeny contains r.address if some r in input.resource_changes",
    };
    expect((await checkFolder(onlyPlans)).notices).toContainEqual(expect.stringContaining("add --render terraform"));
    expect(found(await checkFolder(files, { render: ["terraform"] }), "public")).toEqual(failure);
    const configured = { ...files, "policycheck.yaml": "version: 1\nrender: terraform\n" };
    expect(found(await checkFolder(configured), "public")).toEqual(failure);
  });

  test("YAML checks and loaded policies see it by default", async () => {
    const checks = `checks:
  - id: private
    name: Private
    scope: { resourceType: aws_s3_bucket_acl }
    condition: [{ field: acl, operator: notEquals, value: private }]
`;
    const cwd = folder({ "infra/main.tf": acl(), "checks.yaml": checks });
    const report = await (await loadPolicy({ cwd, policy: ["checks.yaml"] })).checkFiles(["infra"]);
    expect(found(report, "private")).toEqual([expect.stringMatching(/^failure infra\/main.tf:2 /)]);
  });

  test("a folder outside the working one is read, with the modules in it", async () => {
    const elsewhere = folder(SHARED);
    const report = await checkFolder({}, { paths: [elsewhere] });
    expect([unchecked(report), found(report, RULE).length]).toEqual([[], 1]);
  });

  test("with --render none, the source is listed as unchecked", async () => {
    expect(unchecked(await checkFolder({ "main.tf": acl() }, { render: ["none"] }))).toEqual(["no-rule main.tf"]);
  });

  test("a variable file that was not used, and one that nothing could use, are named", async () => {
    const files = {
      "main.tf": `${acl("var.acl")}variable "acl" { default = "private" }`,
      "prod.tfvars": 'acl = "public-read"',
    };
    expect(unchecked(await checkFolder(files))).toEqual(["unused-variables prod.tfvars"]);
    const given = await checkFolder(files, { varFiles: ["prod.tfvars"] });
    expect([unchecked(given), exitCode(given)]).toEqual([[], 1]);
    const { notices } = await checkFolder(files, { varFiles: ["prod.tfvars"], render: ["none"] });
    expect(notices).toContain("--var-file has no effect: nothing was rendered with it");
    await expect(checkFolder(files, { varFiles: ["prd.tfvars"] })).rejects.toThrow("prd.tfvars: there is no such file");
  });
});

describe("what cannot be known", () => {
  const ingress = (port: number): string =>
    `ingress {\n  from_port = ${port}\n  to_port = ${port}\n  protocol = "tcp"\n  cidr_blocks = [var.office, "0.0.0.0/0"]\n}\n`;
  const group = (comment: string): string =>
    `variable "office" {}\nresource "aws_security_group" "a" {\n${comment}\n${ingress(22)}${ingress(3389)}}`;

  test.each([false, true])("the known members of a list are checked and waived (combine: %s)", async (combine) => {
    const levels = async (comment: string): Promise<string[]> =>
      found(await checkFolder({ "main.tf": group(comment) }, { combine }), "terraform.open-ports").sort();
    expect(await levels("")).toEqual([10, 4].map((line) => `failure main.tf:${line} aws_security_group.a`));
    expect(await levels("# policycheck:ignore terraform.open-ports A bastion")).toEqual([
      "exception main.tf:4 aws_security_group.a",
      "failure main.tf:10 aws_security_group.a",
    ]);
  });

  test.each([
    ["terraform.tfvars", "\0GITCRYPT\0\x01\x02"],
    ["z.auto.tfvars", '{"data": "ENC[AES256_GCM,data:AA==]", "sops": {"mac": "ENC[AES256_GCM,data:AA==]"}}'],
    ["z.auto.tfvars.json", '{"b": "ENC[AES256_GCM,data:AA==]", "sops": {"mac": "ENC[AES256_GCM,data:AA==]"}}'],
    ["z.auto.tfvars", "$ANSIBLE_VAULT;1.1;AES256\n3030"],
  ])("an encrypted %s is listed, and only what another file sets is known", async (name, text) => {
    const variables = 'variable "a" {}\nvariable "b" { default = "private" }';
    const report = await checkFolder({
      "main.tf": acl("var.a") + acl("var.b", "", "b") + variables,
      "a.auto.tfvars": 'a = "public-read"',
      [name]: text,
    });
    expect([report.errors, unchecked(report)]).toEqual([[], [`encrypted-variables ${name}`]]);
    expect(found(report, RULE)).toEqual(["failure main.tf:2 aws_s3_bucket_acl.site"]);
    expect(found(report, "terraform.unknown-value")).toEqual([expect.stringContaining("aws_s3_bucket_acl.b: acl")]);
  });

  test("an encrypted file of the module itself is an error that says so", async () => {
    const { errors } = await checkFolder({ "main.tf": acl(), "secrets.tf": "\0GITCRYPT\0\x01\x02" });
    expect(errors).toMatchObject([{ file: "secrets.tf", message: expect.stringContaining("is encrypted") }]);
  });

  test("variables that are kept apart from their module are listed, and so are Terragrunt's", async () => {
    const files = {
      "infra/main.tf": `${acl("var.acl")}variable "acl" { default = "private" }`,
      "infra/env/prod.tfvars": 'acl = "public-read"',
      "shared/terraform.tfvars": 'acl = "private"',
      "live/terragrunt.hcl": 'inputs = { acl = "public-read" }',
    };
    expect(unchecked(await checkFolder(files))).toEqual([
      "unused-variables infra/env/prod.tfvars",
      "no-rule live/terragrunt.hcl",
      "unused-variables shared/terraform.tfvars",
    ]);
    const varFiles = ["shared/terraform.tfvars", "infra/env/prod.tfvars"];
    const given = await checkFolder(files, { varFiles, paths: varFiles });
    expect([unchecked(given), exitCode(given)]).toEqual([[], 1]);
  });

  test("a policy with unknown parts is checked by the rest, however it is put together", async () => {
    const admin = '{ Effect = "Allow", Action = "*", Resource = "*" }';
    const files = {
      "main.tf": `variable "any" {}
resource "aws_sqs_queue" "q" {}
locals { named = { Effect = "Allow", Action = "sqs:*", Resource = ["\${aws_sqs_queue.q.arn}/*", aws_sqs_queue.q.arn] } }
resource "aws_iam_policy" "encoded" { policy = jsonencode({ Statement = concat([local.named], [${admin}]) }) }
resource "aws_iam_policy" "sound" { policy = jsonencode({ Statement = [local.named] }) }
resource "aws_iam_policy" "doubtful" {
  policy = jsonencode({ Statement = [{ Effect = "Allow", Action = "sqs:*", Resource = var.any == "" ? "*" : "a" }] })
}
resource "aws_iam_policy" "written" {
  policy = <<-END
    {"Statement": [{"Effect": "Allow", "Action": "*", "Resource": ["*", "\${aws_sqs_queue.q.arn}"]}]}
  END
}
data "aws_iam_policy_document" "base" {
  count = 1
  statement {
    actions   = ["*"]
    resources = ["*", aws_sqs_queue.q.arn]
  }
}
resource "aws_iam_role" "inline" {
  inline_policy { policy = jsonencode({ Statement = [local.named, ${admin}] }) }
  inline_policy {
    policy = jsonencode({ Statement = { Effect = "Allow", Action = "sqs:*", Resource = [for each in var.any : each.arn] } })
  }
}
data "aws_iam_policy_document" "all" { source_policy_documents = [data.aws_iam_policy_document.base[0].json] }
${call("./site", "  policy = data.aws_iam_policy_document.all.json\n")}`,
      "site/main.tf": 'variable "policy" {}\nresource "aws_iam_policy" "passed" { policy = var.policy }',
    };
    const report = await checkFolder(files);
    expect(found(report, "terraform.iam-admin")).toEqual([
      "failure main.tf:4 aws_iam_policy.encoded",
      "failure main.tf:10 aws_iam_policy.written",
      "failure main.tf:21 aws_iam_role.inline",
      "failure site/main.tf:2 module.site.aws_iam_policy.passed",
    ]);
    expect(found(report, "terraform.unknown-value")).toEqual([expect.stringMatching(/doubtful: .* check it$/)]);
    expect(found(await checkFolder(files, { combine: true }), "terraform.iam-admin")).toHaveLength(4);
  });

  test.each(["count = var.n", "for_each = var.n", "for_each = toset([var.n])"])("%s is checked once", async (line) => {
    const report = await checkFolder({ "main.tf": `${acl(undefined, `  ${line}\n`)}variable "n" {}` });
    expect(found(report, RULE)).toEqual(["failure main.tf:2 aws_s3_bucket_acl.site"]);
  });

  test("an expression that fails in a resource that may not exist is no gap", async () => {
    const text = `${acl('"private"', "  count = var.n\n  bucket = [][0]\n")}variable "n" {}`;
    expect(unchecked(await checkFolder({ "main.tf": text }))).toEqual([]);
  });

  test("unknown values are one warning for each root module", async () => {
    const text = `${acl("var.acl", "  count = 40\n")}variable "acl" {}`;
    expect(found(await checkFolder({ "main.tf": text }), "terraform.unknown-value")).toEqual([
      "warning main.tf:2 aws_s3_bucket_acl.site[0]: acl is unknown until apply, so terraform.s3-public could not check it, and 39 more like it",
    ]);
  });

  test("a resource that may have tags does not pass for lack of a schema", async () => {
    const report = await checkFolder(
      {
        "main.tf": 'resource "aws_vpc" "a" {}\nresource "aws_rare_thing" "b" {}\nresource "aws_route" "c" {}\n',
        "data/settings.yaml": "policycheck: {settings: {terraform: {required_tags: [Owner]}}}",
      },
      { policy: ["builtin"], data: ["data"] },
    );
    expect(found(report, "terraform.required-tags")).toEqual(["failure main.tf:1 aws_vpc.a"]);
    expect(found(report, "terraform.unknown-value")).toEqual([expect.stringMatching(/aws_rare_thing.b: tags .* it$/)]);
  });

  test("a module is checked if it is installed from the same source, and otherwise listed", async () => {
    const installed = (source: string) => ({
      "main.tf": call("example/site/aws"),
      ".terraform/modules/site/main.tf": acl(),
      ".terraform/modules/modules.json": JSON.stringify({
        Modules: [{ Key: "site", Source: `modules.example.com/${source}`, Dir: ".terraform/modules/site" }],
      }),
    });
    const report = await checkFolder(installed("example/site/aws"));
    expect([unchecked(report), found(report, RULE).length]).toEqual([[], 1]);
    for (const files of [installed("example/other/aws"), { "main.tf": call("example/site/aws") }])
      expect(unchecked(await checkFolder(files))).toEqual(["module-not-installed main.tf:1"]);
  });

  test("a faulty expression is listed, and the rest is checked", async () => {
    const text = `${acl(undefined, "  a = local.missing\n  b = local.loop\n")}locals { loop = local.loop }\nresorce "a" "b" {}`;
    const report = await checkFolder({ "main.tf": text });
    expect(unchecked(report)).toEqual([3, 6, 7].map((line) => `not-evaluated main.tf:${line}`));
    expect(exitCode(report)).toBe(1);
  });

  test("a policy that is made from itself is listed, and gets no draft", async () => {
    const text = `resource "aws_iam_policy" "a" { policy = local.a }\nlocals { a = "\${local.a}\${local.a}" }`;
    const report = await checkFolder({ "main.tf": text });
    expect([report.errors, unchecked(report)]).toEqual([[], ["not-evaluated main.tf:2"]]);
    expect(found(report, "terraform.unknown-value")).toHaveLength(1);
  });

  test("a fault in copies of one file is listed for each copy", async () => {
    const text = acl("local.missing");
    const report = await checkFolder({
      "a/main.tf": text,
      "b/main.tf": text,
      "b/c/main.tf": text,
      "b/calls.tf": call("./c"),
    });
    expect(unchecked(report)).toEqual(["a", "b/c", "b"].map((name) => `not-evaluated ${name}/main.tf:2`));
  });

  test("nothing outside the repository is read, even through a link", async () => {
    const parent = folder({
      "outside/main.tf": acl(),
      "repository/main.tf": `${call("../outside")}module "linked" { source = "./link" }`,
    });
    symlinkSync(join(parent, "outside"), join(parent, "repository", "link"), "junction");
    const report = await check({ cwd: join(parent, "repository"), paths: ["main.tf"] });
    expect(unchecked(report)).toEqual(["unreadable-module main.tf:1", "unreadable-module main.tf:4"]);
  });
});

describe("a plan in the run", () => {
  const plan = (...names: string[]): string =>
    JSON.stringify({
      format_version: "1.2",
      resource_changes: names.map((name) => ({
        address: `aws_s3_bucket_acl.${name}`,
        type: "aws_s3_bucket_acl",
        change: { actions: ["create"], after: { acl: "private" } },
      })),
    });

  test("wins over the source beside it, or under --source", async () => {
    const beside = await checkFolder({ "main.tf": acl(), "plan.json": plan("site") });
    expect([exitCode(beside), beside.account?.checked]).toEqual([0, ["main.tf", "plan.json"]]);
    const piped = { paths: ["infra", "-"], stdin: plan("site"), source: "infra" };
    expect(exitCode(await checkFolder({ "infra/main.tf": acl() }, piped))).toBe(0);
  });

  test("does not hide a constant that was changed or added since", async () => {
    const expressions = { acl: { constant_value: "private" }, rule: [{ days: { constant_value: 1 } }] };
    const resources = [{ address: "aws_s3_bucket_acl.site", schema_version: 0, expressions }];
    const older = JSON.stringify({ ...JSON.parse(plan("site")), configuration: { root_module: { resources } } });
    const isOutdated = async (text: string): Promise<boolean> =>
      (await checkFolder({ "main.tf": text, "plan.json": older })).notices.some((each) => /as it stands/.test(each));
    expect(await isOutdated(acl('"private"', "  count = 1\n  rule { days = 1 }\n"))).toBe(false);
    for (const text of [acl(), acl('"private"', "  open = true\n"), acl('"private"', "  rule { days = 2 }\n")])
      expect(await isOutdated(text), text).toBe(true);
  });

  test("does not hide another module, or a resource that was added since", async () => {
    expect(exitCode(await checkFolder({ "prod/main.tf": acl(), "dev/plan.json": plan("site") }))).toBe(1);
    const older = await checkFolder({
      "main.tf": acl('"private"') + acl(undefined, "", "added"),
      "plan.json": plan("site"),
    });
    expect(found(older, RULE)).toEqual(["failure main.tf:5 aws_s3_bucket_acl.added"]);
    expect(older.notices).toContainEqual(
      expect.stringContaining("plan.json: this plan is not of the Terraform source"),
    );
  });
});

test("inline waivers and baselines excuse what they name", async () => {
  const cwd = folder({
    "main.tf": `# policycheck:ignore ${RULE} It is a website\n${acl()}${acl(undefined, "", "old")}`,
  });
  await check({ cwd, writeBaseline: "baseline.json" });
  writeFileSync(join(cwd, "new.tf"), acl(undefined, "", "new"));
  expect(found(await check({ cwd, baseline: "baseline.json" }), RULE).sort()).toEqual([
    "exception main.tf:3 aws_s3_bucket_acl.site",
    "exception main.tf:6 aws_s3_bucket_acl.old",
    "failure new.tf:2 aws_s3_bucket_acl.new",
  ]);
});

test("a sensitive variable is masked in messages and code frames", async () => {
  const text = `variable "status" {
  sensitive = true
  default   = "correct-horse"
}
resource "aws_s3_bucket_versioning" "a" {
  versioning_configuration { status = var.status } # correct-horse
}`;
  const { stdout, status } = await policycheck(["test", ".", "-o", "pretty"], { cwd: folder({ "main.tf": text }) });
  expect([status, stdout.includes("main.tf:6"), stdout.includes("correct-horse")]).toEqual([1, true, false]);
});

test("a provider's secret is masked and pointed to, and a comment there waives it", async () => {
  const provider = (comment: string): string =>
    `provider "aws" {}\nprovider "aws" {\n  alias      = "east"\n  secret_key = "correct-horse" ${comment}\n}\n`;
  const cwd = folder({ "main.tf": acl('"private"'), "providers.tf": provider("") });
  const { stdout } = await policycheck(["test", ".", "-o", "pretty"], { cwd });
  expect([stdout.includes("providers.tf:4"), stdout.includes("correct-horse")]).toEqual([true, false]);
  writeFileSync(join(cwd, "providers.tf"), provider("# policycheck:ignore terraform.literal-secret It is revoked"));
  expect(found(await check({ cwd }), "terraform.literal-secret")).toEqual([
    "exception providers.tf:4 provider.aws.east",
  ]);
});

test("a policy document that waits for a resource is checked by its statements, as in a plan", async () => {
  const text = `resource "aws_sqs_queue" "a" {}
data "aws_iam_policy_document" "a" {
  statement {
    actions   = ["sqs:SendMessage"]
    resources = [aws_sqs_queue.a.arn]
    principals {
      type        = "AWS"
      identifiers = ["*"]
    }
  }
}
resource "aws_sqs_queue_policy" "a" { policy = data.aws_iam_policy_document.a.json }`;
  const report = await checkFolder({ "main.tf": text });
  expect(found(report, "terraform.iam-public-principal")).toEqual(["failure main.tf:12 aws_sqs_queue_policy.a"]);
  expect(found(report, "terraform.unknown-value")).toEqual([]);
});

test("shards keep root modules with the modules that they share", async () => {
  const cwd = folder({ ...SHARED, "a/main.tf": acl(), "b/main.tf": acl(), "c/main.tf": acl() });
  const shards = await Promise.all([1, 2, 3].map((index) => check({ cwd, shard: { index, count: 3 } })));
  const whole = await check({ cwd });
  expect(shards.flatMap((shard) => found(shard, RULE)).sort()).toEqual(found(whole, RULE).sort());
  expect(shards.flatMap(({ account }) => account?.checked).sort()).toEqual(whole.account?.checked);
});

const doubling = Array.from({ length: 60 }, (_, i) => `  n${i + 1} = "\${local.n${i}}\${local.n${i}}"`).join("\n");

test.each([
  ["broken syntax", 'resource "a" "b" {\n  password = "hunter2\n}', /^invalid HCL/],
  ["a block that is declared twice", acl() + acl(), /aws_s3_bucket_acl.site is also declared in main.tf/],
  ["a module that calls itself", call("./"), /deeper than the limit of 32 levels/],
  ["a huge count", acl(undefined, "  count = 1e12\n"), /limit of 50000 instances/],
  [
    "a value that doubles",
    `${acl("local.n60")}locals {\n  n0 = "${"x".repeat(1000)}"\n${doubling}\n}`,
    /more than the limit of/,
  ],
])("%s is one error, and other modules are still checked", async (_, text, message) => {
  const report = await checkFolder({ "bad/main.tf": text, "good/main.tf": acl() });
  expect(report.errors).toEqual([
    expect.objectContaining({ file: "bad/main.tf", message: expect.stringMatching(message) }),
  ]);
  expect(JSON.stringify(report.errors)).not.toContain("hunter2");
  expect(report.account).toMatchObject({ error: ["bad/main.tf"], checked: ["good/main.tf"] });
});
