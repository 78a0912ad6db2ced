import { lstatSync } from "node:fs";
import type { Command } from "commander";
import { save, writeError } from "../api/save.js";
import { terminalText } from "../model/escape.js";
import { COULD_NOT_CHECK } from "../model/verdict.js";
import { hookFile } from "./init-hook.js";
import { policyFiles, type Scaffold } from "./init-policy.js";
import { findInstallSource, repositoryUrl } from "./init-source.js";
import { workflowFile } from "./init-workflow.js";
import { printError, STDOUT, write } from "./streams.js";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("add a policy, its test, policycheck.yaml, a commit hook and a workflow; overwrites nothing")
    .option("--repository <url>", "policycheck's git repository, for the hook and the workflow to install from")
    .action(init);
}

function init(flags: { repository?: string }): void {
  const source = findInstallSource(flags.repository === undefined ? undefined : repositoryUrl(flags.repository));
  const { files, hasTests } = policyFiles();
  const advice: string[] = [];
  for (const file of [...files, hookFile(source, hasTests), workflowFile(source, hasTests)]) {
    const outcome = create(file);
    const next = outcome === "created" ? file.afterwards : outcome === "skipped" ? file.instead?.() : undefined;
    if (next) advice.push(next);
  }
  advice.unshift(`Try it: ${hasTests ? "policycheck verify, then " : ""}policycheck test`);
  write(STDOUT, terminalText(`\n${advice.join("\n\n")}\n`));
}

function create({ path, text, skip }: Scaffold): "created" | "skipped" | "failed" {
  try {
    const reason = lstatSync(path, { throwIfNoEntry: false }) ? "it exists" : skip;
    if (reason) {
      write(STDOUT, `skipped  ${path}: ${reason}\n`);
      return "skipped";
    }
    save(path, text);
  } catch (error) {
    printError(writeError(error, path).message);
    process.exitCode = COULD_NOT_CHECK;
    return "failed";
  }
  write(STDOUT, `created  ${path}\n`);
  return "created";
}
