import fc from "fast-check";
import { parse } from "policycheck";
import { expect, test } from "vitest";
import { parseExactly } from "../../src/input/json/exact.js";
import { parseInput } from "../../src/input/read.js";
import { Source } from "../../src/input/source.js";
import { refusal } from "./support.js";

const NUMBERS = '{"big": 9007199254740993, "text": "9007199254740993", "float": 1e30, "whole": 1.0';

test.each([0, 2_000_000])("integers beyond 2^53 stay exact, beside %i characters", (length) => {
  expect(parse(`${NUMBERS}, "pad": "${"x".repeat(length)}"}`, { name: "a.json" })).toMatchObject({
    big: 9007199254740993n,
    text: "9007199254740993",
    float: 1e30,
    whole: 1,
  });
});

test("the exact reader agrees with JSON.parse", () => {
  const small = fc.json().filter((text) => !/\d{16}/.test(text));
  fc.assert(
    fc.property(small, (text) => {
      expect(JSON.stringify(parseExactly(new Source("a", text), text))).toBe(JSON.stringify(JSON.parse(text)));
    }),
    { seed: 6 },
  );
});

test("a repeated key gets the last value and a notice", () => {
  const { value, notices } = parseInput('{"a": "x:y",\n"a": 2}', "a.json");
  expect(value).toEqual({ a: 2 });
  expect(notices).toMatchObject([{ code: "duplicate-key", file: "a.json", line: 2 }]);
});

test.each([
  ['{\n"a": hunter2}', 2, "expected a value"],
  ['{"a": "hunter2",\n}', 2, "a comma follows the last item"],
  ['{"a": 1,\n"b": "hunter2', 2, "a string is not closed"],
  ['{"a":\n[1, 2\n', 2, "the file ends too soon"],
  ['{"a": 1}\n{"b": "hunter2"}', 2, "a second JSON value starts here"],
  ["// hunter2\n{}", 1, "comments need --parser jsonc"],
  ["[1e999]", 1, "a number is too large"],
  ['{"a":\u00a01}', 1, "invisible character U+00A0"],
])("%j is refused", (text, line, reason) => {
  const error = refusal(text, "a.json");
  expect(error).toMatchObject({ line, reason: expect.stringContaining(reason) });
  expect(error.message).not.toContain("hunter2");
});

test("JSONC drops comments and trailing commas, but not their look-alikes in strings", () => {
  const text = '{\n// one "\n"url": "http://a/*b*/,]", /* two\n */ "list": [1, # three\n],\n}';
  expect(parse(text, { name: "a.jsonc" })).toEqual({ url: "http://a/*b*/,]", list: [1] });
});
