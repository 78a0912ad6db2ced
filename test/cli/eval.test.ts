import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";

const files = {
  "policy/shop.rego": 'package shop\n\nover if input.size > data.limits.size\n\nloud if print("seen", input.size)\n',
  "policy/limits/data.yaml": "size: 2\n",
  "input.yaml": "size: 3\n",
};
const run = (args: string[], stdin = "") => policycheck(["eval", ...args], { cwd: folder(files), stdin });

test("json has OPA's layout, and keeps numbers exact", async () => {
  const { status, stdout } = await run(["-I", "x := input"], '{"z": 9007199254740993, "a": 1.50, "<": {}}');
  expect(status).toBe(0);
  expect(stdout).toBe(`{
  "result": [
    {
      "expressions": [
        {
          "value": true,
          "text": "x := input",
          "location": {
            "row": 1,
            "col": 1
          }
        }
      ],
      "bindings": {
        "x": {
          "\\u003c": {},
          "a": 1.50,
          "z": 9007199254740993
        }
      }
    }
  ]
}
`);
});

test.each([
  ["pretty", "input", '["a", 1]', '[\n  "a",\n  1\n]\n'],
  ["pretty", "input.none", "{}", "undefined\n"],
  ["json", "input.none", "{}", "{}\n"],
  ["raw", "input[key]", '{"b": "x\\ny", "a": [1, 2]}', "[1,2]\nx\ny\n"],
  ["values", "input[key]", "a: 1", "[\n  1\n]\n"],
  ["bindings", "input[key]", "a: 1", '{\n  "key": "a"\n}\n'],
  [
    "pretty",
    "input[key]",
    '{"longer": "日本", "a": 1}',
    `┌────────────┬──────────┐
│ input[key] │   key    │
├────────────┼──────────┤
│ 1          │ "a"      │
│ "日本"     │ "longer" │
└────────────┴──────────┘
`,
  ],
])("-f %s of %s on %s", async (format, query, input, stdout) => {
  expect(await run(["-f", format, "--stdin-input", query], input)).toEqual({ status: 0, stdout, stderr: "" });
});

test("-d loads Rego and data, and --package and --import name things for the query", async () => {
  const args = ["-d", "policy", "-i", "input.yaml", "-f", "raw", "--package", "shop", "--import", "data.limits as l"];
  expect(await run([...args, "[over, l.size, loud]"])).toEqual({
    status: 0,
    stdout: "[true,2,true]\n",
    stderr: "seen 3\n",
  });
});

test.each([
  ["--fail", "{}", 1],
  ["--fail", '{"none": false}', 0],
  ["--fail-defined", "{}", 0],
  ["--fail-defined", '{"none": false}', 1],
])("%s on %s exits %i", async (flag, input, status) => {
  expect((await run([flag, "-I", "input.none"], input)).status).toBe(status);
});

test("--stdin reads the query", async () => {
  expect((await run(["--stdin", "-f", "raw", "-i", "input.yaml"], "input")).stdout).toBe('{"size":3}\n');
});

test.each([
  [[], "give one query"],
  [["x ="], "unexpected eof token"],
  [["x"], "var x is unsafe"],
  [["-i", "absent.json", "input"], "absent.json: no such file or folder"],
  [["-d", "absent", "input"], "absent: no such file or folder"],
  [["--strict-builtin-errors", "1 / 0"], "divide by zero"],
  [["--fail", "--fail-defined", "1"], "cannot be used with"],
])("%j exits 3", async (args, message) => {
  expect(await run(args)).toEqual({ status: 3, stdout: "", stderr: expect.stringContaining(message) });
});
