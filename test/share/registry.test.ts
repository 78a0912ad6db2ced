import { createHash } from "node:crypto";
import { chmodSync, copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { lacks } from "../render/support.js";
import { cacheEntries, folder } from "../support/command.js";
import { BASIC, certificate, PASSWORD, REFRESH_TOKEN, serve, startRegistry, USER } from "./servers.js";
import { project, refusedWith, rule } from "./support.js";

const POLICIES = {
  "policy/main.rego": rule("from the registry"),
  "policy/lib/names.rego": "package lib\n",
  "policy/limits.yaml": "replicas: 3\n",
};

const sha256 = (text: string): string => createHash("sha256").update(text).digest("hex");

function dockerConfig(config: object): Record<string, string> {
  return { DOCKER_CONFIG: folder({ "config.json": JSON.stringify(config) }) };
}

function loggedIn(host: string, password = PASSWORD): Record<string, string> {
  return dockerConfig({ auths: { [host]: { auth: btoa(`${USER}:${password}`) } } });
}

describe.skipIf(lacks("docker-registry") || lacks("conftest"))("with a real registry", () => {
  test.each([undefined, "basic", "token"] as const)(
    "artifacts pass to and from conftest (login: %s)",
    async (login) => {
      const { host } = await startRegistry({ login });
      const { run, conftest, filesIn } = project(POLICIES, login && loggedIn(host));
      const pushed = await run("push", `${host}/team/ours:v1`);
      expect(pushed).toMatchObject({ status: 0, stdout: expect.stringMatching(/digest: sha256:\w{64}\n$/) });
      await conftest("pull", `oci://${host}/team/ours:v1`, "-p", "by-conftest");
      expect(filesIn("by-conftest")).toEqual(POLICIES);

      await conftest("push", `${host}/team/theirs`);
      const pulled = await run("pull", `${host}/team/theirs`, "-p", "by-us");
      expect(pulled.status).toBe(0);
      expect(filesIn("by-us")).toEqual(POLICIES);
      expect(JSON.stringify([pushed, pulled])).not.toContain(PASSWORD);
    },
  );

  test.each(["basic", "token"] as const)("a missing or wrong %s login is explained", async (login) => {
    const { host } = await startRegistry({ login });
    expect(await project().run("pull", `${host}/a`)).toMatchObject(refusedWith("no login is stored"));
    const wrong = await project({}, loggedIn(host, "hunter2")).run("pull", `${host}/a`);
    expect(wrong).toMatchObject(refusedWith(`the stored login was refused: run \`docker login ${host}\``));
    expect(wrong.stderr).not.toContain("hunter2");
  });

  test.each([
    { Username: USER, Secret: PASSWORD },
    { Username: "<token>", Secret: REFRESH_TOKEN },
  ])("a credential helper gives the login of $Username", async (answer) => {
    const { host } = await startRegistry({ login: "token" });
    const script = `#!/bin/sh\n[ "$1 $(cat)" = "get ${host}" ] && echo '${JSON.stringify(answer)}'\n`;
    const bin = folder({ "docker-credential-own": script });
    chmodSync(join(bin, "docker-credential-own"), 0o755);
    const env = { ...dockerConfig({ credHelpers: { [host]: "own" } }), PATH: bin + delimiter + process.env.PATH };
    expect(await project(POLICIES, env).run("push", `${host}/a`)).toMatchObject({ status: 0 });
  });

  test("--tls reaches a registry on loopback over TLS, if it is trusted", async () => {
    const tls = certificate();
    const { host } = await startRegistry({ tls });
    const { run } = project(POLICIES, { SSL_CERT_FILE: tls.cert });
    expect(await run("push", `${host}/a`)).toMatchObject(refusedWith("pass --tls"));
    expect(await run("push", "--tls", `${host}/a`)).toMatchObject({ status: 0 });
    expect(await project().run("pull", "-s", `${host}/a`)).toMatchObject(refusedWith("is not trusted"));
  });

  test("a pushed bundle runs with no compile, beside the folder's own policies too", async () => {
    const { host } = await startRegistry();
    const author = project(POLICIES);
    await author.run("build");
    expect(await author.run("push", `${host}/compiled`, "bundle.tar.gz")).toMatchObject({ status: 0 });
    await author.conftest("pull", `${host}/compiled`, "-p", "by-conftest");
    expect((await author.run("test", "pod.yaml", "-p", "by-conftest")).stdout).toContain("from the registry");

    const cache = folder();
    const user = project({}, { POLICYCHECK_CACHE_DIR: cache });
    expect((await user.run("test", "pod.yaml", "-u", `${host}/compiled`)).stdout).toContain("from the registry");
    expect(cacheEntries(cache)).toEqual([]);
    writeFileSync(join(user.cwd, "policy/own.rego"), rule("own"));
    expect((await user.run("test", "pod.yaml")).stdout).toContain("2 failures");
  });

  test("push takes data alone, gives titles that can be pulled, and refuses what does not compile", async () => {
    const { host } = await startRegistry();
    const { run, conftest, filesIn, cwd } = project({
      ...POLICIES,
      "bad/a.rego": "package a\nx if y",
      "d/a.json": "{}",
    });
    await run("push", `${host}/data`, "-p", "", "-d", join(cwd, "d"));
    await conftest("pull", `${host}/data`, "-p", "out");
    expect(filesIn("out")).toEqual({ "d/a.json": "{}" });
    expect(await run("push", `${host}/bad`, "-p", "bad")).toMatchObject(refusedWith("bad/a.rego:2"));
    expect(await run("pull", `${host}/bad`)).toMatchObject(refusedWith("404"));
  });

  test("a lock keeps a digest after its tag has moved", async () => {
    const { host } = await startRegistry({ login: "basic" });
    const files = { "policycheck.yaml": `version: 1\npolicies:\n- policy: oci://${host}/a:v1\n` };
    const digest = (await project(POLICIES, loggedIn(host)).run("push", `${host}/a:v1`)).stdout.match(
      /sha256:\w+/,
    )?.[0];
    const [first, second] = [1, 2].map(() => project(files, { ...loggedIn(host), POLICYCHECK_CACHE_DIR: folder() }));
    await first.run("pull");
    expect(readFileSync(join(first.cwd, "policycheck.lock"), "utf8")).toContain(`"digest": "${digest}"`);
    await project({ "policy/main.rego": rule("moved") }, loggedIn(host)).run("push", `${host}/a:v1`);
    copyFileSync(join(first.cwd, "policycheck.lock"), join(second.cwd, "policycheck.lock"));
    await second.run("pull");
    expect((await second.run("test", "pod.yaml")).stdout).toContain("from the registry");
  });

  test("a layer that was changed in the registry's storage is refused", async () => {
    const { host, storage } = await startRegistry();
    const { run, filesIn } = project(POLICIES);
    await run("push", `${host}/a`);
    const hash = sha256(POLICIES["policy/limits.yaml"]);
    writeFileSync(join(storage, "docker/registry/v2/blobs/sha256", hash.slice(0, 2), hash, "data"), "replicas: 9\n");
    expect(await run("pull", `${host}/a`, "-p", ".")).toMatchObject(refusedWith("does not match the digest"));
    expect(filesIn(".")).toMatchObject(POLICIES);
  });
});

describe("with a registry that misbehaves", () => {
  const text = rule("stored elsewhere");
  const manifestOf = (title: string): string => {
    const layer = { digest: `sha256:${sha256(text)}`, size: text.length };
    return JSON.stringify({ layers: [{ ...layer, annotations: { "org.opencontainers.image.title": title } }] });
  };

  test.each([200, 401])("credentials follow no redirect to another host, which answers %i", async (status) => {
    const seen: (string | undefined)[] = [];
    const storage = await serve(({ headers }, response) => {
      seen.push(headers.authorization);
      response.writeHead(status, { "www-authenticate": `Bearer realm="${storage.url}/token"` }).end(text);
    });
    const { port } = await serve(({ url, headers }, response) => {
      if (headers.authorization !== BASIC) response.writeHead(401, { "www-authenticate": "Basic" }).end();
      else if (url?.includes("/manifests/")) response.end(manifestOf("a.rego"));
      else response.writeHead(307, { location: `${storage.url}/blob` }).end();
    });
    const run = await project({}, loggedIn(`127.0.0.1:${port}`)).run("pull", `127.0.0.1:${port}/a`);
    expect([run.status, seen]).toEqual([status === 200 ? 0 : 3, [undefined]]);
  });

  test.each([
    ["../a.rego", "", "would lead out of the folder"],
    ["a.rego", `@sha256:${"0".repeat(64)}`, "does not match the digest"],
  ])("the title %s at a%s is refused", async (title, digest, reason) => {
    const { port } = await serve(({ url }, response) =>
      response.end(url?.includes("/blobs/") ? text : manifestOf(title)),
    );
    const { run, filesIn } = project();
    expect(await run("pull", `oci://127.0.0.1:${port}/a${digest}`)).toMatchObject(refusedWith(reason));
    expect(Object.keys(filesIn("."))).toEqual(["pod.yaml"]);
  });
});
