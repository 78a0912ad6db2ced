import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { check, PolicyError } from "policycheck";
import { expect, test } from "vitest";
import { connectionTo } from "../../src/share/connection.js";
import { command, folder } from "../support/command.js";
import { BASIC, certificate, PASSWORD, serve, serveFiles, USER } from "./servers.js";
import { commit, git, project, refusedWith, rule, tarball } from "./support.js";

const RULE = rule("from the web");
const OWN = { "policy/a.rego": rule("own") };

test("files and archives are downloaded over TLS", async () => {
  const repository = folder();
  commit(repository, { "k8s/a.rego": RULE, "README.md": "" });
  git(repository, "archive", "--prefix=policies-1.0/", "--output=a.zip", "HEAD");
  const archive = tarball({ "/k8s/a.rego": RULE, "./b.rego": { type: "SymbolicLink", linkpath: "k8s/a.rego" } });
  const tls = certificate();
  const served = {
    "a.rego": RULE,
    "a.tgz": archive,
    latest: archive,
    "a.zip": readFileSync(join(repository, "a.zip")),
  };
  const { url } = await serveFiles(served, tls);
  const { run, filesIn } = project({}, { SSL_CERT_FILE: tls.cert });
  const forms: [string, object][] = [
    [`a.rego?checksum=sha256:${createHash("sha256").update(RULE).digest("hex")}`, { "a.rego": RULE }],
    ["a.rego?filename=b.rego", { "b.rego": RULE }],
    ["a.tgz", { "k8s/a.rego": RULE, "b.rego": RULE }],
    ["latest//k8s?archive=tar.gz", { "a.rego": RULE }],
    ["a.zip//*/k8s", { "a.rego": RULE }],
  ];
  for (const [i, [path, files]] of forms.entries()) {
    expect(await run("pull", `${url}/${path}`, "-p", `${i}`), path).toMatchObject({ status: 0 });
    expect(filesIn(`${i}`), path).toEqual(files);
  }
});

test("a bad download is refused with its cause, and leaves the old policies whole", async () => {
  const good = tarball({ "a.rego": RULE, "b.rego": RULE });
  const { url } = await serveFiles({
    "good.tgz": good,
    "other.tgz": tarball({ "b.rego": rule("other") }),
    "up.tgz": tarball({ "../up.rego": RULE }),
    "link.tgz": tarball({ out: { type: "SymbolicLink", linkpath: ".." }, "out/up.rego": RULE }),
    "cut.tgz": good.subarray(0, -20),
    "bomb.tgz": Buffer.concat(Array(257).fill(gzipSync(Buffer.alloc(2 ** 20)))),
    "clash.tgz": tarball({ "c.rego": RULE, "c.rego/d.rego": RULE }),
    page: "<!DOCTYPE html>",
  });
  const { run, filesIn } = project(OWN);
  const before = filesIn(".");
  for (const [path, reason] of [
    ["missing.rego", "answers 404"],
    [`good.tgz?checksum=${"0".repeat(64)}`, "its checksum is sha256:"],
    ["other.tgz", "both have a b.rego"],
    ["up.tgz", "would lead out of the folder"],
    ["link.tgz", "leads outside the source"],
    ["cut.tgz", "not a readable tgz archive"],
    ["bomb.tgz", "larger than the limit of 256 MB"],
    ["clash.tgz", "c.rego is in the way"],
    ["a.tar.xz", "tar.xz archives are not supported"],
    ["page", "this is a web page"],
  ]) {
    expect(await run("pull", `${url}/good.tgz`, `${url}/${path}`), path).toMatchObject(refusedWith(reason));
    expect(filesIn("."), path).toEqual(before);
  }
});

test("a link in the policy folder does not lead a download out of it", async () => {
  const { url } = await serveFiles({ "a.tgz": tarball({ "lib/a.rego": RULE }) });
  const { run, cwd } = project(OWN);
  symlinkSync("..", join(cwd, "policy/lib"));
  expect(await run("pull", `${url}/a.tgz`)).toMatchObject(refusedWith("lib is in the way"));
  expect(existsSync(join(cwd, "a.rego"))).toBe(false);
});

test("as in conftest, pull keeps a file that --update replaces, and makes an absolute folder relative", async () => {
  const { url } = await serveFiles({ "a.rego": RULE });
  const { run, filesIn } = project(OWN);
  expect(await run("pull", `${url}/a.rego`)).toMatchObject(refusedWith("exists already"));
  const updated = await run("test", "pod.yaml", "-u", `${url}/a.rego`);
  expect(updated).toMatchObject({ status: 1, stderr: expect.stringContaining("policy/a.rego: replaced by") });
  const elsewhere = folder();
  await run("pull", `${url}/a.rego`, "-p", elsewhere);
  expect([filesIn(elsewhere), existsSync(join(elsewhere, "a.rego"))]).toEqual([{ "a.rego": RULE }, false]);
  await run("pull", `${url}/a.rego`, "-p", elsewhere, "--absolute-paths");
  expect(existsSync(join(elsewhere, "a.rego"))).toBe(true);
});

