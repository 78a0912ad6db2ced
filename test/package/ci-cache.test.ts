import { readdirSync, readFileSync, renameSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { brotliCompressSync } from "node:zlib";
import { load } from "js-yaml";
import { describe, expect, onTestFinished, test } from "vitest";
import { command, folder, root } from "../support/command.js";
import { run, succeed } from "./support.js";

const FILES = { "policy/main.rego": 'package main\n\ndeny contains "no" if input.bad\n', "app.yaml": "bad: true\n" };

/** Stands in for GitHub's cache service and its blob store. */
async function cacheService(status = 200) {
  const [uploaded, blobs] = [new Map<string, Buffer>(), new Map<string, Buffer>()];
  const server = createServer(async (request, response) => {
    const [body, name = ""] = [await buffer(request), request.url?.split("/").at(-1)];
    if (request.url?.startsWith("/blob/")) {
      if (request.headers["x-ms-blob-type"] === "BlockBlob") uploaded.set(name, body);
      return void response.end(blobs.get(name));
    }
    if (status !== 200 || request.headers.authorization !== "Bearer token") return void response.writeHead(503).end();
    const { key, restore_keys = [], size_bytes } = JSON.parse(body.toString());
    const match = [...blobs.keys()].findLast((each) => restore_keys.some((prefix: string) => each.startsWith(prefix)));
    if (name === "FinalizeCacheEntryUpload" && `${uploaded.get(key)?.length}` === size_bytes)
      blobs.set(key, uploaded.get(key) as Buffer);
    const replies: Record<string, object> = {
      GetCacheEntryDownloadURL: { ok: match !== undefined, signed_download_url: `${url}/blob/${match}` },
      CreateCacheEntry: { ok: true, signed_upload_url: `${url}/blob/${key}` },
    };
    response.end(JSON.stringify(replies[name] ?? { ok: true }));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, blobs };
}

describe("the Action", () => {
  function job(url: string, event: string, ref: string, env: Record<string, string> = {}) {
    const temp = folder({ "event.json": JSON.stringify({ repository: { default_branch: "main" } }) });
    return run([process.execPath, join(root, "action/main.mjs")], folder(FILES), {
      POLICYCHECK_CACHE_DIR: undefined,
      GITHUB_OUTPUT: undefined,
      GITHUB_STEP_SUMMARY: undefined,
      ACTIONS_RESULTS_URL: url,
      ACTIONS_RUNTIME_TOKEN: "token",
      ACTIONS_CACHE_SERVICE_V2: "true",
      RUNNER_TEMP: temp,
      GITHUB_EVENT_PATH: join(temp, "event.json"),
      GITHUB_EVENT_NAME: event,
      GITHUB_REF: ref,
      INPUT_PATHS: "app.yaml",
      ...env,
    });
  }

  test("saves only from a push to the default branch, and then has nothing to compile", async () => {
    const { url, blobs } = await cacheService();
    await job(url, "pull_request_target", "refs/heads/main");
    await job(url, "push", "refs/tags/main");
    await job(url, "push", "refs/heads/main", { INPUT_CACHE: "false" });
    expect(blobs.size).toBe(0);
    const cold = await job(url, "push", "refs/heads/main");
    expect([cold.status, blobs.size]).toEqual([1, 1]);
    // A job that had compiled anything would have saved it.
    expect(await job(url, "push", "refs/heads/main")).toEqual(cold);
    expect(blobs.size).toBe(1);

    const outside = folder();
    blobs.set([...blobs.keys()].join(), brotliCompressSync(JSON.stringify([["../x.program", ""]])));
    expect((await job(url, "pull_request", "refs/pull/1/merge", { RUNNER_TEMP: outside })).status).toBe(1);
    expect(readdirSync(outside)).toEqual([]);
  });

  test("keeps the token that writes the cache from the policies", async () => {
    const rule =
      'deny contains name if { some name in ["ACTIONS_RUNTIME_TOKEN", "GITHUB_REF"]; opa.runtime().env[name] }';
    const env = { INPUT_POLICY: folder({ "main.rego": `package main\n\n${rule}\n` }) };
    const { stdout } = await job((await cacheService()).url, "pull_request_target", "refs/heads/main", env);
    expect(stdout).toContain("GITHUB_REF");
    expect(stdout).not.toContain("ACTIONS_RUNTIME_TOKEN");
  });

  test("gives its verdict when the service is down", async () => {
    const { status, stdout } = await job((await cacheService(503)).url, "push", "refs/heads/main");
    expect(stdout).toMatch(/not restored \(HTTP 503\).*::error file=app\.yaml.*not saved \(HTTP 503\)/s);
    expect(status).toBe(1);
  });
});

describe.skipIf(process.platform === "win32")("the GitLab job", () => {
  const { policycheck: job } = load(readFileSync(join(root, "examples/gitlab-ci.yml"), "utf8"));
  const [cached] = job.cache.paths;

  /** Runs the job's own lines, apart from the install, and gives the programs that it leaves for GitLab to save. */
  async function pipeline(cwd: string) {
    const env = { POLICYCHECK_CACHE_DIR: join(folder(), "cache") };
    const alias = `policycheck() { "${process.execPath}" "${command}" "$@"; }`;
    const { status } = await run(
      ["sh", "-ec", [alias, ...job.before_script.slice(1), ...job.script].join("\n")],
      cwd,
      env,
    );
    await succeed(["sh", "-ec", job.after_script.join("\n")], cwd, env);
    const saved = readdirSync(join(cwd, cached)).map((name) => `${name} ${statSync(join(cwd, cached, name)).mtimeMs}`);
    return { status, saved };
  }

  test("uses the programs that GitLab restored, but none that git tracks", async () => {
    const cwd = folder(FILES);
    await succeed(["git", "init", "--quiet"], cwd);
    const cold = await pipeline(cwd);
    expect([cold.status, cold.saved.length > 0]).toEqual([1, true]);
    expect(await pipeline(cwd)).toEqual(cold);

    writeFileSync(join(cwd, cached, "planted.program"), "");
    await succeed(["git", "add", cached], cwd);
    const committed = await pipeline(cwd);
    expect(committed.saved.filter((entry) => cold.saved.includes(entry) || entry.startsWith("planted"))).toEqual([]);

    await succeed(["git", "rm", "-rqf", "--cached", cached], cwd);
    renameSync(join(cwd, cached), join(cwd, "elsewhere"));
    symlinkSync("elsewhere", join(cwd, ".policycheck-cache"));
    await succeed(["git", "add", ".policycheck-cache", "elsewhere"], cwd);
    const linked = await pipeline(cwd);
    expect(linked.saved.filter((entry) => committed.saved.includes(entry))).toEqual([]);
    expect([committed.status, linked.status]).toEqual([1, 1]);
  });
});
