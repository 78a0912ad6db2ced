import { readFileSync } from "node:fs";
import type * as JsYaml from "js-yaml";
import { lazyDependency, packagePath } from "../assets.js";
import { version } from "../version.js";
import type { Scaffold } from "./init-policy.js";
import type { InstallSource } from "./init-source.js";

const jsYaml = lazyDependency<typeof JsYaml>("js-yaml");
const PATH = ".pre-commit-config.yaml";

/** The Kubernetes hook already passes every YAML file, and so leaves only a chart's helpers to the Helm hook. */
const OVERRIDES: Readonly<Record<string, object>> = {
  "policycheck-helm": { files: "(^|/)templates/(.*/)?_[^/]*\\.tpl$" },
};

interface Hook {
  id: string;
  description: string;
  entry: string;
}

export function hookFile({ repository, isDependency }: InstallSource, hasTests: boolean): Scaffold {
  const wanted = ["kubernetes", "dockerfile", "terraform", "helm", ...(hasTests ? ["verify"] : [])].map(
    (name) => `policycheck-${name}`,
  );
  const repo = repository
    ? { repo: repository.href, rev: `v${version}`, hooks: wanted.map((id) => ({ id, ...OVERRIDES[id] })) }
    : { repo: "local", hooks: localHooks(wanted, isDependency) };
  const text = jsYaml().dump({ repos: [repo] }, { lineWidth: -1 });
  const needs = repository || isDependency ? "" : "\nIt runs the policycheck that is on PATH.";
  return {
    path: PATH,
    text,
    afterwards: `Turn the commit hook on: pre-commit install${needs}`,
    instead: () => (hasHook() ? undefined : `For a commit hook, add to ${PATH}:\n\n${text.trimEnd()}`),
  };
}

/** The published hooks, running a policycheck that is already installed. */
function localHooks(wanted: readonly string[], isDependency: boolean): object[] {
  const published = jsYaml().load(readFileSync(packagePath(".pre-commit-hooks.yaml"), "utf8")) as Hook[];
  return published
    .filter(({ id }) => wanted.includes(id))
    .map(({ description, ...hook }) => ({
      ...hook,
      ...OVERRIDES[hook.id],
      // On Windows, pre-commit cannot run the shell script that npm puts in node_modules/.bin.
      entry: isDependency
        ? hook.entry.replace("policycheck", "node node_modules/policycheck/dist/policycheck.cjs")
        : hook.entry,
      language: "system",
    }));
}

function hasHook(): boolean {
  try {
    return readFileSync(PATH, "utf8").includes("policycheck");
  } catch {
    return false;
  }
}