test("a download that no check would read does not pass unnoticed", async () => {
  const { url } = await serveFiles({ latest: tarball({ "a.rego": RULE }) });
  const { run } = project(OWN);
  expect(await run("test", "pod.yaml", "-u", `${url}/latest`)).toMatchObject(refusedWith("holds no policies or data"));
  expect((await run("pull", `${url}/latest`)).stderr).toMatch(/^notice: .* holds no policies or data/);
  const asBundle = await run("test", "pod.yaml", "-u", `${url}/latest?filename=b.tar.gz`);
  expect(asBundle.stdout).toContain("from the web");
});

test("the library updates too, and throws its own errors", async () => {
  const { url } = await serveFiles({ "a.rego": RULE });
  const options = { cwd: project().cwd, paths: ["pod.yaml"], locate: false };
  const { results } = await check({ ...options, update: [`${url}/a.rego`] });
  expect(results[0].findings).toMatchObject([{ message: "from the web" }]);
  await expect(check({ ...options, update: [`${url}/b.rego`] })).rejects.toThrow(PolicyError);
});

test("a busy server, a cut connection and a silence are each tried again", async () => {
  let tries = 0;
  const { url } = await serve((request, response) => {
    tries++;
    if (tries === 1) response.writeHead(429, { "retry-after": "0" }).end();
    if (tries === 2) response.writeHead(200, { "content-length": 99 }).write("pack", () => request.socket.destroy());
    if (tries >= 4) response.end(RULE);
  });
  const { run, filesIn } = project();
  expect(await run("pull", `${url}/a.rego`, "--timeout", "2s")).toMatchObject({ status: 0 });
  expect(filesIn("policy")).toEqual({ "a.rego": RULE });
});

test("a slow download shows progress, and a signal ends it with the old policies whole", async () => {
  const { url } = await serve((_, response) => response.writeHead(200, { "content-length": 4096 }).write("pack"));
  const { cwd, filesIn } = project(OWN);
  const child = spawn(process.execPath, [command, "test", "pod.yaml", "-u", `${url}/a.rego`], { cwd });
  await new Promise((seen) => child.stderr.on("data", (text) => /a\.rego: 1 KB of 4 KB/.test(text) && seen(text)));
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([3, null]);
  expect(filesIn(".")).toMatchObject(OWN);
});

test("a login in the URL is not shown, and follows no redirect to another host or to plain HTTP", async () => {
  const tls = certificate();
  const seen: (string | undefined)[] = [];
  const other = await serve(({ headers }, response) => response.end(seen.push(headers.authorization) && RULE), tls);
  const { url } = await serve(({ url, headers }, response) => {
    seen.push(headers.authorization);
    const location = url?.includes("plain") ? other.url.replace("https", "http") : other.url;
    response.writeHead(302, { location }).end();
  }, tls);
  const { run } = project({}, { SSL_CERT_FILE: tls.cert });
  const start = url.replace("//", `//${USER}:${PASSWORD}@`);
  const runs = [await run("pull", `${start}/a.rego?sig=hunter2`), await run("pull", `${start}/plain.rego?sig=hunter2`)];
  expect(runs).toMatchObject([{ status: 0 }, refusedWith("is not https")]);
  expect(seen).toEqual([BASIC, undefined, BASIC]);
  expect(JSON.stringify(runs)).not.toMatch(new RegExp(`${PASSWORD}|hunter2`));
});

test.each([
  ["pull", "https://ci:hun/ter2@127.0.0.1/a.rego"],
  ["pull", "oci://ci:hunter2@127.0.0.1:1/a"],
  ["push", "ci:hunter2@127.0.0.1:1/a"],
])("%s %s is refused without its password", async (name, address) => {
  const { status, stderr } = await project(OWN).run(name, address);
  expect([status, stderr]).toEqual([3, expect.stringMatching(/^error: cannot \w+ (\w+:..)?127.0.0.1/)]);
  expect(stderr).not.toContain("ter2");
});

test("HTTPS_PROXY and HTTP_PROXY are used", async () => {
  const tls = certificate();
  const { port } = await serveFiles({ "a.rego": RULE }, tls);
  const proxy = await serve(({ url }, response) => response.end(`# ${url}`));
  proxy.server.on("connect", (_, client) => {
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    const upstream = connect(port, "127.0.0.1");
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ])
      from.on("error", () => {}).pipe(to);
  });
  const env = { HTTPS_PROXY: proxy.url, HTTP_PROXY: proxy.url, NO_PROXY: "none.test", SSL_CERT_FILE: tls.cert };
  const { run, filesIn } = project({}, env);
  await run("pull", "https://policies.test/a.rego", "http://policies.test/b.rego");
  expect(filesIn("policy")).toEqual({ "a.rego": RULE, "b.rego": "# http://policies.test/b.rego" });
});

test.each([
  ["corp.test", "http://git.corp.test", false],
  ["corp.test", "http://notcorp.test", true],
  [".corp.test", "http://corp.test", true],
  ["a.test, corp.test:81", "http://corp.test:81", false],
  ["corp.test:81", "http://corp.test", true],
  ["192.0.2.0/24", "http://192.0.2.7", false],
  ["192.0.2.0/24", "http://corp.test", true],
  ["*", "http://corp.test", false],
  ["", "http://localhost:5000", false],
])("with no_proxy=%s, whether %s is proxied is %s", (no_proxy, url, isProxied) => {
  const { agent } = connectionTo(new URL(url), { http_proxy: "proxy.test:3128", no_proxy }, AbortSignal.abort());
  expect(Boolean(agent)).toBe(isProxied);
});
