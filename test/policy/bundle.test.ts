import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadPolicy as loadWithSdk } from "@open-policy-agent/opa-wasm";
import * as tar from "tar";
import { expect, test } from "vitest";
import { cacheEntries, folder, policycheck } from "../support/command.js";

const POLICY = `package shop.ports

deny contains sprintf("port %d is not among %v", [input.port, {port | some port in data.allowed}]) if {
	not input.port in data.allowed
}

warn_name contains "no name" if not input.name

exception contains ["name"] if input.port == 22
`;
const FINDINGS = `FAIL - app.yaml - shop.ports - port 22 is not among {80, 443}
EXCP - app.yaml - shop.ports - data.shop.ports.exception[_][_] == "name"

2 tests, 0 passed, 0 warnings, 1 failure, 1 exception
`;

async function built(policy = POLICY) {
  const cwd = folder({
    "policy/ports.rego": policy,
    "allowed.json": '{"allowed": [443, 80]}',
    "app.yaml": "# an app\nport: 22\n",
  });
  expect(await policycheck(["build", "-d", "allowed.json", "-o", "out/b.tar.gz"], { cwd })).toMatchObject({
    status: 0,
    stderr: "",
  });
  const unpacked = folder();
  tar.extract({ file: join(cwd, "out/b.tar.gz"), cwd: unpacked, sync: true });
  rmSync(join(cwd, "policy"), { recursive: true });
  return {
    cwd,
    read: (name) => readFileSync(join(unpacked, name)),
    repack(changes, names = [".manifest", "data.json", "policy.wasm", "policycheck.json"]) {
      for (const [name, content] of Object.entries(changes)) writeFileSync(join(unpacked, name), content);
      tar.create({ file: join(cwd, "out/b.tar.gz"), cwd: unpacked, gzip: true, sync: true }, names);
    },
    check: (...flags) =>
      policycheck(["test", "app.yaml", "-p", "out/b.tar.gz", ...flags], {
        cwd,
        env: { POLICYCHECK_CACHE_DIR: join(cwd, "cache") },
      }),
  };
}

test("a bundle checks with its data and no compile, and its findings have lines", async () => {
  const { cwd, check } = await built();
  expect(await check()).toEqual({ status: 1, stdout: FINDINGS, stderr: "" });
  expect(cacheEntries(join(cwd, "cache"))).toEqual([]);
  expect(JSON.parse((await check("-o", "json")).stdout)[0].failures[0].loc).toMatchObject({
    file: "app.yaml",
    line: 2,
  });
});

test("a bundle that needs no host function of ours runs in OPA's own SDK", async () => {
  const { read } = await built();
  const manifest = JSON.parse(read(".manifest").toString());
  expect(manifest.metadata.policycheck).toMatchObject({ formatVersion: 1, needsPolicycheckHost: false });
  const policy = await loadWithSdk(read("policy.wasm"));
  policy.setData(JSON.parse(read("data.json").toString()));
  expect(policy.evaluate({ port: 80 }, "shop/ports/warn_name")).toEqual([{ result: ["no name"] }]);
  expect(policy.evaluate({ port: 80, name: "a" }, "shop/ports/warn_name")).toEqual([{ result: [] }]);
});

test("the manifest lists the host functions that only we supply", async () => {
  const { read } = await built('package main\ndeny contains "x" if regex.match("a", input.name)\n');
  expect(JSON.parse(read(".manifest").toString()).metadata.policycheck).toMatchObject({
    needsPolicycheckHost: true,
    hostFunctions: ["regex.match"],
  });
  const policy = await loadWithSdk(read("policy.wasm"), undefined, { "regex.match": (_, text) => text === "a" });
  expect(policy.evaluate({ name: "a" }, "main/deny")).toEqual([{ result: ["x"] }]);
});

test("a bundle from another release is compiled afresh from its sources", async () => {
  const { read, repack, check } = await built();
  const contents = JSON.parse(read("policycheck.json").toString());
  repack({
    "policycheck.json": JSON.stringify({ ...contents, compiled: { ...contents.compiled, key: "older", facts: {} } }),
  });
  expect((await check()).stdout).toBe(FINDINGS);
});

test("a bundle without our manifest runs its policy.wasm as it is, through OPA's ABI", async () => {
  const { repack, check } = await built();
  repack({ ".manifest": "{}" }, [".manifest", "data.json", "policy.wasm"]);
  expect(await check("-n", "shop.ports")).toEqual({ status: 1, stdout: FINDINGS, stderr: "" });
});

test("a newer, altered or damaged bundle is refused", async () => {
  const { cwd, read, repack, check } = await built();
  const refusal = (text) => ({ status: 3, stdout: "", stderr: expect.stringContaining(text) });
  repack({ "policy.wasm": read("policy.wasm").subarray(1) });
  expect(await check()).toEqual(refusal("policy.wasm is not the one that it was built with"));
  repack({ ".manifest": '{"metadata": {"policycheck": {"formatVersion": 2}}}' });
  expect(await check()).toEqual(refusal("format version 2; upgrade policycheck"));
  repack({ ".manifest": "{}" });
  expect(await check()).toEqual(refusal("policy.wasm cannot be loaded"));
  writeFileSync(join(cwd, "out/b.tar.gz"), "not an archive");
  expect(await check()).toEqual(refusal("out/b.tar.gz: not a readable bundle"));
});
