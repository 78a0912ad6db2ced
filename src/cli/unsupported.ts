import type { Command } from "commander";
import { UsageError } from "../model/errors.js";

/** conftest's commands that a pipeline may still call. They fail by name, not as a typing mistake. */
export function addUnsupportedCommands(program: Command): void {
  const errors = {
    plugin: () => new UsageError("plugins are not supported"),
    doc: () => new UsageError("doc is not supported: `policycheck rules` lists rules with their METADATA"),
  };
  for (const [name, error] of Object.entries(errors)) {
    program
      .command(name, { hidden: true })
      .allowUnknownOption()
      .allowExcessArguments()
      .action(() => {
        throw error();
      });
  }
}
