import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { copyDependencies } from "../../scripts/release/dependencies.mjs";
import { cacheEntries, folder, root } from "../support/command.js";
import { expectMainJob, fixture, OFFLINE, run, scratch, succeed } from "./support.js";

const project = join(scratch, "project");
const installed = join(project, "node_modules", "policycheck");
const program = join(project, "node_modules", ".bin", "policycheck");
const read = (...path: string[]) => readFileSync(join(installed, ...path), "utf8");

let tarball: string;

beforeAll(async () => {
  tarball = await succeed(["npm", "pack", "--ignore-scripts", "--pack-destination", scratch], root, OFFLINE);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  // These stand in for the registry. npm keeps those that the package asks for, and removes the others.
  copyDependencies(root, project);
  await succeed(["npm", "install", join(scratch, tarball)], project, OFFLINE);
});

test("the tarball is under 20 MB", () => {
  expect(statSync(join(scratch, tarball)).size).toBeLessThan(20_000_000);
});

describe("the command", () => {
  test("runs the main job with neither Go nor opa", async () => {
    expect((await run(["sh", "-c", "command -v go || command -v opa"], project)).stdout).toBe("");
    await expectMainJob(program);
  });

  test("has the packs compiled", async () => {
    const cwd = folder({ "deployment.yaml": fixture("deployment.yaml") });
    const { status } = await run([program, "test", "deployment.yaml"], cwd, {
      POLICYCHECK_CACHE_DIR: join(cwd, "cache"),
    });
    expect(status).toBe(1);
    expect(cacheEntries(join(cwd, "cache"))).toEqual([]);
  });

  test("has the parsers that are written in Go", async () => {
    const printed = await succeed([program, "parse", "main.tf"], folder({ "main.tf": 'locals { name = "web" }' }));
    expect(JSON.parse(printed)).toEqual({ locals: [{ name: "web" }] });
  });

  test("has what init writes", async () => {
    const cwd = folder({ "deployment.yaml": fixture("clean/deployment.yaml") });
    await succeed([program, "init"], cwd);
    expect(await succeed([program, "test"], cwd)).toContain("0 failures");
  });

  test.each(["example/policycheck", { type: "git", url: "git+https://github.com/example/policycheck.git" }])(
    "has init install from the package's repository, given as %j",
    async (repository) => {
      const manifest = read("package.json");
      onTestFinished(() => writeFileSync(join(installed, "package.json"), manifest));
      writeFileSync(join(installed, "package.json"), JSON.stringify({ ...JSON.parse(manifest), repository }));
      const cwd = folder();
      await succeed([program, "init"], cwd);
      expect(readFileSync(join(cwd, ".github/workflows/policycheck.yml"), "utf8")).toContain(
        "uses: example/policycheck@v",
      );
    },
  );

  test("can load every package that it loads on demand", async () => {
    const calls = read("dist", "command.cjs")
      .replace(/\\?\n/g, "")
      .matchAll(/lazyDependency\)*\("([^"]+)"\)/g);
    const names = [...calls].map(([, name]) => name as string);
    expect(names).toContain("js-yaml");
    await succeed(
      ["node", "-e", "for (const name of process.argv.slice(1)) require(name)", ...names],
      join(installed, "dist"),
    );
  });
});

describe("the library", () => {
  test("type-checks with no other types installed, and runs", async () => {
    const source = `
      import { exitCode, type Finding, loadPolicy, PolicycheckError } from "policycheck";

      declare const console: { log(text: string): void };
      const modules = { "main.rego": 'package main\\ndeny contains "too few" if input.replicas < 2' };
      const policy = await loadPolicy({ policy: [], modules });
      const report = policy.checkValue({ replicas: 1 });
      const findings: Finding[] = report.results.flatMap((result) => result.findings);
      // @ts-expect-error: this holds only while the types are not \`any\`.
      report.noSuchField;
      const refused = await loadPolicy({ policy: ["missing"] }).catch((error) => error instanceof PolicycheckError);
      console.log(JSON.stringify([findings.map(({ message }) => message), exitCode(report), refused]));
    `;
    const compilerOptions = { strict: true, module: "nodenext", target: "es2022", lib: ["es2022"], types: [] };
    writeFileSync(join(project, "main.ts"), source);
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["main.ts"] }));
    await succeed(["node", join(root, "node_modules", "typescript", "bin", "tsc")], project);
    expect(JSON.parse(await succeed(["node", "main.js"], project))).toEqual([["too few"], 1, true]);
  });
});

describe("the licences", () => {
  test.each(["opa", "parsers", "terraform", "formats"])("cover every Go module in %s.wasm", (name) => {
    const path = join(installed, "dist", `${name}.memory`);
    const binary = (existsSync(path) ? readFileSync(path) : brotliDecompressSync(readFileSync(`${path}.br`))).toString(
      "latin1",
    );
    // The linker records the source path of each function, which holds its module and version.
    const paths = binary.matchAll(/\0([a-z0-9.]+\.[a-z]+\/[\w./-]+)@(v[\w.-]+)\//g);
    const modules = new Set([...paths].map(([, path, version]) => `==== ${path} ${version} ====`));
    expect(modules.size).toBeGreaterThan(5);
    expect(read("dist", "licenses", `${name}.wasm.txt`).split("\n")).toEqual(expect.arrayContaining([...modules]));
  });

  test("cover the bundled JavaScript, and the C code in OPA's runtime", () => {
    const bundled = ["command.cjs", "index.js", "webhook.cjs"].flatMap((name) => [
      // A bundled file is named in a comment, or in the command, which has no comments, by a key.
      ...read("dist", name).matchAll(/(?:^\/\/ |\{\s*")(?:\S*\/)?node_modules\/((?:@[\w.-]+\/)?[\w.-]+)\//gm),
    ]);
    const titles = new Set([...bundled].map(([, name]) => `==== ${name} ====`));
    expect(titles).toContain("==== commander ====");
    expect(read("dist", "licenses", "javascript.txt").split("\n")).toEqual(expect.arrayContaining([...titles]));
    for (const holder of ["Stefan Krah", "The RE2 Authors", "Lucent", "Marco Paland", "LLVM", "Jouni Malinen"])
      expect(read("dist", "licenses", "opa.wasm.txt")).toContain(holder);
    expect(read("NOTICE")).toContain("Mozilla Public License");
    expect(read("LICENSE")).toContain("Apache License");
  });
});
