import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cacheEntries, folder, policycheck } from "../support/command.js";

function project() {
  const cwd = folder({
    "app.yaml": "name: app\n",
    "policy/main.rego": 'package main\ndeny contains "first" if input.name\n',
  });
  const cache = join(cwd, "cache");
  const run = (cacheDir = cache) =>
    policycheck(["test", "app.yaml"], { cwd, env: { POLICYCHECK_CACHE_DIR: cacheDir } });
  return { cwd, run, entries: (extension?: string) => cacheEntries(cache, extension) };
}

test("a second run reuses the compiled policy, and an edit compiles again", async () => {
  const { cwd, run, entries } = project();
  const first = await run();
  const [entry] = entries();
  const written = statSync(entry).ino;
  expect(await run()).toEqual(first);
  expect(entries()).toEqual([entry]);
  expect(statSync(entry).ino).toBe(written);

  writeFileSync(join(cwd, "policy/main.rego"), 'package main\ndeny contains "other" if input.name\n');
  expect((await run()).stdout).toContain("main - other");
  expect(entries()).toHaveLength(2);
});

test("a run that shows lines compiles once, and either kind of run can use what the other compiled", async () => {
  const [linesFirst, plainFirst] = [project(), project()];
  const withLines = ({ cwd }) =>
    policycheck(["test", "app.yaml", "-o", "github"], { cwd, env: { POLICYCHECK_CACHE_DIR: join(cwd, "cache") } });
  const located = await withLines(linesFirst);
  expect(located.stdout).toContain("::error file=app.yaml,line=1::first");
  const plain = await linesFirst.run();
  expect(linesFirst.entries()).toHaveLength(1);

  expect(await plainFirst.run()).toEqual(plain);
  expect(await withLines(plainFirst)).toEqual(located);
});

test("a damaged entry changes no result", async () => {
  const { run, entries } = project();
  const first = await run();
  const [entry] = entries();
  const sound = readFileSync(entry, "latin1");
  for (const damaged of [sound.replace("first", "wrong"), sound.slice(0, 5000), ""]) {
    expect(damaged).not.toBe(sound);
    writeFileSync(entry, damaged, "latin1");
    expect(await run()).toEqual(first);
  }
});

test("the command's own compiled code is reused, and replaced when it is damaged", async () => {
  const { run, entries } = project();
  const first = await run();
  await run();
  const [entry] = entries(".v8");
  const written = statSync(entry).ino;
  expect(await run()).toEqual(first);
  expect(statSync(entry).ino).toBe(written);

  writeFileSync(entry, readFileSync(entry).fill(7, 2000, 90_000));
  expect(await run()).toEqual(first);
  expect(statSync(entry).ino).not.toBe(written);
});

test("a cache that cannot be written, or is shared by runs at once, changes no result", async () => {
  const { cwd, run, entries } = project();
  const runs = await Promise.all([run(), run(), run(join(cwd, "app.yaml", "cache"))]);
  for (const each of runs)
    expect(each).toMatchObject({ status: 1, stderr: "", stdout: expect.stringContaining("main - first") });
  expect(entries()).toHaveLength(1);
});

test("the built-in packs need no compile", async () => {
  const cwd = folder({ Dockerfile: "FROM node:latest\n" });
  const run = await policycheck(["test"], { cwd, env: { POLICYCHECK_CACHE_DIR: join(cwd, "cache") } });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining("the built-in packs run") });
  expect(cacheEntries(join(cwd, "cache"))).toEqual([]);
});
