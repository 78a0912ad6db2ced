import { type Finding, loadPolicy } from "policycheck";
import { expect, test } from "vitest";
import { folder } from "../support/command.js";

const PORTS = "# policycheck:ignore terraform.open-ports A bastion\n";
const BLOCK = "# policycheck:ignore terraform.s3-public-access-block An old uploader\n";
const SETTINGS = ["block_public_acls", "block_public_policy", "ignore_public_acls", "restrict_public_buckets"];

const ingress = (port: number, { above = "", atSource = "" } = {}) =>
  `${above}ingress {\nfrom_port = ${port}\nto_port = ${port}\nprotocol = "tcp"\n${atSource}cidr_blocks = ["0.0.0.0/0"]\n}\n`;
const group = (...blocks: string[]) => `resource "aws_security_group" "g" {\n${blocks.join("")}}\n`;
const opening = (...ports: number[]) => ({
  ingress: ports.map((port) => ({ from_port: port, to_port: port, protocol: "tcp", cidr_blocks: ["0.0.0.0/0"] })),
});

async function checked(files: Record<string, string>, resources: Record<string, object>) {
  const resource_changes = Object.entries(resources).map(([address, after]) => ({
    address,
    type: address.split(".").at(-2),
    change: { actions: ["create"], after },
  }));
  const cwd = folder({ ...files, "plan.json": JSON.stringify({ format_version: "1.2", resource_changes }) });
  const { results, notices } = await (await loadPolicy({ cwd, policy: ["builtin:terraform"] })).checkFiles([
    "plan.json",
  ]);
  const findings: Finding[] = results.flatMap((result) => result.findings);
  return {
    notices,
    findings,
    places: findings.map(({ level, location }) => `${level} ${location.file}:${location.line}`),
  };
}

test("repeated blocks are told apart, in whatever order the plan has them", async () => {
  const text = group(ingress(3389), ingress(443), ingress(22, { above: PORTS }));
  const { places, notices } = await checked({ "main.tf": text }, { "aws_security_group.g": opening(22, 3389, 443) });
  expect([places, notices]).toEqual([["exception main.tf:15", "failure main.tf:2"], []]);
});

test("a comment on one block does not cover what a dynamic block may have made", async () => {
  const written = `${PORTS}ingress {\nfrom_port = var.port\n}\ndynamic "ingress" {\nfor_each = var.more\n}\n`;
  const { places } = await checked({ "main.tf": group(written) }, { "aws_security_group.g": opening(22, 3389) });
  expect(places).toEqual(["failure main.tf:1", "failure main.tf:1"]);
});

test("a comment on the offending value covers a finding that sits on its block", async () => {
  const text = group(ingress(22, { atSource: PORTS }), ingress(3389));
  const { places } = await checked({ "main.tf": text }, { "aws_security_group.g": opening(22, 3389) });
  expect(places).toEqual(["exception main.tf:2", "failure main.tf:9"]);
});

test.each([1, 3, 4])("comments on %d of four settings", async (count) => {
  const lines = SETTINGS.map((name, i) => `${name} = false ${i < count ? BLOCK : "\n"}`).join("");
  const { places, notices } = await checked(
    { "main.tf": `resource "aws_s3_bucket_public_access_block" "b" {\n${lines}}\n` },
    { "aws_s3_bucket_public_access_block.b": Object.fromEntries(SETTINGS.map((name) => [name, false])) },
  );
  expect(places).toEqual([count === 4 ? "exception main.tf:2" : "failure main.tf:2"]);
  expect(notices).toEqual(count === 4 ? [] : [expect.stringContaining(`(${SETTINGS[count]}) here too`)]);
});

test("a comment on a module call covers that call's resources, and is named when unused", async () => {
  const call = (name: string) => `module "${name}" {\nsource = "./m"\n}\n`;
  const { places, notices } = await checked(
    { "main.tf": `${PORTS}${call("a")}${call("b")}${PORTS}${call("c")}`, "m/main.tf": group(ingress(22)) },
    {
      "module.a.aws_security_group.g": opening(22),
      "module.b.aws_security_group.g": opening(22),
      "module.c.aws_security_group.g": opening(443),
    },
  );
  expect(places).toEqual(["exception m/main.tf:2", "failure m/main.tf:2"]);
  expect(notices).toEqual(["main.tf:8: the waiver of terraform.open-ports is unused"]);
});

test.each(['# resource "aws_security_group" "old" {\n# }\n', '/*\nresource "aws_security_group" "old" {}\n*/\n'])(
  "a comment above %j does not move to the next resource",
  async (old) => {
    const files = { "main.tf": `${PORTS}${old}\n${group(ingress(22))}` };
    const { findings, notices } = await checked(files, { "aws_security_group.g": opening(22) });
    expect(findings).toMatchObject([{ level: "failure" }]);
    expect(notices).toEqual([expect.stringContaining("what follows it is commented out")]);
  },
);

test("a finding in a downloaded module is at the call, and the module's own comments still count", async () => {
  const { places, findings } = await checked(
    {
      "main.tf": '\nmodule "m" {\nsource = "example/m/aws"\n}\n',
      ".terraform/modules/modules.json": '{"Modules": [{"Key": "m", "Dir": ".terraform/modules/m"}]}',
      ".terraform/modules/m/main.tf": group(ingress(22, { above: PORTS }), ingress(3389)),
    },
    { "module.m.aws_security_group.g": opening(22, 3389) },
  );
  expect(places).toEqual(["exception main.tf:2", "failure main.tf:2"]);
  expect(findings[1].explanation).toEqual(["in the downloaded .terraform/modules/m/main.tf:9"]);
});

test("findings point into .tf.json", async () => {
  const text = JSON.stringify({ resource: [{ aws_security_group: { g: opening(443, 22) } }] }, null, 1);
  const { places } = await checked({ "main.tf.json": text }, { "aws_security_group.g": opening(22, 443) });
  const line = text.split("\n").findIndex((written) => written.includes('"from_port": 22'));
  expect(places).toEqual([`failure main.tf.json:${line}`]);
});
