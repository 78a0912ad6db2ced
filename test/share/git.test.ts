import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lacks } from "../render/support.js";
import { folder } from "../support/command.js";
import { PASSWORD, serveGit, USER } from "./servers.js";
import { commit, git, project, refusedWith, rule } from "./support.js";

const [OLD, NEW] = [{ "a.rego": rule("old"), "gone.rego": rule("gone") }, { "a.rego": rule("new") }];

/** Serves acme/policies.git, in which the folder k8s is OLD at the tag v1 and NEW on the default branch. */
async function hosted(options: { withLogin?: boolean } = {}) {
  const root = folder();
  const repository = join(root, "acme", "policies.git");
  const first = commit(repository, { "k8s/a.rego": OLD["a.rego"], "k8s/gone.rego": OLD["gone.rego"] });
  git(repository, "tag", "--message=First", "v1");
  commit(repository, { "k8s/a.rego": NEW["a.rego"], "k8s/gone.rego": undefined });
  const { url } = await serveGit(root, options);
  const rewritten = [
    "https://github.com/",
    "https://gitlab.com/",
    "https://gitlab.com/group/",
    "ssh://git@github.com/",
  ];
  const config = `[url "${url}/"]\n${rewritten.map((host) => `insteadOf = ${host}\n`).join("")}`;
  const env = { GIT_CONFIG_GLOBAL: join(folder({ config }), "config") };
  return { root, repository, first, env, url: `${url}/acme/policies.git` };
}

test("each form of address leads to its folder and version", async () => {
  const { url, env, first, repository } = await hosted();
  const { run, filesIn } = project({}, env);
  const forms: [string, object][] = [
    [`git::${url}`, { "k8s/a.rego": NEW["a.rego"] }],
    [`git::${url}//k8s?ref=v1&depth=1`, OLD],
    [`git::${url}//k*?ref=${first}`, OLD],
    [`git::${url}//k8s?ref=${first.slice(0, 8)}`, OLD],
    [`git::file://${repository}//k8s?ref=trunk`, NEW],
    ["github.com/acme/policies/k8s?ref=v1", OLD],
    ["gitlab.com/acme/policies//k8s", NEW],
    ["gitlab.com/group/acme/policies.git/k8s", NEW],
    ["git@github.com:acme/policies.git//k8s", NEW],
  ];
  for (const [i, [address, files]] of forms.entries()) {
    expect(await run("pull", address, "-p", `${i}`), address).toMatchObject({ status: 0 });
    expect(filesIn(`${i}`), address).toEqual(files);
  }
});

test.skipIf(lacks("conftest"))("conftest takes the same files from the same address", async () => {
  const { url, env } = await hosted();
  const { conftest, filesIn } = project({}, env);
  for (const [i, address] of [`git::${url}//k8s?ref=v1`, "github.com/acme/policies//k8s?ref=v1"].entries()) {
    await conftest("pull", address, "-p", `${i}`);
    expect(filesIn(`${i}`)).toEqual(OLD);
  }
});

test("an update drops what the source withdrew, and keeps the user's own and edited files", async () => {
  const { url, repository, first } = await hosted();
  const address = `git::${url}//k8s?ref=stable`;
  git(repository, "branch", "stable", first);
  const [untouched, edited] = [1, 2].map(() => project({ "policy/own.rego": rule("own") }));
  for (const { run } of [untouched, edited]) await run("pull", address);
  git(repository, "branch", "--force", "stable", "HEAD");
  writeFileSync(join(edited.cwd, "policy/gone.rego"), rule("edited"));
  const { status, stdout, stderr } = await untouched.run("test", "pod.yaml", "--update", address);
  expect(stderr).toContain("gone.rego: removed, since its source has withdrawn it");
  expect([status, stdout.match(/(?<=main - )\w+/g)?.sort()]).toEqual([1, ["new", "own"]]);
  await edited.run("pull", address);
  expect(edited.filesIn("policy")).toEqual({ ...NEW, "own.rego": rule("own"), "gone.rego": rule("edited") });
});

test("a mistake in an address is named, and changes nothing", async () => {
  const { url } = await hosted();
  const { run, filesIn } = project({ "policy/own.rego": "own" });
  for (const [address, reason] of [
    [`git::${url}?ref=v9`, "no branch, tag or commit v9"],
    [`git::${url}?ref=--upload-pack=x`, "is not a branch, tag or commit"],
    [`git::${url}//helm`, "it has no folder helm"],
    [`git::${url}//../x`, "must not hold .."],
    [`git::${url}x`, "not found"],
    ["github.com/acme", "github.com/<owner>/<repository>"],
  ])
    expect(await run("pull", `git::${url}`, address), address).toMatchObject(refusedWith(reason));
  expect(filesIn("policy")).toEqual({ "own.rego": "own" });
});

test("submodules and links within the repository are followed, and a link out of it is refused", async () => {
  const { root, repository, url } = await hosted();
  const library = commit(join(root, "acme", "lib.git"), { "lib.rego": "package lib\n" });
  symlinkSync("../k8s/a.rego", join(repository, "k8s/linked.rego"));
  commit(repository, { ".gitmodules": '[submodule "lib"]\npath = k8s/lib\nurl = ../lib.git\n' });
  git(repository, "update-index", "--add", "--cacheinfo", `160000,${library},k8s/lib`);
  git(repository, "commit", "--message=Add the library");
  const { run, filesIn } = project();
  await run("pull", `git::${url}//k8s`);
  expect(filesIn("policy")).toEqual({ ...NEW, "linked.rego": NEW["a.rego"], "lib/lib.rego": "package lib\n" });

  symlinkSync("../../outside", join(repository, "k8s/out.rego"));
  commit(repository, {});
  expect(await run("pull", `git::${url}//k8s`)).toMatchObject(refusedWith("k8s/out.rego leads outside the source"));
});

test("a login in the address reaches the server, and neither the output nor a file", async () => {
  const { url } = await hosted({ withLogin: true });
  const address = (password: string): string => `git::${url.replace("//", `//${USER}:${password}@`)}//k8s`;
  const config = `version: 1\npolicies:\n- policy: ${address(PASSWORD)}\n`;
  const { run, cwd } = project({ "policycheck.yaml": config }, { POLICYCHECK_CACHE_DIR: folder() });
  const runs = [await run("pull"), await run("pull", address(PASSWORD)), await run("pull", address("hunter2"))];
  expect(runs.map(({ status }) => status)).toEqual([0, 0, 3]);
  const written = ["policycheck.lock", "policy/.policycheck-pull"].map((name) => readFileSync(join(cwd, name), "utf8"));
  expect(JSON.stringify([runs, written])).not.toMatch(new RegExp(`${PASSWORD}|hunter2`));
});
