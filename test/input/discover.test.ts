import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { discover } from "../../src/input/discover.js";
import { UsageError } from "../../src/model/errors.js";
import { folder } from "../support/command.js";

const tree = (...names: string[]) => folder(Object.fromEntries(names.map((name) => [name, ""])));

test("a folder gives its files of known formats in name order, without tool folders", () => {
  const wanted = [".github/ci.yml", "Containerfile", "a/b é.YAML", "a/dev.Dockerfile", "x.cue", "z.json"];
  const cwd = tree(...wanted, "README.md", ".git/a.json", "a/node_modules/a.json", ".terraform/a.tf");
  expect(discover(["."], { cwd })).toMatchObject({ files: wanted, errors: [], notices: [] });
});

test("named files keep their spelling and order, folders are tidied, and nothing comes twice", () => {
  const cwd = tree("a/x.yaml", "a/y.yaml", "notes", "[id].json");
  const { files } = discover(["./a/y.yaml", "-", "notes", "./a/", "a/x.yaml", "-", "[id].json"], { cwd });
  expect(files).toEqual(["./a/y.yaml", "-", "notes", "a/x.yaml", "[id].json"]);
});

test("globs match supported files and folders; with a parser, any file", () => {
  const cwd = tree("a/x.yaml", "a/x.md", "b/c/y.json", "node_modules/z.yaml");
  expect(discover(["**/*.{yaml,md}", "b/*"], { cwd }).files).toEqual(["a/x.yaml", "b/c/y.json"]);
  expect(discover(["a/*"], { cwd, parser: "yaml" }).files).toEqual(["a/x.md", "a/x.yaml"]);
  expect(discover(["node_modules/*.yaml"], { cwd }).files).toEqual(["node_modules/z.yaml"]);
});

test("each pattern that finds nothing is an error, and the others still count", () => {
  const cwd = tree("a.yaml", "docs/a.md");
  const { files, errors } = discover(["missing.yaml", "*.json", "docs", "a.yaml"], { cwd });
  expect(files).toEqual(["a.yaml"]);
  expect(errors.map(({ message }) => message)).toEqual([
    "missing.yaml: no such file or folder",
    "*.json: this pattern matches no files in a supported format",
    "docs: this folder holds no files in a supported format",
  ]);
});

test("ignore is a Go regular expression, for named files too", () => {
  const cwd = tree("a/Vendor/x.yaml", "a/y.yaml", "vendor.yaml");
  expect(discover(["a", "vendor.yaml"], { cwd, ignore: "(?i)vendor" })).toMatchObject({
    files: ["a/y.yaml"],
    errors: [],
  });
  expect(discover(["a"], { cwd, ignore: "yaml" }).errors[0]?.message).toContain("--ignore leaves out all");
  expect(() => discover(["a"], { cwd, ignore: "*.yaml" })).toThrow(UsageError);
});

test("links are followed once, loops end, and a broken one is an error", () => {
  const cwd = tree("a/x.yaml", "b/y.yaml", "image");
  const links = {
    loop: ".",
    self: "self",
    "again.yaml": "x.yaml",
    b: "../b",
    Dockerfile: "../image",
    "gone.json": "no",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(cwd, "a", name));
  const { files, errors } = discover(["a"], { cwd });
  expect(files).toEqual(["a/x.yaml", "a/Dockerfile", "b/y.yaml"]);
  expect(errors.map(({ message }) => message)).toEqual(["a/gone.json: this symbolic link leads nowhere"]);
  expect(discover(["a/**/x.yaml"], { cwd }).files).toEqual(["a/x.yaml"]);
});
