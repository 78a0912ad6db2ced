import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { check, constraint, findings, load, object, template } from "./support.js";

const TWO = `package two
violation[{"msg": "host network"}] { input.review.object.spec.hostNetwork }
violation[{"msg": "no owner"}] { not input.review.object.metadata.labels.owner }`;
const policies = [template("Two", { rego: TWO }), constraint("Two")];
const modules = { "p.rego": 'package main\ndeny contains "no team" if not input.metadata.labels.team' };

test.each([
  ["Pod/web", "exception"],
  ["Pod/shop/web", "exception"],
  ["Pod/other/web", "failure"],
])("under a default namespace, a waiver of %s is the same for Rego and constraints: %s", async (resource, level) => {
  const waivers = ["main.deny", "Two/it"].map((rule) => ({ rule, resource, reason: "r" }));
  const report = await check(policies, [object("Pod", "web")], { modules, waivers, defaultNamespace: "shop" });
  expect(findings(report).map((finding) => finding.level)).toEqual([level, level]);
});

test("each breach names the definition that raised it", async () => {
  const text = `${dump(policies[0], { lineWidth: -1 })}---\n${dump(policies[1])}`;
  const report = (await load(text)).checkValue(object("Pod", "web", {}, { spec: { hostNetwork: true } }));
  const lines = findings(report).map(({ message, rule }) => [message, text.split("\n")[(rule.line ?? 0) - 1].trim()]);
  expect(lines).toEqual([
    ["host network", TWO.split("\n")[1]],
    ["no owner", TWO.split("\n")[2]],
  ]);
});
