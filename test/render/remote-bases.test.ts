import { execFileSync, spawn } from "node:child_process";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { folder } from "../support/command.js";
import { checkFolder, found, lacks } from "./support.js";

const POD = `apiVersion: v1
kind: Pod
metadata: {name: web}
spec: {containers: [{name: app, image: "example.com/app:1", securityContext: {privileged: true}}]}
`;

/**
 * Checks an overlay whose remote base lists one resource. The test's server is the user's proxy and answers for every
 * host, so no name is looked up.
 */
async function checkWithBase(resource: string, allowNet: string[], base = "http://bases.test/team/base.git?ref=main") {
  const [asked, logins] = [new Set<string>(), new Set<string | undefined>()];
  const server = createServer((request, response) => {
    const { hostname, pathname, search } = new URL(request.url ?? "", "http://127.0.0.1");
    asked.add(hostname);
    logins.add(request.headers["proxy-authorization"]);
    if (pathname === "/pod.yaml") return void response.end(POD);
    const [, repository, service] = /^(.*\.git)\/(info\/refs|git-upload-pack)$/.exec(pathname) ?? [];
    if (repository === undefined) return void response.writeHead(404).end();
    response.setHeader("Content-Type", `application/x-git-upload-pack-${search ? "advertisement" : "result"}`);
    if (service === "info/refs") response.write("001e# service=git-upload-pack\n0000");
    const git = spawn("git", [
      "upload-pack",
      "--stateless-rpc",
      ...(search ? ["--advertise-refs"] : []),
      root + repository,
    ]);
    request.pipe(git.stdin.on("error", () => {}));
    git.stdout.pipe(response);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const address = `127.0.0.1:${port}`;
  const root = folder({
    "team/base.git/kustomization.yaml": `resources: ["${resource.replace("PORT", String(port))}"]`,
    "team/inner.git/kustomization.yaml": "resources: [pod.yaml]",
    "team/inner.git/pod.yaml": POD,
  });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const name of ["base.git", "inner.git"]) {
    for (const args of [
      ["init", "-b", "main"],
      ["add", "."],
      [...identity, "commit", "-m", "Add"],
    ])
      execFileSync("git", args, { cwd: join(root, "team", name), stdio: "ignore" });
  }
  const isDirect = base.includes("SERVER");
  const env = { PATH: process.env.PATH, GIT_SSH_COMMAND: "false", HTTP_PROXY: isDirect ? "" : `me:a%40b@${address}` };
  const overlay = { "kustomization.yaml": `resources: ["${base.replace("SERVER", address)}"]` };
  const report = await checkFolder(overlay, { env, allowNet });
  return {
    asked: [...asked].sort(),
    logins: [...logins],
    failures: found(report, "kubernetes.privileged").length,
    next: (report.unchecked ?? []).map(({ next }) => next),
  };
}

describe.skipIf(lacks("kustomize"))("what a remote base refers to, which needs kustomize on the PATH", () => {
  const OVER_HTTP = ["http://other.test/pod.yaml", "http://other.test/team/inner.git?ref=main"];

  test.each([...OVER_HTTP, "https://other.test/pod.yaml", "git@other.test:team/inner.git"])(
    "%s is not asked for until its host is allowed",
    async (resource) => {
      expect(await checkWithBase(resource, ["bases.test"])).toMatchObject({
        asked: ["bases.test"],
        failures: 0,
        next: ["allow that with --allow-net other.test"],
      });
    },
  );

  test.each(OVER_HTTP)("%s is then checked, through the user's own proxy", async (resource) => {
    expect(await checkWithBase(resource, ["bases.test", "other.test"])).toEqual({
      asked: ["bases.test", "other.test"],
      logins: [`Basic ${btoa("me:a@b")}`],
      failures: 1,
      next: [],
    });
  });

  test.each([
    ["http://127.0.0.1:PORT/pod.yaml", "127.0.0.1"],
    ["http://localhost:PORT/pod.yaml", "localhost"],
    ["http://[::ffff:127.0.0.1]:PORT/pod.yaml", "[::ffff:127.0.0.1]"],
    ["http://127.0.0.1:PORT/pod.yaml?@bases.test/", "127.0.0.1"],
    ["http://a@b@127.0.0.1:PORT/pod.yaml", "127.0.0.1"],
  ])("%s, for which Go uses no proxy, needs its host allowed too", async (resource, host) => {
    expect(await checkWithBase(resource, ["bases.test"])).toMatchObject({
      asked: ["bases.test"],
      next: [`allow that with --allow-net ${host}`],
    });
  });

  test("a file on this machine is checked once its host is allowed", async () => {
    const run = await checkWithBase("http://127.0.0.1:PORT/pod.yaml", ["bases.test", "127.0.0.1"]);
    expect(run).toMatchObject({ asked: ["127.0.0.1", "bases.test"], failures: 1, next: [] });
  });

  test("an allowed host is reached directly when the user has no proxy", async () => {
    const run = await checkWithBase("", ["127.0.0.1"], "http://SERVER/team/inner.git?ref=main");
    expect(run).toMatchObject({ failures: 1, next: [] });
  });
});
