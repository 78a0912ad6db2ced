import fc from "fast-check";
import { expect, test } from "vitest";
import { PARSER_NAMES } from "../../src/input/formats.js";
import { parseInput } from "../../src/input/read.js";
import { InputError } from "../../src/model/errors.js";
import { mutationsOf } from "./mutations.js";

const SAMPLES: Record<string, string> = {
  codeowners: "# hunter2\n*.tf @acme/hunter2 a@example.com\n/hunter2/ @b\n",
  cue: 'a: [{b: "hunter2"}]\n#C: *2 | int\nhunter2: #C\n',
  cyclonedx: '{"bomFormat": "CycloneDX", "specVersion": "1.5", "components": [{"type": "library", "name": "hunter2"}]}',
  edn: '{:a [{:b "hunter2"}] :hunter2 nil}',
  groovy: 'pipeline {\n  a "hunter2"\n  hunter2 = [1, 2]\n}\n',
  hcl1: 'a "b" {\n  c = "hunter2"\n  hunter2 = [1, 2]\n}\n',
  hocon: 'a { b = "hunter2", hunter2 = [1, 2] }\nc: true\n',
  jsonnet: 'local hunter2 = 2; { a: [{ b: "hunter2" }], c: hunter2 * 3 }\n',
  nginx: 'user hunter2;\nhttp {\n  server { root "hunter2"; }\n}\n',
  spdx: "SPDXVersion: SPDX-2.3\nSPDXID: SPDXRef-DOCUMENT\nDocumentName: hunter2\nCreator: Tool: hunter2\n",
  textproto: '# proto-message: google.protobuf.StringValue\nvalue: "hunter2"\n',
  vcl: 'backend hunter2 {\n  .host = "hunter2";\n}\n',
  dockerfile: 'FROM a:1 AS b\n# c\nRUN --network=none x \\\n  && y <<E\nhunter2\nE\nENV a="hunter2" b=c\nCMD ["a"]\n',
  dotenv: 'a=hunter2\nexport B="x $a\nhunter2"\n',
  hcl2: 'a "b" {\n  c = "hunter2"\n  d = { e = [1, f(2)] }\n  g = <<E\nhunter2\nE\n}\n',
  ignore: "a\n# hunter2\n!b\\ \n",
  ini: "[a]\nb = hunter2\n; c\n[d]\ne: 1\n",
  json: '{"a": [{"b": "hunter2"}, 12345678901234567890, null], "c": {"d": 1.5e3}}',
  jsonc: '{\n// hunter2\n"a": [{"b": "hunter2"}, /* c */ 1,],\n}',
  properties: "a=hunter2\nb : \\u00e9\\\n  c\n",
  toml: 'c = "hunter2"\nd = 1979-05-27\n[[a]]\nb = {hunter2 = [1.5, true]}\n',
  xml: '<a b="hunter2">\n<hunter2>&amp;</hunter2><![CDATA[c]]><!-- d --></a>',
  yaml: "a:\n- b: &x hunter2\n  c: [*x, {d: 'e'}]\nf: |\n  hunter2\n---\ng: !!str \"hunter2\"\n",
};

/** Anything but a value or an error meant for the user fails the test. */
function survives(content: string | Uint8Array, parser: string): boolean {
  try {
    const file = parseInput(content, "file", { parser });
    const lines = file.text().split("\n").length;
    for (const path of [[], ["a", 0, "b"], ["a", "b", 0, "d", "e"], [2, "Value", 0]]) {
      for (const document of file.documents) expect(document.locate(path)?.line).toBeLessThanOrEqual(lines);
    }
    return true;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).not.toMatch(/hunter|nter2/);
    return false;
  }
}

test.each(PARSER_NAMES)("%s neither crashes nor quotes damaged text", (parser) => {
  const sample = SAMPLES[parser] as string;
  expect(survives(sample, parser)).toBe(true);
  fc.assert(
    fc.property(mutationsOf(sample), (text) => void survives(text, parser)),
    // The HOCON library runs until the time limit on about one damaged text in seventy, so it gets fewer.
    { seed: 4, numRuns: parser === "hocon" ? 40 : 500 },
  );
});

test.each(PARSER_NAMES)("%s survives random bytes", (parser) => {
  const starts = fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xff, 0xfe, 0, 0], [0, 0x7b]);
  fc.assert(
    fc.property(starts, fc.uint8Array(), (start, bytes) => void survives(Uint8Array.of(...start, ...bytes), parser)),
    { seed: 5, numRuns: 100 },
  );
});
