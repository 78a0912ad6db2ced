import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { check, parse } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { refusal } from "./support.js";

const SPDX = `SPDXVersion: SPDX-2.3
DataLicense: CC0-1.0
SPDXID: SPDXRef-DOCUMENT
DocumentName: shop
Creator: Tool: scanner
`;
const BOM = { bomFormat: "CycloneDX", specVersion: "1.5", version: 1, components: [{ type: "library", name: "zlib" }] };
const BOM_XML = `<bom xmlns="http://cyclonedx.org/schema/bom/1.5" version="1">
  <components><component type="library"><name>zlib</name></component></components>
</bom>`;

// The values are those that conftest gives.
test.each([
  [
    "CODEOWNERS",
    "# all\n*.tf @acme/cloud ops@example.com # why\n",
    {
      rules: [
        {
          pattern: "*.tf",
          comment: "why",
          lineNumber: 2,
          owners: [
            { type: "team", value: "acme/cloud" },
            { type: "email", value: "ops@example.com" },
          ],
        },
      ],
    },
  ],
  ["a.cue", 'import "strings"\n#Size: *2 | int\nsize: #Size\nname: strings.ToUpper("a")', { size: 2, name: "A" }],
  ["a.cyclonedx", JSON.stringify(BOM), BOM],
  ["b.cyclonedx", BOM_XML, { components: BOM.components, version: 1 }],
  ["a.edn", '{:port 80 :tags [:a "b" nil]}', { ":port": "80", ":tags": [":a", "b", "<nil>"] }],
  ["Jenkinsfile", "sh", { kind: "FileNode", line: 1, column: 1 }],
  ["a.hcl1", 'job "web" { count = 2 }', { job: [{ web: [{ count: 2 }] }] }],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: This is a substitution of HOCON's.
  ["a.hocon", "a { b = 1, c = ${a.b}, d = [1, 2], e = true }", { a: { b: 1, c: 1, d: "[1,2]", e: true } }],
  ["a.jsonnet", "local n = 2; { a: n * 3, b:: 1, c: [x for x in [0.1]] }", { a: 6, c: [0.1] }],
  ["nginx.conf", "user www;", { directives: [{ name: "user", parameters: ["www"] }] }],
  ["a.spdx", SPDX, { spdxVersion: "SPDX-2.3", name: "shop", creationInfo: { creators: ["Tool: scanner"] } }],
  ["a.vcl", 'backend web { .host = "h"; }', { backend: { web: { host: "h" } } }],
])("%s is read", (name, text, value) => {
  expect(parse(text, { name })).toMatchObject(value);
  expect(parse(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"), { name })).toMatchObject(value);
});

test.each([
  ["CODEOWNERS", "* @a\n* hunter2\n", 2, "invalid CODEOWNERS"],
  ["a.cue", 'a: 1\nb: "hunter2"\nb: "x"\n', 3, "conflicting values … and …"],
  ["a.cue", 'import "example.com/x"\na: x.y\n', 1, "may import only CUE's standard library"],
  ["a.cyclonedx", '{"components": "hunter2"}', undefined, "components has the wrong type"],
  ["a.edn", '{:a "hunter2"', undefined, "invalid EDN"],
  ["a.groovy", "a\ndef hunter2 = = {", 2, "invalid Groovy"],
  ["a.hcl1", 'a = 1\nb = "hunter2', 2, "invalid HCL 1"],
  ["a.hocon", "a {\n b = [hunter2\n}", 3, "a bracket has no partner"],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: This is a substitution of HOCON's.
  ["a.hocon", "a { b = ${GOGC} }", undefined, "the environment is not read"],
  ["a.jsonnet", '{\n a: error "hunter2" }', 2, "evaluation ends in an error"],
  ["a.jsonnet", "local f(n) = 1 + f(n); f(1)", 1, "max stack frames exceeded"],
  ["a.jsonnet", "std.foldl(function(a, _) [a], std.range(1, 600), 1)", undefined, /limit of 500|max stack/],
  ["a.spdx", '{"name": "hunter2"}', undefined, "pass --parser json"],
  ["a.textproto", 'a: "hunter2"', undefined, "# proto-message:"],
  ["a.textpb", "\n# proto-message: shop.Order", 2, "--proto-file-dirs"],
  ["a.vcl", "# é\nsub\u00a0hunter2 {}", 2, "may hold more than ASCII"],
  ["a.edn", "\n", undefined, "the file is empty"],
  ["a.vcl", '\nbackend web { .host = "hunter2";', 2, "a bracket has no partner"],
])("%s holding %j is refused", (name, text, line, reason) => {
  const error = refusal(text, name);
  expect(error.reason).toMatch(reason);
  if (line) expect(error.line).toBe(line);
  expect(error.message).not.toContain("hunter2");
});

test("a parser that never ends is stopped, and the next file is still read", () => {
  expect(refusal("backend web", "a.vcl").reason).toMatch(/ the limit of /);
  expect(parse("a: 1", { name: "a.cue" })).toEqual({ a: 1 });
});

describe("imports", () => {
  const printed = async (cwd: string, ...args: string[]) => {
    const { stdout, stderr } = await policycheck(["parse", ...args], { cwd });
    return stdout ? JSON.parse(stdout) : stderr;
  };

  test("start from the importing file, and HOCON's also from the working folder", async () => {
    const cwd = folder({
      "app/a.jsonnet": '(import "../lib/b.libsonnet") + { text: importstr "note" }',
      "app/note": "hello",
      "lib/b.libsonnet": 'import "c.libsonnet"',
      "lib/c.libsonnet": "{ replicas: 3 }",
      "app/a.hocon": 'a { include "lib/b.conf" }',
      "lib/b.conf": 'include "c.conf"',
      "lib/c.conf": "port = 80",
    });
    expect(await printed(cwd, "app/a.jsonnet", "app/a.hocon")).toEqual({
      "app/a.jsonnet": { replicas: 3, text: "hello" },
      "app/a.hocon": { a: { port: 80 } },
    });
  });

  test.each(["../secret", "link", ".git/config", "<absolute>"])("cannot reach %s", async (path) => {
    const root = folder({ secret: "hunter2", "project/.git/config": "hunter2" });
    const cwd = join(root, "project");
    symlinkSync(join(root, "secret"), join(cwd, "link"));
    const stdin = `{ a: importstr ${JSON.stringify(path.replace("<absolute>", join(root, "secret")))} }`;
    const run = await policycheck(["parse", "--parser", "jsonnet", "-"], { cwd, stdin });
    expect(run).toMatchObject({ status: 3, stdout: "", stderr: expect.stringContaining("leads outside the project") });
  });

  test("a fault in an imported file names both places", async () => {
    const cwd = folder({ "a.jsonnet": '{\n a: (import "b.libsonnet").b }', "b.libsonnet": "{\n\n b: self.c }" });
    expect(await printed(cwd, "a.jsonnet")).toContain(
      "a.jsonnet:2: invalid Jsonnet: Field does not exist, in b.libsonnet:3",
    );
  });
});

test("findings in these formats have lines, on any number of threads", async () => {
  const cwd = folder({
    "policy/main.rego": `package main
deny contains "cue" if input.spec.debug
deny contains "textproto" if input.item.count == "5"
deny contains "codeowners" if input.rules[_].pattern == "/ops"
deny contains "nginx" if input.directives[_].block.directives[_].parameters[0] == "on"
`,
    "in/a.cue": "spec: {\n\tname: 1\n\tdebug: true\n}\n",
    "in/a.textproto": "# proto-message: shop.Order\nitem {\n  count: 5\n}\nat { seconds: 1 }\n",
    "in/CODEOWNERS": "* @a\n\n/ops @b\n",
    "in/nginx.conf": "http {\n  gzip off;\n  autoindex on;\n}\n",
    "protos/a.proto": `syntax = "proto3"; package shop; import "z/item.proto"; import "google/protobuf/timestamp.proto";
      message Order { Item item = 1; google.protobuf.Timestamp at = 2; }`,
    "protos/z/item.proto": 'syntax = "proto3"; package shop; message Item { int64 count = 1; }',
  });
  for (const jobs of [1, 2]) {
    const { results, errors } = await check({ cwd, paths: ["in"], protoFileDirs: ["protos"], jobs });
    expect(errors).toEqual([]);
    const found = results.flatMap(({ findings }) => findings.map(({ message, location }) => [message, location?.line]));
    expect(Object.fromEntries(found)).toEqual({ codeowners: 3, cue: 3, nginx: 3, textproto: 3 });
  }
});
