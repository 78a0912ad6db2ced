import { parse } from "policycheck";
import { expect, test } from "vitest";
import { refusal } from "./support.js";

const instructions = (text: string) => (parse(text, { name: "Dockerfile" }) as object[][])[0];
const plain = { Flags: [], JSON: false, Stage: 0, SubCmd: "" };

test("instructions, comments and stages have conftest's shape", () => {
  expect(instructions("# syntax=docker/dockerfile:1\nARG V\nfrom a:$V AS b\n# second\nFROM b\nCMD\n# last\n")).toEqual([
    { ...plain, Cmd: "arg", Value: ["V"] },
    { ...plain, Cmd: "from", Value: ["a:$V", "AS", "b"] },
    { ...plain, Cmd: "comment", Value: ["second"], Stage: 1, Flags: null },
    { ...plain, Cmd: "from", Value: ["b"], Stage: 1 },
    { ...plain, Cmd: "cmd", Value: null, Stage: 1, Flags: null },
  ]);
});

test.each([
  ["RUN a \\\n  # note\n\n  && b", { Value: ["a   && b"] }],
  ["RUN a\\\\\nUSER b", { Value: ["a\\\\"] }],
  ['RUN --mount=type=cache,target="/a b" make', { Flags: ["--mount=type=cache,target=/a b"], Value: ["make"] }],
  ["RUN -- --help", { Value: ["--help"] }],
  ['CMD ["a", "b \\"c\\""]', { JSON: true, Value: ["a", 'b "c"'] }],
  ["CMD ['a']", { Value: ["['a']"] }],
  ["COPY --from=b x\ty /z", { Flags: ["--from=b"], Value: ["x", "y", "/z"] }],
  ['ENV a="b c" d=e\\ f=g', { Value: ["a", '"b c"', "=", "d", "e\\ f=g", "="] }],
  ["LABEL a b  c", { Value: ["a", "b  c", ""] }],
  ["ARG a='b c' d", { Value: ["a='b c'", "d"] }],
  ['HEALTHCHECK --retries=3 CMD ["a"]', { Flags: ["--retries=3"], JSON: true, Value: ["CMD", "a"] }],
  ["ONBUILD Copy a b", { SubCmd: "Copy", Value: ["a", "b"] }],
  ["RUN echo '<<A' $((1<<2)) <<<b", { Value: ["echo '<<A' $((1<<2)) <<<b"] }],
])("%j", (text, fields) => {
  expect(instructions(text)?.[0]).toEqual({ ...plain, Cmd: text.split(" ")[0]?.toLowerCase(), ...fields });
});

test("the escape directive changes the continuation mark", () => {
  expect(instructions("# escape=`\nRUN dir c:\\ `\n /w\nWORKDIR c:\\\n")).toMatchObject([
    { Value: ["dir c:\\  /w"] },
    { Value: ["c:\\"] },
  ]);
});

test("heredoc bodies are kept, and are not instructions", () => {
  expect(instructions("RUN <<A cat <<-'B'\n# sudo id\nUSER x\nA\n\t$b\n\tB\nONBUILD RUN sh << C\nC\n")).toEqual([
    {
      ...plain,
      Cmd: "run",
      Value: ["<<A cat <<-'B'"],
      Heredocs: [
        { Name: "A", Content: "# sudo id\nUSER x\n", Expand: true },
        { Name: "B", Content: "$b\n", Expand: false },
      ],
    },
    {
      ...plain,
      Cmd: "onbuild",
      SubCmd: "RUN",
      Value: ["sh << C"],
      Heredocs: [{ Name: "C", Content: "", Expand: true }],
    },
  ]);
});

test.each([
  ["# nothing\n", undefined, "no instructions"],
  ["FROM a\nhunter2 b\n", 2, "unknown instruction"],
  ["FROM a b\n", 1, "FROM takes"],
  ["FROM a\nENV hunter2\n", 2, "no value"],
  ["FROM a\nENV a=b hunter2\n", 2, "name=value"],
  ["FROM a\nCOPY a\n", 2, "a source and a destination"],
  ["FROM a\nRUN --hunter2 a\n", 2, "unknown flag"],
  ['FROM a\nCMD ["a", ["b"]]\n', 2, "only strings"],
  ["FROM a\nSHELL sh\n", 2, "JSON array"],
  ["FROM a\nONBUILD FROM b\n", 2, "ONBUILD takes"],
  ["FROM a\nRUN <<E\nhunter2\n", 2, "never ends"],
  ["# escape=x\nFROM a\n", 1, "escape directive"],
])("%j is refused", (text, line, reason) => {
  const error = refusal(text, "Dockerfile");
  expect(error).toMatchObject({ line, reason: expect.stringContaining(reason) });
  expect(error.message).not.toContain("hunter2");
});
