import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "../assets.js";
import { walkFolder } from "../input/walk.js";

/** A file that `init` offers. */
export interface Scaffold {
  path: string;
  text: string;
  /** Why it is not to be written, even if it does not exist. */
  skip?: string | undefined;
  /** What is left for the user to do once it is written. */
  afterwards?: string | undefined;
  /** What the user can do when it is skipped. */
  instead?: () => string | undefined;
}

/**
 * The example goes only where it hides nothing: a new package main would stop other packages from running, and a new
 * policy folder would take the place of the built-in packs.
 */
export function policyFiles(): { files: Scaffold[]; hasTests: boolean } {
  const existing = walkFolder("policy").files.map(({ path }) => path);
  const settings = ["policycheck.yaml", "policycheck.yml", "conftest.toml"].find((name) => existsSync(name));
  const chosen = settings && `this project is configured in ${settings}`;
  const skip = existing.length > 0 ? "the policy folder already has files" : chosen;
  return {
    files: [
      { path: "policy/main.rego", text: template("main.rego"), skip },
      { path: "policy/main_test.rego", text: template("main_test.rego"), skip },
      { path: "policycheck.yaml", text: template("policycheck.yaml"), skip: chosen },
    ],
    hasTests: !skip || existing.some((path) => path.endsWith("_test.rego")),
  };
}

function template(name: string): string {
  return readFileSync(packagePath("templates", name), "utf8");
}
