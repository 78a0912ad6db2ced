import { verify } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { explanationOf, policy, verdictsOf } from "./support.js";

const kinds = `package main

test_twice if true
test_twice if false
todo_test_later if false
group.test_nested if true
group.test_nested if false
test_else if { false } else if { true }
test_not_boolean := 3
test_cases[name] if {
	some name, want in {"good": 1, "bad": 2}
	want == 1
}
test_joined[each.name] if {
	some each in [{"name": "hit", "kind": "Pod"}, {"name": "miss", "kind": "Job"}]
	each.kind == "Pod"
}
test_grid[row][column] if {
	some row in ["a"]
	some column in [1, 2]
	column > 0
}
test_declared_first[name] if {
	some name
	size := {"small": 1, "large": 9}[name]
	size < limit
}
test_global_in_name[concat(separator, ["x", name])] if {
	some name in ["a", "b-"]
	endswith(name, separator)
}
test_no_cases[name] if some name in input.missing
limit := 5
separator := "-"
`;

describe("kinds of test", () => {
  const run = () =>
    verify({ modules: { "kinds_test.rego": kinds, "other_test.rego": "package other\ntest_a if true" } });

  test("each gets the name and verdict that opa test gives it", async () => {
    expect(verdictsOf(await run())).toEqual({
      "data.main.test_twice": "passed",
      "data.main.test_twice#01": "failure",
      "data.main.todo_test_later": "skipped",
      "data.main.group.test_nested": "passed",
      'data.main.group["test_nested#01"]': "failure",
      "data.main.test_else": "passed",
      "data.main.test_not_boolean": "failure",
      "data.main.test_cases": "failure",
      "data.main.test_joined": "failure",
      "data.main.test_grid": "passed",
      "data.main.test_declared_first": "failure",
      "data.main.test_global_in_name": "failure",
      "data.main.test_no_cases": "passed",
      "data.other.test_a": "passed",
    });
  });

  test("a failed case is named, and a test without cases gets a notice", async () => {
    const report = await run();
    expect(explanationOf(report, "test_cases")).toEqual([
      "kinds_test.rego:10: 1 of 2 cases failed",
      "case bad",
      "  kinds_test.rego:12: want == 1",
      "    want is 2",
    ]);
    expect(explanationOf(report, "test_joined")).toContain("case miss");
    expect(explanationOf(report, "test_declared_first")).toContain("case large");
    expect(explanationOf(report, "test_global_in_name")).toContain("case x-a");
    expect(report.notices).toEqual(["kinds_test.rego:32: test_no_cases has no cases, so it tests nothing"]);
  });

  test("Rego v0 runs unchanged", async () => {
    const modules = {
      "old_test.rego": 'package old\nnames[x] { x := "a" }\ntest_a { names["a"] }\ntest_b { names["b"] }',
    };
    expect(verdictsOf(await verify({ modules }))).toEqual({
      "data.old.test_a": "passed",
      "data.old.test_b": "failure",
    });
  });
});

