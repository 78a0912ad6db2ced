import { parse } from "policycheck";
import { describe, expect, test } from "vitest";
import { parseInput } from "../../src/input/read.js";

const FILES = {
  "a.json": '{\n"name": "café € 😀"\n}\n',
  "a.yaml": "name: |\n  café €\n  😀\n---\nb: 1\n",
  "a.tf": "name = <<E\ncafé € 😀\nE\n",
  "a.xml": '<?xml version="1.0" encoding="UTF-16"?>\n<a>café € 😀</a>\n',
  Dockerfile: "FROM a\nRUN b \\\n <<E\ncafé € 😀\nE\n",
};

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const utf32 = (text: string) =>
  Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer);

describe.each(Object.entries(FILES))("%s", (name, text) => {
  test.each(
    Object.entries({
      "UTF-8 with a mark": Buffer.from(`\ufeff${text}`),
      "UTF-16 from PowerShell": utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
      "UTF-16, big-endian": utf16(`\ufeff${text}`).swap16(),
      "UTF-16 without a mark": utf16(text),
      "UTF-32": utf32(`\ufeff${text}`),
      CRLF: Buffer.from(text.replaceAll("\n", "\r\n")),
      CR: Buffer.from(text.replaceAll("\n", "\r")),
    }),
  )("saved as %s", (_, bytes) => {
    const before = Buffer.from(bytes);
    expect(parse(bytes, { name })).toEqual(parse(text, { name }));
    expect(bytes).toEqual(before);
  });
});

test("stray bytes are Windows-1252, with a notice, and the UTF-8 around them survives", () => {
  const bytes = Buffer.concat([Buffer.from("# \x93caf\xe9\x94\na: \x80\n", "latin1"), Buffer.from("b: é💀\n")]);
  const { value, notices } = parseInput(bytes, "a.yaml");
  expect(value).toEqual({ a: "€", b: "é💀" });
  expect(notices).toMatchObject([{ file: "a.yaml", message: "not valid UTF-8; read as Windows-1252" }]);
});

test("a lone CR does not end a Dockerfile's comment, as it does not for Docker", () => {
  expect(parse("FROM a\n# note\rUSER app\nCMD b\n", { name: "Dockerfile" })).toMatchObject([
    [{ Cmd: "from" }, { Cmd: "comment" }, { Cmd: "cmd" }],
  ]);
});
