import { check, exitCode } from "policycheck";
import { expect, test } from "vitest";
import { folder } from "../support/command.js";

test("sound files that cannot be evaluated alone are unchecked in a folder, and errors when named", async () => {
  const cwd = folder({
    "policy/main.rego": 'package main\n\ndeny contains "no" if input.kind == "Pod"\n',
    "in/map.yaml": "kind: ConfigMap\n",
    "in/schema.cue": "replicas: int\n",
    "in/app.jsonnet": '{ name: std.extVar("name") }\n',
  });
  const found = await check({ cwd, paths: ["in"] });
  expect(found.account).toMatchObject({ checked: ["in/map.yaml"], unchecked: ["in/app.jsonnet", "in/schema.cue"] });
  expect(exitCode(found)).toBe(0);
  expect(exitCode(await check({ cwd, paths: ["in/schema.cue"] }))).toBe(3);
});

test("under the packs, CUE and Jsonnet that look like manifests are unchecked", async () => {
  const cwd = folder({
    "map.yaml": "apiVersion: v1\nkind: ConfigMap\nmetadata: {name: a}\n",
    "pod.cue": 'apiVersion: "v1"\nkind: "Pod"\n',
    "pod.jsonnet": '{ apiVersion: "v1", kind: "Pod" }\n',
    "colours.jsonnet": '{ red: "#f00" }\n',
  });
  const { account } = await check({ cwd, policy: ["builtin"] });
  expect(account).toMatchObject({ checked: ["map.yaml"], unchecked: ["pod.cue", "pod.jsonnet"] });
});
