import type { Unchecked } from "../../model/account.js";
import { memoised } from "../../model/collections.js";
import type { InputFile } from "../../model/document.js";
import type { Problem } from "../../toolchain/go-program.js";
import type { Repository } from "../repository.js";
import { encryptedVariables, isEncrypted } from "./encrypted.js";
import { evaluateModule } from "./evaluate.js";
import { planDocument } from "./plan-document.js";

/** A root module as one plan-shaped document, under the path of its folder. */
export function renderModule(
  folder: string,
  variableFiles: readonly string[],
  repository: Repository,
): { file: InputFile; folders: string[]; unchecked: Unchecked[] } {
  const encrypted = variableFiles.filter((file) => isEncrypted(file, repository));
  const variables = {
    files: variableFiles.filter((file) => !encrypted.includes(file)),
    areIncomplete: encrypted.length > 0,
  };
  const { plan, folders, gaps } = evaluateModule(folder, variables, repository);
  const [path, value] = [repository.shown(folder), planDocument(plan)];
  const isIgnored = memoised((file: string) => repository.isIgnored(repository.absolute(file)));
  const rendered = { folder: path, label: path, foldedRule: "terraform.unknown-value", isIgnored };
  const document = { file: path, format: "json", value, rendered, locate: () => undefined };
  return {
    file: { path, value, documents: [document], notices: [], text: () => "" },
    folders,
    unchecked: [
      ...gaps.map((gap) => uncheckedOf(gap, path)),
      ...encrypted.map((file) => encryptedVariables(file, repository)),
    ].filter(({ file }) => !isIgnored(file)),
  };
}

/** Entries with the same reason fold into one line, so the module's name goes into `resource`. */
function uncheckedOf({ code, message, file, line }: Problem, folder: string): Unchecked {
  const place = { file: file || folder, line };
  if (code === "not-installed") {
    const reason = "the module is not installed";
    return { ...place, resource: message, code: "module-not-installed", reason, next: "run `terraform get`" };
  }
  if (code === "off-by-default") {
    const reason = "a variable's default turns it off";
    return { ...place, resource: message, code, reason, next: "give the variable its real value with --var-file" };
  }
  if (code === "module")
    return {
      ...place,
      code: "unreadable-module",
      reason: message,
      next: "correct its source, or run from a folder that holds it",
    };
  const reason = code === "block" ? message : `a value cannot be evaluated (${message})`;
  return { ...place, code: "not-evaluated", reason, next: "correct it, or check a plan" };
}
