import { Command } from "commander";
import { expect, test, vi } from "vitest";
import { addFlags, flagValues } from "../../src/cli/flags.js";
import { readPlainArguments } from "../../src/cli/plain-arguments.js";
import { TEST_FLAGS } from "../../src/cli/test.js";
import { flagOf } from "../../src/model/option.js";

// The build fills this module in, and these tests run the sources.
vi.mock("../../src/version.js", () => ({}));

function byCommander(args: string[]) {
  const command = addFlags(new Command().argument("[paths...]").exitOverride(), TEST_FLAGS);
  command.configureOutput({ writeErr() {} }).parse(args, { from: "user" });
  return { args: command.args, values: flagValues(command, TEST_FLAGS) };
}

const TEXTS = ["a,b", "", "2", "1/2", "5s", "high", "v0", "helm", "none", "-"];
const flags = Object.entries(TEST_FLAGS).filter(([, { flag }]) => flag !== false);

test.each(flags)("the %s option is read as commander reads it, once and repeated", (name, option) => {
  const spellings = [`--${flagOf(name, option)}`, ...(option.short ? [`-${option.short}`] : [])];
  const texts = [...TEXTS, ...(option.type.choices ?? [])];
  const uses = spellings.flatMap((flag) => (option.type.fromText ? texts.map((text) => [flag, text]) : [[flag]]));
  const lines = uses.flatMap((use) => [
    [...use, "a.yaml"],
    ["-", ...use, "b.yaml", ...uses[0]],
    [...use, ...use],
  ]);
  const read = lines.filter((args) => readPlainArguments(args, TEST_FLAGS));
  expect(read.length).toBeGreaterThan(0);
  for (const args of read) expect(readPlainArguments(args, TEST_FLAGS), args.join(" ")).toEqual(byCommander(args));
});

test.each([
  "--help",
  "-h",
  "--",
  "-p",
  "-p --combine",
  "-pa",
  "--policy=a",
  "--combine=false",
  "--no-config",
  "--jobs 0",
  "--x",
])("%s is left to commander", (line) =>
  expect(readPlainArguments(["a.yaml", ...line.split(" ")], TEST_FLAGS)).toBeUndefined(),
);
