import { expect, test } from "vitest";
import { TerraformSource } from "../../src/domains/terraform/source.js";
import { folder } from "../support/command.js";

const FILES = {
  "infra/main.tf": `# resource "bucket" "logs" {
data "bucket" "logs" {}
resource "bucket" "logs" {
  acl  = "public"
  tags = { team = "a" }
  website {
    index = "a"
  }
  rule { days = 1 }
  rule { days = 2 }
  dynamic "grant" {
    for_each = []
  }
}
module "net" { source = "../modules/net" }
module "db" { source = "example/db/aws" }
module "absent" { source = "example/absent/aws" }
resource "bucket" "twice" {}
resource "bucket" "twice" {}
resource "bucket" "changed" {
  acl = "private"
}
`,
  "infra/override.tf": 'resource "bucket" "changed" {\n  acl = "public"\n}\n',
  "infra/.terraform/modules/modules.json": '{"Modules": [{"Key": "db", "Dir": ".terraform/modules/db"}]}',
  "infra/.terraform/modules/db/db.tf": 'resource "database" "main" {}\n',
  "modules/net/net.tf": '\ufeffmodule "inner" {\r\n  source = "./inner"\r\n}\r\nresource subnet s {}\r\n',
  "modules/net/inner/a.tf": 'resource "route" "r" {}\n',
  "modules/other/net.tf": 'resource "subnet" "s" {}\n',
};

function find(address: string, attribute: (string | number)[] = [], value = {}, source = "infra") {
  const found = new TerraformSource(source, folder(FILES)).locate({ value }, address, attribute);
  return found && `${found.file}:${found.line}`;
}

test.each([
  ["bucket.logs", [], "infra/main.tf:3"],
  ["data.bucket.logs", [], "infra/main.tf:2"],
  ["bucket.logs[0]", ["acl"], "infra/main.tf:4"],
  ["bucket.logs", ["tags", "owner"], "infra/main.tf:5"],
  ["bucket.logs", ["website", 0, "index"], "infra/main.tf:7"],
  ["bucket.logs", ["grant", 1, "id"], "infra/main.tf:11"],
  ["bucket.logs", ["rule", 1, "days"], "infra/main.tf:3"],
  ["bucket.logs", ["unset"], "infra/main.tf:3"],
  ["bucket.changed", ["acl"], "infra/main.tf:20"],
  ['module.net[0].subnet.s["a"]', [], "modules/net/net.tf:4"],
  ['module.net["a.b\\"]"].module.inner.route.r', [], "modules/net/inner/a.tf:1"],
  ["module.db.database.main", [], "infra/main.tf:16"],
  ["module.absent.bucket.logs", [], undefined],
  ["module.unknown.bucket.logs", [], undefined],
  ["module.net.bucket.logs", [], undefined],
  ["bucket.twice", [], undefined],
  ["bucket", [], undefined],
])("%s %j is at %s", (address, attribute, place) => {
  expect(find(address, attribute)).toBe(place);
});

test("the plan's own record of a module's source wins", () => {
  const value = { configuration: { root_module: { module_calls: { net: { source: "../modules/other" } } } } };
  expect(find("module.net.subnet.s", [], value)).toBe("modules/other/net.tf:1");
});

test("a folder without Terraform files finds nothing", () => {
  expect(find("bucket.logs", [], {}, "missing")).toBeUndefined();
});
