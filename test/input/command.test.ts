import { describe, expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { plan } from "./support.js";

const POLICIES = {
  "policy/main.rego": `package main
deny contains "public bucket" if input.resource_changes[_].change.after.acl == "public"
`,
  "any/main.rego": `package main
deny contains "privileged" if input.privileged == true
deny contains "runs on push" if input["true"] == "push"
deny contains "world-readable" if input.mode == 420
deny contains sprintf("number %d", [input]) if is_number(input)
deny contains "latest" if input[_].Value[0] == "alpine:latest"
deny contains "sudo" if contains(input[_].Heredocs[_].Content, "sudo")
`,
};

const PUBLIC = plan({
  resource_changes: [{ address: "bucket.a", change: { after: { acl: "public", key: "hunter2" } } }],
});

async function check(files: Record<string, string | Buffer>, args = Object.keys(files), stdin = "") {
  const run = await policycheck(["test", "-o", "json", ...args], { cwd: folder({ ...POLICIES, ...files }), stdin });
  const results: { failures?: { msg: string }[] }[] = run.stdout.trim() === "" ? [] : JSON.parse(run.stdout);
  return { ...run, messages: results.flatMap(({ failures = [] }) => failures.map(({ msg }) => msg)).sort() };
}

test.each([
  ["a.yaml", "privileged: false\n--- # two\nprivileged: true\n", ["privileged"]],
  ["a.yaml", "on: push\nmode: 0644\nprivileged: yes\n", ["privileged", "runs on push", "world-readable"]],
  ["a.json", "[1,2]", ["number 1", "number 2"]],
  ["Dockerfile", "FROM a\nRUN <<X\nsudo id\nX\n", ["sudo"]],
  ["Containerfile", "FROM alpine:latest\n", ["latest"]],
  ["été 2/POD.YML", "privileged: true\n", ["privileged"]],
  ["deep.json", `{"privileged": true, "a": ${"[".repeat(499)}${"]".repeat(499)}}`, ["privileged"]],
])("policies see all of %s (%#)", async (name, text, messages) => {
  expect(await check({ [name]: text }, ["-p", "any", name])).toMatchObject({ status: 1, messages });
});

test("a plan gives the same finding in UTF-16 and on standard input", async () => {
  const found = { status: 1, messages: ["public bucket"] };
  expect(await check({ "plan.json": Buffer.from(`\ufeff${PUBLIC}\r\n`, "utf16le") })).toMatchObject(found);
  expect(await check({}, ["-"], PUBLIC + " ".repeat(300_000))).toMatchObject(found);
});

test("a plan with no changes passes", async () => {
  expect(await check({ "plan.json": plan() })).toMatchObject({ status: 0, stderr: "" });
});

test("an empty argument, as from an unset variable, gets a notice", async () => {
  const run = await check({ "plan.json": plan() }, ["", "plan.json"]);
  expect(run).toMatchObject({ status: 0, stderr: "notice: an empty argument names no file; is a variable unset?\n" });
});

test("a partial plan is checked, with a notice", async () => {
  const run = await check({ "plan.json": plan({ complete: false, deferred_changes: [] }) });
  expect(run).toMatchObject({ status: 0, stderr: expect.stringContaining("the plan is partial") });
});

describe("the wrong kind of file is named, with the fix", () => {
  const event = '{"@level":"info","@message":"hunter2","@module":"terraform.ui","type":"version"}\n';
  const wrapped = `[command]/runner/terraform-bin show -json tfplan\n${PUBLIC}\n::debug::Terraform exited with code 0.\n`;

  test.each([
    ["tfplan", "PK\x03\x04\x14\0\0\0tfplanhunter2", "terraform show -json"],
    ["plan.json", event + event, "event stream"],
    ["plan.json", event, "event stream"],
    ["-", event + event, "event stream"],
    ["plan.json", wrapped, "terraform_wrapper: false"],
    ["-", wrapped, "terraform_wrapper: false"],
    ["plan.json", `${PUBLIC}\n::debug::stdout: hunter2\n`, "terraform_wrapper: false"],
    ["plan.json", plan({ errored: true }), "this plan failed"],
    ["plan.json", '{"format_version":"1.0","values":{}}', "state"],
    ["-", "\nTerraform will perform the following actions:\n\n  + key = hunter2\n", "for people"],
    ["plan.json", "\x1b[0m\x1b[1m\x1b[32mNo changes.\x1b[0m\x1b[1m Your infrastructure matches.\n", "for people"],
    ["a.yaml", "kind: Pod\n{{- if .Values.hunter2 }}\nspec: {}\n{{- end }}\n", "helm template"],
    ["a.yaml", "kind: Pod\nimage: {{ .Values.hunter2 }}\n", "helm template"],
    ["a.yaml", "kind: Pod\nmetadata:\n  name: web-{{ .Release.Name }}\n", "helm template"],
    ["-", "FROM alpine:latest\nRUN hunter2\n", "--parser dockerfile"],
    ["image", "# build\nFROM alpine:latest\n", "--parser dockerfile"],
    ["-", "Error hunter2\n", "plain text"],
    ["a.yaml", "```yaml\nkind: Pod\n```\n", "Markdown"],
    ["a.yaml", "# all commented out\n", "no documents"],
    ["a.yaml", "apiVersion:\u00a0hunter2\nkind: Pod\n", "the line above holds the invisible character U+00A0"],
    ["plan.json", "null\n", "no documents"],
    ["-", "null\n", "no documents"],
    ["plan.json", JSON.stringify(PUBLIC), "jq -r"],
    ["-", JSON.stringify(PUBLIC), "jq -r"],
    ["a.json", '{"a": "hunter2"}\n{"a": 2}\n', "a.json:2: a second JSON value starts here"],
    ["-", '{\n  "a": "hunter2"\n}\n{\n  "a": 2\n}\n', "-:4: a second JSON value starts here"],
  ])("%s (%#)", async (name, text, fix) => {
    const run = await (name === "-" ? check({}, ["-"], text) : check({ [name]: text }));
    expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining(fix) });
    expect(run.stdout + run.stderr).not.toContain("hunter2");
  });

  test("a template that happens to parse is refused only inside a chart", async () => {
    const template = { "web/templates/a.yaml": 'privileged: "{{ .Values.privileged }}"\n' };
    const args = ["-p", "any", "web/templates"];
    expect(await check({ ...template, "web/Chart.yaml": "name: web" }, args)).toMatchObject({ status: 3 });
    expect(await check(template, args)).toMatchObject({ status: 0, stderr: expect.stringContaining("not rendered") });
  });
});

