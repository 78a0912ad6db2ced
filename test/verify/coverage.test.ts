import { readFileSync } from "node:fs";
import { join } from "node:path";
import { verify } from "policycheck";
import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { policy } from "./support.js";

const files = {
  "policy/pods.rego": policy,
  "policy/mixed.rego": `package mixed

import data.policycheck.kubernetes

is_large(size) if size > 9
test_small if not is_large(1)
test_library if count(kubernetes.pods) == 0
`,
  "policy/pod.yaml": "kind: Pod\nname: web\n",
  "policy/pods_test.rego": `package main

unused := 1
test_pod if count(deny) == 1 with input as parse_config_file("pod.yaml")
`,
};

test("covers policies, and not tests or imported libraries", async () => {
  const { coverage } = await verify({ cwd: folder(files), coverage: true });
  expect(coverage).toEqual({
    percent: 50,
    files: [
      { file: "policy/mixed.rego", covered: [5], uncovered: [5], percent: 50 },
      { file: "policy/pods.rego", covered: [3, 4, 5], uncovered: [8, 9, 10], percent: 50 },
    ],
  });
});

test("prints a table and writes lcov", async () => {
  const cwd = folder(files);
  const { status, stdout } = await policycheck(["verify", "--lcov", "out/lcov.info", "--threshold", "50"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toContain(`
FILE               COVERAGE  LINES  NOT COVERED
policy/mixed.rego     50.0%    1/2  5
policy/pods.rego      50.0%    3/6  8-10
total                 50.0%    4/8
`);
  expect(readFileSync(join(cwd, "out/lcov.info"), "utf8").replaceAll("\n", " ")).toBe(
    "TN: SF:policy/mixed.rego BRDA:5,0,0,1 BRDA:5,0,1,0 BRF:2 BRH:1 DA:5,1 LF:1 LH:1 end_of_record " +
      "TN: SF:policy/pods.rego DA:3,1 DA:4,1 DA:5,1 DA:8,0 DA:9,0 DA:10,0 LF:6 LH:3 end_of_record ",
  );
});

test("fails below the threshold, and keeps the table out of JSON", async () => {
  const { status, stdout, stderr } = await policycheck(["verify", "--threshold", "50.1", "-o", "json"], {
    cwd: folder(files),
  });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toHaveLength(3);
  expect(stderr).toMatch(/total +50.0%.*coverage is 50.0%, below the threshold of 50.1%/s);
});

test("a test that the interpreter cannot finish in time is an error, and the others still count", async () => {
  // The compiled policy joins by an index, where the interpreter tries every pair.
  const modules = {
    "p.rego": "package main\nfirst := 1\nlast := 2",
    "slow_test.rego": `package main
items := [{"id": i} | some i in numbers.range(1, 10000)]
pairs contains a.id if {
	some a in items
	some b in items
	a.id == b.id
}
test_first if first == 1
test_slow if count(pairs) == 10000
test_last if last == 2`,
  };
  const { errors, coverage } = await verify({ modules, coverage: true, timeout: 3000 });
  expect(errors).toMatchObject([
    { message: expect.stringMatching(/test_slow: its coverage could not be .* time limit/) },
  ]);
  expect(coverage?.percent).toBe(100);
});
