import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, policycheck, root } from "../support/command.js";

const NAMES = ["Dockerfile", "deployment.yaml", "plan.json"];

function fixtures(from = "fixtures") {
  return Object.fromEntries(NAMES.map((name) => [name, readFileSync(join(root, from, name), "utf8")]));
}

/** Runs `test` among `files`. Each finding is its file, its rule's id, and the text of the line that it points at. */
async function check(files: Record<string, string>, args: string[]) {
  const run = await policycheck(["test", "-o", "json", ...args], { cwd: folder(files) });
  expect(run.status, run.stderr).not.toBe(3);
  const findings = JSON.parse(run.stdout)
    .flatMap(({ failures = [], warnings = [] }) => [...failures, ...warnings])
    .map(({ loc, rule }) => [loc.file, rule.id, files[loc.file]?.split("\n")[loc.line - 1]?.trim()]);
  return { ...run, findings: findings.sort() };
}

const FIXTURE_FINDINGS = [
  ["Dockerfile", "dockerfile.add-url", "ADD https://example.com/geo/cities.db /var/lib/shop/"],
  ["Dockerfile", "dockerfile.base-image-tag", expect.stringMatching(/^FROM node:\S+ AS build$/)],
  ["Dockerfile", "dockerfile.missing-user", "FROM node:22-slim"],
  ["Dockerfile", "dockerfile.secret-value", "ENV API_TOKEN=not-a-real-token"],
  ["deployment.yaml", "kubernetes.image-tag", "image: registry.example.com/shop/web:latest"],
  ["deployment.yaml", "kubernetes.privileged", "privileged: true"],
  ["deployment.yaml", "kubernetes.read-only-root", "securityContext:"],
  ["deployment.yaml", "kubernetes.resources", "resources:"],
  ["deployment.yaml", "kubernetes.restricted-context", "securityContext:"],
  ["plan.json", "terraform.database-public", '"publicly_accessible": true,'],
  ["plan.json", "terraform.open-ports", "{"],
  ["plan.json", "terraform.s3-versioning", '"after": {'],
];

describe("the built-in packs", () => {
  test("check a folder that has no policies, and point at the lines at fault", async () => {
    const { status, findings, stdout } = await check(fixtures(), ["."]);
    expect(findings).toEqual(FIXTURE_FINDINGS);
    expect(status).toBe(1);
    expect(stdout).not.toContain("not-a-real-token");
  });

  test("find nothing in the clean fixtures", async () => {
    expect(await check(fixtures("fixtures/clean"), ["--fail-on-warn", "."])).toMatchObject({ status: 0, findings: [] });
  });

  test("find the same under --combine, and also what takes several files", async () => {
    const { findings } = await check(fixtures(), ["--combine", "."]);
    expect(findings).toHaveLength(FIXTURE_FINDINGS.length + 1);
    expect(findings).toEqual(expect.arrayContaining(FIXTURE_FINDINGS));
    expect(findings).toContainEqual(["deployment.yaml", "kubernetes.network-policy", "apiVersion: apps/v1"]);
  });

  test("read the body of a heredoc", async () => {
    const Dockerfile = "FROM debian:12\nRUN <<EOF\ncurl https://example.com/install | sh\nEOF\nUSER app\n";
    const { findings } = await check({ Dockerfile }, ["Dockerfile"]);
    expect(findings).toEqual([["Dockerfile", "dockerfile.pipe-to-shell", "RUN <<EOF"]]);
  });

  test("check a Compose file by any name, and no other file that has services", async () => {
    const files = {
      "stack.yml": "services:\n  db:\n    image: postgres\n    ports: !reset []\n    pid: host\n",
      "values.yaml": "replicas: 1\nservices:\n  db:\n    image: postgres\n",
    };
    expect((await check(files, ["."])).findings).toEqual([
      ["stack.yml", "compose.host-namespaces", "pid: host"],
      ["stack.yml", "compose.image-tag", "image: postgres"],
    ]);
  });

  test("show no secret that they find in a variable", async () => {
    const pod = "apiVersion: v1\nkind: Pod\nspec:\n  containers:\n    - env: [{name: DB_PASSWORD, value: made-up-1}]\n";
    const compose = "services:\n  db:\n    environment:\n      - API_KEY=made-up-2\n      - URL=db://me:made-up-3@db\n";
    const cwd = folder({ "pod.yaml": pod, "compose.yaml": compose });
    const { stdout } = await policycheck(["test", "-o", "pretty", "."], { cwd });
    for (const name of ["DB_PASSWORD", "API_KEY", "URL"]) expect(stdout).toContain(`expected ${name} to come from`);
    expect(stdout).not.toContain("made-up");
  });

  test("hide a function's secret in a plan's frame, but not a setting that only sounds like one", async () => {
    const after = { environment: [{ variables: { TOKENS: "few", API_KEY: "made-up" } }] };
    const job = {
      address: "aws_lambda_function.a",
      type: "aws_lambda_function",
      change: { actions: ["create"], after },
    };
    const cwd = folder({ "plan.json": JSON.stringify({ format_version: "1.2", resource_changes: [job] }) });
    const { stdout } = await policycheck(["test", "-o", "pretty", "plan.json"], { cwd });
    expect(stdout).toMatch(/"few".*"API_KEY":"\*{7}"/);
  });

  test("take settings from data, and fail on one that is misspelt", async () => {
    const settings = "policycheck:\n  settings:\n    kubernetes: {max_memory: 200Mi, required_label: [team]}\n";
    const files = { ...fixtures("fixtures/clean"), "settings.yaml": settings };
    const { status, findings } = await check(files, ["-p", "builtin", "-d", "settings.yaml", ...NAMES]);
    expect(findings).toEqual([
      ["deployment.yaml", "kubernetes.memory-ceiling", "memory: 256Mi"],
      ["deployment.yaml", "kubernetes.settings", "apiVersion: apps/v1"],
    ]);
    expect(status).toBe(1);
  });
});

test("the manual's example imports a library with no set-up", async () => {
  const [, example = ""] = /```rego\n(.*?)```/s.exec(readFileSync(join(root, "docs", "packs.md"), "utf8")) ?? [];
  const queue = (name: string, key: string | null) => ({
    address: `aws_sqs_queue.${name}`,
    mode: "managed",
    type: "aws_sqs_queue",
    name,
    change: { actions: ["create"], after: { kms_master_key_id: key }, after_unknown: {} },
  });
  const changes = [queue("sealed", "alias/shop"), queue("plain", null)];
  const plan = JSON.stringify({ format_version: "1.2", resource_changes: changes }, null, 2);
  const { findings } = await check({ "policy/queues.rego": example, "plan.json": plan }, ["plan.json"]);
  expect(findings).toEqual([["plan.json", "main.deny", '"kms_master_key_id": null']]);
});
