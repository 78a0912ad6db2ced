import type { Command } from "commander";
import { build } from "../api/build.js";
import { SOURCE_OPTIONS } from "../policy/options.js";
import { addFlags, flagValues } from "./flags.js";
import { printNotices } from "./streams.js";

export function addBuildCommand(program: Command): void {
  const command = program.command("build").description("compile policies and data to an OPA Wasm bundle");
  addFlags(command, SOURCE_OPTIONS)
    .option("-o, --output <file>", "the bundle to write", "bundle.tar.gz")
    .action(({ output }: { output: string }) =>
      printNotices(build(output, flagValues(command, SOURCE_OPTIONS)).notices),
    );
}
