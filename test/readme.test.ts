import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { policycheck, root } from "./support/command.js";

const read = (path: string) => readFileSync(join(root, path), "utf8");

test("the README's first command prints three findings and exits 1", async () => {
  const [, args] = /node dist\/policycheck\.cjs (.*?) +#/.exec(read("README.md"));
  expect(await policycheck(args.split(" "))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("3 failures"),
  });
});

test("the README shows the example policy, and what it really prints", async () => {
  const [, args, shown] = /```console\n\$ policycheck (.*)\n([^`]*)```/.exec(read("README.md"));
  expect(read("README.md")).toContain(read("fixtures/policy/privileged.rego"));
  expect((await policycheck([...args.split(" "), "-o", "pretty"])).stdout).toBe(shown);
});

test("every link between the manual's pages leads to a file and a heading", () => {
  const pages = [
    "README.md",
    ...readdirSync(join(root, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
  ];
  const anchors = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(root, target)) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