test("a policy can parse text, and files beside itself", async () => {
  const files = {
    "nested/rules/main.rego": `package main
deny contains parse_config("hcl2", "a = \\"text\\"").a if input
deny contains parse_config_file("../b.yaml").b if input
deny contains concat(",", [entry.path | some entry in parse_combined_config_files(["../b.yaml", "../a.json"])]) if input
deny contains "unparsable is undefined" if not parse_config("json", "{")
deny contains "missing is undefined" if not parse_config_file("none.yaml")
deny contains "a failed plan is data" if parse_config_file("../a.json").errored
`,
    "nested/a.json": plan({ errored: true }),
    "nested/b.yaml": "b: file",
  };
  expect((await check(files, ["-p", "nested/rules", "nested/b.yaml"])).messages).toEqual([
    "a failed plan is data",
    "file",
    "missing is undefined",
    "nested/a.json,nested/b.yaml",
    "text",
    "unparsable is undefined",
  ]);
});

test("a policy can parse nginx configuration and Groovy", async () => {
  const files = {
    "rules/main.rego": `package main
deny contains json.marshal(parse_config("nginx", input.conf))
deny contains sprintf("%d:%d", [node.line, node.column]) if {
	walk(parse_config_file("../Jenkinsfile"), [_, node])
	node.text == "'make'"
}
deny contains concat(" ", ["bad", format]) if {
	some format in ["nginx", "groovy"]
	not parse_config(format, "hunter2 { ( ;")
}
`,
    "a.json": JSON.stringify({ conf: "# why\nevents { worker_connections 8; }" }),
    Jenkinsfile: "node {\n  sh 'make'\n}\n",
  };
  const run = await check(files, ["-p", "rules", "a.json"]);
  expect(run.messages).toEqual([
    "2:6",
    "bad groovy",
    "bad nginx",
    '{"directives":[{"block":{"directives":[{"name":"worker_connections","parameters":["8"]}]},"name":"events"}]}',
  ]);
  expect(run.stderr).not.toContain("hunter2");
});

test.each([
  [{ parser: "jsonnet", text: 'import "a.json"' }, "leads outside the project"],
  [{ parser: "cue", text: 'import "tool/os"\na: os.Name' }, "is not supported"],
  [{ parser: "json", text: "[".repeat(501) + "]".repeat(501) }, "limit of 500 levels"],
  [{ parser: "nginx", text: "events {".repeat(300) + "}".repeat(300) }, "limit of 500 levels"],
  [{ parser: "hcl2", text: `a = ${"[".repeat(20_000)}${"]".repeat(20_000)}` }, "too deeply nested"],
])("a policy that parses what only conftest could is an error (%#)", async (input, reason) => {
  const rules = `package main
deny contains "text" if parse_config(input.parser, input.text)
`;
  const run = await check({ "rules/main.rego": rules, "a.json": JSON.stringify(input) }, ["-p", "rules", "a.json"]);
  expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining(reason) });
});

test("--show-builtin-errors says why a file did not parse", async () => {
  const files = { "rules/a.rego": 'package main\ndeny contains "x" if parse_config_file("b.yaml")', "a.json": "{}" };
  expect(await check(files, ["-p", "rules", "a.json", "--show-builtin-errors"])).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("a.rego:2: eval_builtin_error: could not parse rules/b.yaml: no such file"),
  });
});
