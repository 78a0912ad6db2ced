import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type Report, verify } from "policycheck";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { explanationOf, policy, verdictsOf } from "./support.js";

const tests = `package main

import data.main as policy

pod := {"kind": "Pod", "name": "web"}
has_count(found, wanted) if count(found) == wanted
test_count if count(deny) == 2 with input as pod
test_equal if deny == {"other"} with input as pod
test_field if {
	found := yaml.unmarshal("spec: {replicas: 1}")
	found.spec.paused
}
test_every if every size in [1, 7] { size < 5 }
test_helper if has_count(deny, 3) with input as pod
test_member if deny["web"] with input as {"kind": "Pod"}
test_call if {
	port := to_number(pod.name)
	port > 0
}
test_parsed if parse_config("yaml", "a: yes") == {}
test_negated if not deny with input as {}
test_bare if policy.deny with input as {}
test_shadowed if {
	deny := true
	deny
}
`;

let report: Report;
beforeAll(async () => {
  report = await verify({ modules: { "p.rego": policy, "t.rego": tests } });
});

test.each([
  [
    "test_count",
    ["t.rego:7: count(deny) == 2 with input as pod", '  deny is {"web is a bare Pod"}', "  count(deny) is 1"],
  ],
  ["test_equal", ['t.rego:8: deny == {"other"} with input as pod', '  deny is {"web is a bare Pod"}']],
  [
    "test_field",
    ["t.rego:11: found.spec.paused", "  found.spec.paused is undefined", '  found.spec is {"replicas": 1}'],
  ],
  ["test_every", ["t.rego:13: every size in [1, 7] { size < 5 }", "  failed at t.rego:13: size < 5", "    size is 7"]],
  [
    "test_call",
    ["t.rego:17: port := to_number(pod.name)", '  pod.name is "web"', "  to_number(pod.name) is undefined"],
  ],
  [
    "test_parsed",
    ['t.rego:20: parse_config("yaml", "a: yes") == {}', '  parse_config("yaml", "a: yes") is {"a": true}'],
  ],
])("%s shows its expression and values", (name, lines) => {
  expect(explanationOf(report, name)).toEqual(lines);
});

test("a failure is followed into the function or rule that it came from", () => {
  expect(explanationOf(report, "test_helper")).toEqual(
    expect.arrayContaining([
      "  failed at t.rego:6: count(found) == wanted",
      "    count(found) is 1",
      "    wanted is 3",
    ]),
  );
  expect(explanationOf(report, "test_member")).toEqual(
    expect.arrayContaining(["  deny is set()", "    input.name is undefined"]),
  );
});

test("a set used as a condition keeps OPA's verdict, and gets a notice", () => {
  expect(verdictsOf(report)).toMatchObject({ "data.main.test_negated": "failure", "data.main.test_bare": "passed" });
  expect(report.notices).toEqual([
    "t.rego:21: `not deny` never holds, since even an empty set is defined: write count(deny) == 0",
    "t.rego:22: `policy.deny` always holds, since even an empty set is defined: write count(policy.deny) > 0",
  ]);
});

test("explaining, tracing and measuring a test do not send its request again", async () => {
  let visits = 0;
  const server = createServer((_, response) => response.end(`visit ${++visits}`)).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const cwd = folder({
    "url.json": JSON.stringify({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` }),
    "policy/net_test.rego": `package main
test_sent if {
	body := http.send({"method": "post", "url": data.url}).raw_body
	body == "other"
}`,
  });
  const args = ["verify", "-d", "url.json", "--allow-net", "127.0.0.1", "--coverage", "--trace", "-o", "json"];
  const [result] = JSON.parse((await policycheck(args, { cwd })).stdout);
  expect(result.failures[0].explanation).toContain('  body is "visit 1"');
  expect(visits).toBe(1);
});

test("an explanation sees the clock and the random values that the test saw", async () => {
  const body = 'seen := [time.now_ns(), uuid.rfc4122("a"), rand.intn("a", 1000000)]\nprint(seen)\ncount(seen) == 0';
  const drawn = await verify({ modules: { "t.rego": `package main\ntest_drawn if {\n${body}\n}` } });
  expect(explanationOf(drawn, "test_drawn")?.[1]).toBe(
    drawn.results[0]?.prints?.[0]?.replace("t.rego:4:", "  seen is"),
  );
});
