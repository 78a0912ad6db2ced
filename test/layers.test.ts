import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { expect, test } from "vitest";
import { root } from "./support/command.js";

/** A folder imports only from the rows below it. The files directly in src/, apart from index.ts, are the row ".". */
const ROWS = [
  ["cli", "index.ts"],
  ["api"],
  ["kinds", "sources", "export", "serve", "share"],
  ["check", "verify", "report"],
  ["domains"],
  ["policy"],
  ["input"],
  ["engine"],
  ["toolchain"],
  ["."],
  ["model"],
];
/** Each folder in these is one entry of a list, which only that list's file imports. */
const LISTS = ["kinds", "sources"];

const files = readdirSync(join(root, "src"), { recursive: true })
  .map((path) => path.replaceAll(sep, "/"))
  .filter((path) => path.endsWith(".ts"))
  .map((path) => ({ path, text: readFileSync(join(root, "src", path), "utf8") }));
const imports = files.flatMap(({ path, text }) =>
  [...text.matchAll(/(?:from |import\(?\s*)"(\.[^"]+)\.js"/g)].map(([, target]) => ({
    from: path,
    to: `${posix.join(posix.dirname(path), target)}.ts`,
  })),
);

const folderOf = (path) => (path.includes("/") || path === "index.ts" ? path.split("/")[0] : ".");
const rowOf = (path) => ROWS.findIndex((row) => row.includes(folderOf(path)));

test("every file is in a row", () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(files.map(({ path }) => path).filter((path) => rowOf(path) < 0)).toEqual([]);
});

test("a folder imports only from the rows below it", () => {
  expect(imports.filter(({ from, to }) => folderOf(from) !== folderOf(to) && rowOf(to) <= rowOf(from))).toEqual([]);
});

test.each(LISTS)("an entry of %s is imported only by itself and its list", (list) => {
  const entryOf = (path) => new RegExp(`^${list}/([^/]+)/`).exec(path)?.[1];
  const inward = imports.filter(({ from, to }) => entryOf(to) && entryOf(from) !== entryOf(to));
  expect([...new Set(inward.map(({ from }) => from))]).toEqual([`${list}/${list}.ts`]);
});

test("check/, verify/ and report/ name no subject", () => {
  const general = files.filter(({ path }) => ["check", "verify", "report"].includes(folderOf(path)));
  // Azure Pipelines is a CI service with an output format of its own, not something that is checked.
  const subject = /terraform|kubernetes|dockerfile|gatekeeper|helm\b|kustomize|\.tf\b|azure(?!devops| pipelines)/i;
  expect(general.filter(({ text }) => subject.test(text)).map(({ path }) => path)).toEqual([]);
  expect(
    imports.filter(({ from, to }) => general.some(({ path }) => path === from) && /^domains\/.*\//.test(to)),
  ).toEqual([]);
});
