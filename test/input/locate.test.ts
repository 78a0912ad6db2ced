// biome-ignore-all lint/suspicious/noTemplateCurlyInString: HCL has templates of its own
import { describe, expect, test } from "vitest";
import { combine } from "../../src/input/combine.js";
import { parseInput } from "../../src/input/read.js";

/** Paths are written with dots; the result is `line:column`. */
function locator(name: string, text: string, index = 0) {
  const document = parseInput(text, name).documents[index];
  return (path: string) => {
    const steps = path === "" ? [] : path.split(".").map((step) => (/^\d+$/.test(step) ? Number(step) : step));
    const position = document?.locate(steps);
    return `${position?.line}:${position?.column}`;
  };
}

describe.each([
  ["ordinary YAML", "z: 1"],
  ["YAML with an anchor", "z: &z 1"],
  ["YAML that only Kubernetes accepts", "z: &z 'a\nb'"],
])("%s", (_, last) => {
  const text = `a: 1\r\n--- # two\n# note\nkind: Pod\nspec:\n  list:\n  - name: a\n    "image": b\n  - [c, {d: 1}]\n${last}\n`;
  const at = locator("a.yaml", text, 1);

  test.each([
    ["", "4:1"],
    ["spec.list", "6:3"],
    ["spec.list.0", "7:5"],
    ["spec.list.0.image", "8:5"],
    ["spec.list.1.1.d", "9:10"],
    ["spec.list.0.resources.limits", "7:5"],
    ["spec.list.7", "6:3"],
    ["kind.constructor", "4:1"],
  ])("%j is at %s", (path, position) => {
    expect(at(path)).toBe(position);
  });
});

test("a merged or aliased value is where it was written", () => {
  const at = locator("a.yaml", "base: &base\n  user: root\nweb:\n  <<: *base\n  port: 1\ncopy: *base\n");
  expect(["web.user", "web.port", "copy", "copy.user"].map(at)).toEqual(["2:3", "5:3", "6:1", "2:3"]);
});

test("JSON, past strings that look like syntax and long members", () => {
  const long = JSON.stringify([{ pad: "x".repeat(300) }]);
  const at = locator("a.json", `{"s": "\\\\\\"],{", "l": ${long},\n "a\\u0062": [1, {"c": 2,\n "c": 3}]}`);
  expect(["", "l.0.pad", "ab", "ab.1", "ab.1.c", "ab.2", "s.0"].map(at)).toEqual(
    "1:1 1:25 2:2 2:17 3:2 2:2 1:2".split(" "),
  );
});

test("each item of a top-level array has its own root", () => {
  expect(locator("a.jsonc", '[{}, /* one\ntwo */\n {"a": 1}]', 1)("a")).toBe("3:3");
  expect(locator("a.yaml", "- a: 1\n- a: 2\n  b: 3\n", 1)("b")).toBe("3:3");
});

test("Dockerfile words, through continuations", () => {
  const at = locator("Dockerfile", "# note\nFROM a\nENV a=1 \\\n  # gap\n  b=2\n RUN --network=host <<E\nid\nE\n");
  expect(["", "0", "2", "2.Value.4", "3.Cmd", "3.Flags.0", "3.Heredocs.0.Content", "9"].map(at)).toEqual(
    "2:1 1:1 3:1 5:3 6:2 6:6 7:1 2:1".split(" "),
  );
});

test("HCL blocks and attributes, past braces in strings, comments and heredocs", () => {
  const text = [
    'resource "a" "b" {',
    '  s = "${f("}")} $${" # }',
    "  h = <<-E",
    "    acl = }",
    "    E",
    "  /* acl = { */",
    "  rule { n = 1 }",
    "  rule {",
    '    tags = { "x" = 1, y : 2 }',
    "  }",
    "  acl = 1",
    "}",
    'resource "a" "c" {}',
  ].join("\n");
  const paths = ["a.b.0.acl", "a.b.0.rule.0.n", "a.b.0.rule.1.tags.y", "a.b.0.none", "a.c"];
  expect(paths.map((path) => locator("a.tf", text)(`resource.${path}`))).toEqual("11:3 7:10 9:23 1:1 13:1".split(" "));
});

test.each([
  ["a.toml", "[a]\nport = 1\n[b.c]\nport = 2\n", "b.c.port", "4:1"],
  ["a.toml", "[a]\nport = 1\n[b.c]\nport = 2\n", "b.c.none", "3:1"],
  ["a.toml", "x = 1\ninline = { port = 1 }\n[b]\nport = 2\n", "inline.port", "2:1"],
  ["a.toml", "x = 1\n[[a]]\nport = 1\n[[a]]\nport = 2\n", "a.1.port", "1:1"],
  ["a.ini", "[a]\nport = 1\n[b]\n  port: 2\n", "b.port", "4:3"],
  ["a.xml", "<a>\n <b><c/></b>\n <d><c/></d>\n</a>", "a.d.c", "3:2"],
  ["a.env", "A=1\nexport B=2\n", "B", "2:1"],
  ["a.properties", "a=1\\\n b=2\nb=3\n", "b", "3:1"],
  [".gitignore", "a\nb\n", "1.Value", "2:1"],
])("%s %j: %s is at %s, or an ancestor when in doubt", (name, text, path, position) => {
  expect(locator(name, text)(path)).toBe(position);
});

test("a combined value is ordered by path and leads back to its documents", () => {
  const files = [parseInput("b: 1\n---\nb: 2\n", "b.yaml"), parseInput("", "empty.yaml"), parseInput("{}", "a.json")];
  const { document, origin } = combine(files);
  expect(document.value).toEqual([
    { path: "a.json", contents: {} },
    { path: "b.yaml", contents: { b: 1 } },
    { path: "b.yaml", contents: { b: 2 } },
    { path: "empty.yaml", contents: null },
  ]);
  expect(origin([2, "contents", "b"])).toEqual({ document: files[0]?.documents[1], path: ["b"] });
  expect(origin([0, "path"])).toEqual({ document: files[2]?.documents[0], path: [] });
  expect(origin([])).toBeUndefined();
});