describe("the command", () => {
  const files = {
    "policy/pods.rego": policy,
    "policy/pods_test.rego": `package main

test_denied if {
	print("limit is", data.limit)
	count(deny) == 1 with input as {"kind": "Pod", "name": "web"}
}

test_limit if data.limit == 2

todo_test_later if false
`,
    "policy/team_test.rego": "package team.shop\n\ntest_shop if true\n",
    "one.yaml": "limit: 1\n",
    "two.yaml": "limit: 2\n",
  };
  const run = (...args: string[]) => policycheck(["verify", ...args], { cwd: folder(files) });

  test("prints conftest's lines and counts, with the failed expression", async () => {
    expect(await run("-d", "one.yaml")).toEqual({
      status: 1,
      stderr: "",
      stdout: `PRNT   policy/pods_test.rego:4: limit is 1

FAIL - policy/pods_test.rego -  - data.main.test_limit
  policy/pods_test.rego:8: data.limit == 2
    data.limit is 1

4 tests, 2 passed, 0 warnings, 1 failure, 0 exceptions, 1 skipped
`,
    });
  });

  test("-v lists every test, and --quiet lists none when all is well", async () => {
    const { status, stdout } = await run("-d", "two.yaml", "-v");
    expect(status).toBe(0);
    expect(stdout).toContain("PASS - policy/team_test.rego -  - data.team.shop.test_shop");
    expect(stdout).toContain("SKIP - policy/pods_test.rego -  - data.main.todo_test_later");
    expect(await run("-d", "two.yaml", "--quiet")).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  test("json gives the test's line", async () => {
    const entries = JSON.parse((await run("-d", "one.yaml", "-o", "json", "--run", "limit")).stdout);
    expect(entries).toMatchObject([
      { filename: "policy/pods_test.rego", failures: [{ msg: "data.main.test_limit", loc: { line: 8 } }] },
    ]);
  });

  test.each(["pretty", "tap", "table", "junit", "github", "azuredevops", "sarif", "gitlab", "markdown", "html"])(
    "%s names the failed test",
    async (format) => {
      const { status, stdout } = await run("-d", "one.yaml", "-o", format);
      expect(status).toBe(1);
      expect(stdout.replaceAll("\\_", "_")).toContain("test_limit");
    },
  );

  test.each([[["-n", "team.*"]], [["--run", "(?i)SHOP$"]]])("%j chooses tests", async (args) => {
    expect((await run(...args)).stdout).toContain("1 test, 1 passed");
  });

  test("a run in which every test is skipped is no pass", async () => {
    const stderr = "error: nothing was tested: every test is skipped\n";
    expect(await run("--run", "later")).toMatchObject({ status: 3, stderr });
  });

  test("--trace and --report show how a test went", async () => {
    const traced = await run("--trace", "--run", "shop");
    expect(traced.stdout).toContain(
      "file: policy/team_test.rego | query: test_shop\nTRAC   Enter data.team.shop.test_shop = _",
    );
    const { status, stdout } = await run("-d", "one.yaml", "--var-values", "-o", "junit:out.xml");
    expect(status).toBe(1);
    expect(stdout).toMatch(/policy\/pods_test.rego:8:\ndata.main.test_limit: FAIL \(/);
    expect(stdout).toMatch(/query:1 +\| Fail data.main.test_limit = _/);
    expect(stdout).toContain("  policy/pods_test.rego:8: data.limit == 2\n    data.limit is 1\n");
    expect(stdout).toMatch(/-\nPASS: 2\/4\nFAIL: 1\/4\nSKIPPED: 1\/4\n$/);
  });

  test.each([
    [["--run", "absent"], "no tests match --run absent"],
    [["--run", "("], "--run is not valid"],
    [["-n", "main,absent"], 'no tests are in the namespace "absent"; those with tests are: main, team.shop'],
    [["policy/pods.rego"], "no tests found in policy/pods.rego"],
    [["absent"], "absent: no such file or folder"],
    [["--report", "full", "-o", "json"], "--report and --var-values print text"],
    [["--threshold", "101"], "from 0 to 100"],
  ])("%j exits 3", async (args, message) => {
    expect(await run(...args)).toMatchObject({ status: 3, stderr: expect.stringContaining(message) });
  });

  test("without ./policy it does not pass on the packs' tests", async () => {
    const { status, stderr } = await policycheck(["verify"], { cwd: folder() });
    expect([status, stderr]).toEqual([3, expect.stringContaining("there is no ./policy folder")]);
  });

  test("each entry of policycheck.yaml is tested with its own data", async () => {
    const config = `version: 1
policies:
  - {policy: [policy, builtin], data: two.yaml}
  - {policy: policy, data: one.yaml}
`;
    const { stdout } = await policycheck(["verify"], { cwd: folder({ ...files, "policycheck.yaml": config }) });
    expect(stdout).toContain("8 tests, 5 passed, 0 warnings, 1 failure");
  });

  test("a passing run from the cache does not load the compiler", async () => {
    const spy = `const fs = require("node:fs");
const read = fs.readFileSync;
fs.readFileSync = (path, ...rest) => (String(path).endsWith("opa.wasm") && console.error("compiler"), read(path, ...rest));`;
    const cwd = folder({ ...files, "spy.cjs": spy });
    const env = { NODE_OPTIONS: "--require ./spy.cjs", POLICYCHECK_CACHE_DIR: "cache" };
    const again = () => policycheck(["verify", "-d", "two.yaml"], { cwd, env });
    expect(await again()).toMatchObject({ status: 0, stderr: "compiler\n" });
    expect(await again()).toMatchObject({ status: 0, stderr: "" });
  });
});

test("an error in one test is reported for it, and the others run", async () => {
  const cwd = folder({
    "policy/errors_test.rego": `package main

pick(x) := 1 if x > 0
pick(x) := 2 if x > 1

test_conflict if pick(2) == 1
test_endless if count([1 | some a in numbers.range(1, 3000); some b in numbers.range(1, 3000); some c in numbers.range(1, 3000); a + b + c < 0]) == 0
test_network if http.send({"method": "get", "url": "http://127.0.0.1:1"})
test_helper(x) if x
test_mocked if http.send({}).status_code == 200 with http.send as {"status_code": 200}
`,
  });
  const { status, stdout, stderr } = await policycheck(["verify", "--timeout", "3s"], { cwd });
  expect(status).toBe(3);
  expect(stderr.split("\n")).toEqual([
    expect.stringMatching(/errors_test.rego:6: data.main.test_conflict: .*eval_conflict_error/),
    expect.stringMatching(/errors_test.rego:7: data.main.test_endless: .*time limit of 3s/),
    expect.stringMatching(/errors_test.rego:8: data.main.test_network: .*--allow-net/),
    expect.stringMatching(/errors_test.rego:9: data.main.test_helper: a test takes no arguments/),
    "",
  ]);
  expect(stdout).toContain("1 passed");
});

test("a file that a test cannot parse is named, even when the test passes without it", async () => {
  const cwd = folder({
    "policy/bad.yaml": "a: 1\n b: 2\n",
    "policy/a_test.rego": `package main
test_absent if not parse_config_file("typo.yaml")
test_broken if parse_config_file("bad.yaml").a == 1
test_text if parse_config("json", "{")
test_sound if parse_config("json", "{}")
`,
  });
  const report = await verify({ cwd });
  expect(verdictsOf(report)["data.main.test_absent"]).toBe("passed");
  expect(report.notices).toEqual([
    "policy/a_test.rego:2: test_absent could not parse policy/typo.yaml: no such file or folder",
    expect.stringContaining("a_test.rego:3: test_broken could not parse policy/bad.yaml:2: invalid YAML"),
    expect.stringContaining("a_test.rego:4: test_text could not parse the text of parse_config:1: invalid JSON"),
  ]);
});

test("a pack's own tests run when it is named", async () => {
  const verdicts = Object.entries(verdictsOf(await verify({ policy: ["builtin:dockerfile"] })));
  expect(verdicts.filter(([name]) => name.includes("dockerfile")).length).toBeGreaterThan(10);
  expect(verdicts.filter(([, verdict]) => verdict !== "passed")).toEqual([]);
});
