import type { Command } from "commander";
import { buildBundle } from "../check/build.js";
import { addSourceFlags, type PolicyFlags, policyOptions } from "./flags.js";
import { save } from "./save.js";

export function addBuildCommand(program: Command): void {
  addSourceFlags(program.command("build").description("compile policies and data to an OPA Wasm bundle"))
    .option("-o, --output <file>", "the bundle to write", "bundle.tar.gz")
    .action((flags: PolicyFlags & { output: string }) => {
      save(flags.output, buildBundle({ ...policyOptions(flags), policy: flags.policy ?? ["policy"] }));
    });
}
