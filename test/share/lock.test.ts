import { copyFileSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../support/command.js";
import { serve, serveFiles, serveGit } from "./servers.js";
import { commit, project, refusedWith, rule, tarball } from "./support.js";

/** A project whose one entry is `entry`, with a cache of its own. */
function configured(entry: object, files: Record<string, string> = {}) {
  const cache = folder();
  const config = JSON.stringify({ version: 1, policies: [entry] });
  const made = project({ "policycheck.yaml": config, ...files }, { POLICYCHECK_CACHE_DIR: cache });
  return { ...made, cache, lockFile: join(made.cwd, "policycheck.lock") };
}

test("pull locks a commit, test needs no server, and only --update moves the lock", async () => {
  const root = folder();
  const first = commit(join(root, "p.git"), { "k8s/a.rego": rule("first") });
  const { url, server } = await serveGit(root);
  const policy = `git::${url}/p.git//k8s?ref=trunk`;
  const [author, ci] = [configured({ policy }), configured({ policy })];
  expect(await author.run("pull")).toMatchObject({ status: 0 });
  expect(JSON.parse(readFileSync(author.lockFile, "utf8"))).toEqual({
    version: 1,
    sources: { [policy]: { commit: first, content: expect.stringMatching(/^sha256:/) } },
  });

  const second = commit(join(root, "p.git"), { "k8s/a.rego": rule("second") });
  copyFileSync(author.lockFile, ci.lockFile);
  expect(await ci.run("test", "pod.yaml")).toMatchObject(refusedWith("is not in the cache; run `policycheck pull`"));
  await ci.run("pull");
  expect((await author.run("pull", "--update")).stderr).toContain(second);
  server.close();
  expect((await ci.run("test", "pod.yaml")).stdout).toContain("first");
  expect((await author.run("rules")).stdout).toContain("main");
  expect(await ci.run("pull")).toMatchObject({ status: 0 });
});

test("content that differs from the lock is refused, in the cache and at its source", async () => {
  const served = { "p.tgz": tarball({ "a.rego": rule("first") }) };
  const { run, cache } = configured({ policy: `${(await serveFiles(served)).url}/p.tgz` });
  await run("pull");
  const stored = join(cache, "pulled", readdirSync(join(cache, "pulled"))[0]);
  for (const name of ["a.rego", "added.rego"]) {
    await run("pull");
    writeFileSync(join(stored, name), "package main\n");
    expect(await run("test", "pod.yaml")).toMatchObject(refusedWith("differs from what policycheck.lock records"));
  }
  served["p.tgz"] = tarball({ "a.rego": rule("second") });
  expect(await run("pull")).toMatchObject(refusedWith("no longer holds what the lock file records"));
});

test("remote data and policies mix with local ones", async () => {
  const { url } = await serveFiles({ "a.rego": rule("first"), "names.json": '{"name": "shared"}' });
  const own = { "rules/own.rego": "package main\ndeny contains data.name if input.kind" };
  const { run } = configured({ policy: [`${url}/a.rego`, "rules"], data: `${url}/names.json` }, own);
  await run("pull");
  expect((await run("test", "pod.yaml")).stdout.match(/(?<=main - )\w+/g)?.sort()).toEqual(["first", "shared"]);
});

test("no file in a repository makes test call out", async () => {
  let requests = 0;
  const address = `${(await serve((_, response) => response.end(`${++requests}`))).url}/a.rego`;
  const { run, lockFile } = configured({ policy: address });
  expect(await run("test", "pod.yaml")).toMatchObject(refusedWith("is not in policycheck.lock"));
  expect(await run("test", "pod.yaml", "-p", address)).toMatchObject(refusedWith("is an address"));
  const settings = project({ "conftest.toml": `update = ["${address}"]`, "policy/a.rego": rule("first") });
  expect(await settings.run("test", "pod.yaml")).toMatchObject(refusedWith("never starts a download"));
  expect([requests, existsSync(lockFile)]).toEqual([0, false]);
});

test.each([
  ['{"version": 2}', "format version 2; upgrade policycheck"],
  ["<<<<<<< HEAD", "not a valid lock file"],
  ['{"version": 1, "sources": {"a": {"commit": "--x", "content": "sha256:../.."}}}', "not a valid lock file"],
])("the lock file %s is refused, and not overwritten", async (text, reason) => {
  const { run, lockFile } = configured({ policy: "git::file:///none" }, { "policycheck.lock": text });
  expect(await run("pull")).toMatchObject(refusedWith(reason));
  expect(readFileSync(lockFile, "utf8")).toBe(text);
});

test("a folder that is named like an address is still a folder", async () => {
  const { run } = configured({ policy: "github.com/acme/p" }, { "github.com/acme/p/a.rego": rule("first") });
  expect((await run("test", "pod.yaml")).stdout).toContain("first");
});

test("pulling another version of a source keeps the files of the first, and says so", async () => {
  const root = folder();
  const first = commit(join(root, "p.git"), { "k8s.rego": rule("first"), "lib.rego": "package lib\n" });
  commit(join(root, "p.git"), {
    "k8s.rego": undefined,
    "tf.rego": rule("second"),
    "lib.rego": "package lib\nx := 1\n",
  });
  const address = `git::${(await serveGit(root)).url}/p.git?ref=`;
  const { run, filesIn } = project();
  await run("pull", address + first);
  const { stderr } = await run("pull", `${address}trunk`);
  expect(stderr.match(/notice: .*/g)).toEqual([expect.stringMatching(/k8s\.rego: stays from another version/)]);
  expect(filesIn("policy")).toEqual({
    "k8s.rego": rule("first"),
    "tf.rego": rule("second"),
    "lib.rego": "package lib\nx := 1\n",
  });
});

test("a change to the lock alone cannot swap the policies of a pinned address", async () => {
  const root = folder();
  const pinned = commit(join(root, "p.git"), { "a.rego": rule("first") });
  commit(join(root, "p.git"), { "a.rego": "package main\ndeny contains 1 if false\n" });
  const [strict, lax] = [pinned, "trunk"].map((ref) => (url: string) => `git::${url}/p.git?ref=${ref}`);
  const { url } = await serveGit(root);
  const { run, cwd, lockFile } = configured({ policy: [strict(url)], data: [lax(url)] });
  await run("pull");
  const { sources } = JSON.parse(readFileSync(lockFile, "utf8"));
  writeFileSync(join(cwd, "policycheck.yaml"), JSON.stringify({ version: 1, policies: [{ policy: strict(url) }] }));
  const lockTo = (entry: object) =>
    writeFileSync(lockFile, JSON.stringify({ version: 1, sources: { [strict(url)]: entry } }));
  lockTo(sources[lax(url)]);
  for (const args of [["pull"], ["test", "pod.yaml"]])
    expect(await run(...args)).toMatchObject(refusedWith("is locked at another revision"));
  lockTo({ commit: pinned, content: sources[lax(url)].content });
  expect(await run("test", "pod.yaml")).toMatchObject(refusedWith("is not in the cache"));
  expect(await run("pull")).toMatchObject(refusedWith("no longer holds what the lock file records"));
});

test("each configuration in a folder has its own lock", async () => {
  const { url } = await serveFiles({ "a.rego": rule("first"), "b.rego": rule("second") });
  const other = JSON.stringify({ version: 1, policies: [{ policy: `${url}/b.rego` }] });
  const { run } = configured({ policy: `${url}/a.rego` }, { "other.yaml": other });
  await run("pull");
  await run("pull", "--config", "other.yaml");
  expect((await run("test", "pod.yaml")).stdout).toContain("first");
  expect((await run("test", "pod.yaml", "--config", "other.yaml")).stdout).toContain("second");
});

test("a folder does not take the place of an address unnoticed", async () => {
  const short = configured({ policy: "github.com/acme/p" }, { "github.com/acme/p/a.rego": rule("first") });
  expect((await short.run("test", "pod.yaml")).stderr).toContain("write ./github.com/acme/p if that is meant");
  const full = configured({ policy: "git::p" }, { "git::p/a.rego": rule("first") });
  expect(await full.run("test", "pod.yaml")).toMatchObject(refusedWith("is not in policycheck.lock"));
});

test("no file in a repository makes a download write outside it", async () => {
  const address = `${(await serveFiles({ "a.rego": rule("first") })).url}/a.rego`;
  const outside = folder();
  const [bySetting, byLink] = [project({ "conftest.toml": `policy = ${JSON.stringify(outside)}` }), project()];
  symlinkSync(outside, join(byLink.cwd, "policy"));
  for (const { run } of [bySetting, byLink])
    expect(await run("test", "pod.yaml", "--update", address)).toMatchObject(refusedWith("outside the working folder"));
  for (const { run } of [project({ "conftest.toml": 'policy = "../out"' }), byLink])
    expect(await run("pull", address)).toMatchObject(refusedWith("outside the working folder"));
  expect(readdirSync(outside)).toEqual([]);
  expect(await byLink.run("test", "pod.yaml", "--update", address, "-p", outside)).toMatchObject({ status: 1 });
});
