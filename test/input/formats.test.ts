// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these formats have templates of their own
import { parse, UsageError } from "policycheck";
import { expect, test } from "vitest";
import { parseInput } from "../../src/input/read.js";
import { refusal } from "./support.js";

test.each([
  [
    "main.tf",
    'resource "bucket" "logs" {\n  name = "${var.env}-logs"\n  size = 1.50\n  rule { days = max(1, 2) }\n}\n',
    { resource: { bucket: { logs: [{ name: "${var.env}-logs", size: 1.5, rule: [{ days: "${max(1, 2)}" }] }] } } },
  ],
  ["prod.TFVARS", "id = 9007199254740993\n", { id: 9007199254740993n }],
  [
    "a.toml",
    'at = 2024-01-31T08:00:00Z\nid = 9007199254740993\n[[route]]\npath = "/"\n',
    { at: "2024-01-31T08:00:00Z", id: 9007199254740993n, route: [{ path: "/" }] },
  ],
  ["a.ini", "[db]\nport = 5432\ntls = True\nhost = a ; note\n", { db: { port: 5432, tls: true, host: "a" } }],
  [
    "pom.xml",
    '<?xml version="1.0" encoding="ISO-8859-1"?>\n<a xmlns:n="u"><b>é</b><n:b id="2">x &amp; y</n:b><c/></a>',
    { a: { "-n": "u", b: ["é", { "#content": "x & y", "-id": "2" }], c: "" } },
  ],
  ["a.properties", "! note\na.b = 1\nc\\ d:\\u00e9\\\n   f\ng ${g}\n", { "a.b": "1", "c d": "éf", g: "${g}" }],
  [".env.local", "export A=1 # note\nB=\"$A$PATH$GOGC\"\nC='$A'\n", { A: "1", B: "1", C: "$A" }],
  [
    "Dockerfile.dockerignore",
    "# note\n!a\\ b  \né\n",
    [
      [
        { Kind: "Comment", Original: "# note", Value: "note" },
        { Kind: "NegatedPath", Original: "!a\\ b  ", Value: "a b" },
        { Kind: "Path", Original: "é", Value: "é" },
        { Kind: "Empty", Original: "", Value: "" },
      ],
    ],
  ],
])("%s", (name, text, value) => {
  expect(parse(text, { name })).toEqual(value);
});

test.each([
  ["a.tf", 'a = 1\nb = = "hunter2"\n', 2, "invalid HCL: invalid expression"],
  ["a.toml", "a = 1\nb = hunter2\n", 2, "invalid TOML: expected value"],
  ["a.toml", "hunter2 = 1\nhunter2 = 2\n", 2, "invalid TOML: a key is defined twice"],
  ["a.ini", "[a]\nhunter2\n", 2, "invalid INI"],
  ["a.xml", "<a>\n<hunter2></a>", 2, "invalid XML: an end tag does not match"],
  ["a.xml", "hunter2", 1, "invalid XML: there is no element"],
  ["a.env", "A=1\nhunter2 x\n", 2, "invalid dotenv"],
  ["a.properties", "a=1\nb=\\uhunter2\n", 2, "invalid properties"],
  ["a.txt", "a: 1", undefined, "pass --parser"],
])("%s holding %j is refused", (name, text, line, reason) => {
  const error = refusal(text, name);
  expect(error).toMatchObject({ file: name, line, reason: expect.stringContaining(reason) });
  expect(error.message).not.toContain("hunter2");
});

test("INI keys outside a section are hidden as in conftest, with a notice", () => {
  const { value, notices } = parseInput("mode = dev\n[a]\nb = c\n", "a.ini");
  expect(value).toEqual({ a: { b: "c" } });
  expect(notices).toMatchObject([{ message: expect.stringContaining("above the first section") }]);
});

test("the parser option wins over the name, and must exist", () => {
  expect(parse("a = 1", { name: "a.json", parser: "toml" })).toEqual({ a: 1 });
  expect(() => parse("", { parser: "hcl3" })).toThrow('unknown parser "hcl3"');
  expect(() => parse("", { parser: "constructor" })).toThrow(UsageError);
});
