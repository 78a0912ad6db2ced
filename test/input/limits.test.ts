import { truncateSync } from "node:fs";
import { join } from "node:path";
import { parse } from "policycheck";
import { expect, test } from "vitest";
import { readInput } from "../../src/input/read.js";
import { folder } from "../support/command.js";
import { refusal } from "./support.js";

const nested = (levels: number) => "[".repeat(levels) + "]".repeat(levels);
const doubling = Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`).join("");

test.each([
  ["a.json", (levels: number) => nested(levels)],
  ["a.yaml", (levels: number) => `a: ${nested(levels - 1)}`],
  ["a.yaml", (levels: number) => `${"- ".repeat(levels)}a`],
  ["a.yaml", (levels: number) => `a: &a ${nested(levels - 2)}\nb: [*a]`],
  ["a.xml", (levels: number) => "<a>".repeat(levels) + "</a>".repeat(levels)],
  ["a.toml", (levels: number) => `${"a.".repeat(levels - 1)}a = 1`],
])("%s may nest 500 levels and no more (%#)", (name, write) => {
  expect(parse(write(500), { name })).toBeTypeOf("object");
  for (const levels of [501, 50_000]) expect(refusal(write(levels), name).reason).toContain("limit of 500 levels");
});

test("a parser that ran out of stack reads the next file", () => {
  expect(refusal(`a = ${nested(20_000)}`, "a.tf").reason).toContain("too deeply nested");
  expect(parse("a = 1", { name: "a.tf" })).toEqual({ a: 1 });
});

test.each([
  ["a.yaml", `a0: &a0 x\n${doubling}`],
  ["a.yaml", `a0: &a0 "under\nindented"\n${doubling}`],
  ["a.yaml", `a: &a ${"x".repeat(100_000)}\nb: [${"*a,".repeat(1000)}]`],
  ["a.yaml", `a0: &a0 x\n${doubling.split("a16:")[0]}---\n`.repeat(20)],
  ["a.env", `A=x\n${"A=$A$A\n".repeat(60)}`],
  ["a.env", `A=x\n${'A="\nB=$A$A"\n'.repeat(60)}`],
])("%s may not expand without bound (%#)", (name, text) => {
  expect(refusal(text, name).reason).toContain("expand past the limit");
});

test("a number that would take forever to print is refused", () => {
  expect(refusal("a = 1e-99999999", "a.tf")).toMatchObject({ line: 1, reason: expect.stringContaining("range") });
});

test("a file over the size limit is refused unread", () => {
  const cwd = folder({ "huge.json": "" });
  truncateSync(join(cwd, "huge.json"), 256 * 1024 * 1024 + 1);
  expect(() => readInput("huge.json", { cwd })).toThrow("huge.json: larger than the limit of 256 MB");
});

test("the slower formats have a lower limit, and documents are counted", () => {
  expect(refusal("#".repeat(33 * 1024 * 1024), "a.toml").reason).toContain("32 MB for the toml format");
  expect(refusal(`[${"0,".repeat(1_000_000)}0]`, "a.json").reason).toContain("1 million documents");
});

test.each([65_535, 65_536, 65_537, 200_000])("a file of %i bytes is read whole", (size) => {
  const text = "x".repeat(size - 3);
  expect(readInput("a.yaml", { cwd: folder({ "a.yaml": `a: ${text}` }) }).value).toEqual({ a: text });
});

test.each(["1e999999", "1E+400", "2.5e-400", "9".repeat(400), `0.${"0".repeat(400)}1`, "[1e400]"])(
  "a number in HCL that would take for ever to print is refused (%#)",
  (number) => expect(() => parse(`a = 1\nb = ${number}\n`, { name: "a.tf" })).toThrow(/a\.tf:2.*out of range/),
);
