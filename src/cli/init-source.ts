import { existsSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { packagePath } from "../assets.js";
import { UsageError } from "../model/errors.js";

/** Where a hook or a workflow gets policycheck. */
export interface InstallSource {
  /** A git repository with release tags. */
  repository: URL | undefined;
  /** `npm ci` in the user's project installs it. */
  isDependency: boolean;
}

interface Manifest {
  repository?: string | { url?: string };
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export function findInstallSource(given: URL | undefined): InstallSource {
  const project = manifestAt("package.json");
  const isDependency =
    Boolean(project?.devDependencies?.policycheck ?? project?.dependencies?.policycheck) &&
    existsSync("package-lock.json");
  const own = manifestAt(packagePath("package.json"))?.repository;
  // To npm, a bare owner/name is on GitHub.
  const home = (typeof own === "string" ? own : own?.url)?.replace(/^[\w.-]+\/[\w.-]+$/, "github:$&");
  return { repository: given ?? (home && !isDependency ? repositoryUrl(home) : undefined), isDependency };
}

function manifestAt(path: string): Manifest | undefined {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

/** Takes what git and npm take: a URL, `git@host:path`, `github:owner/name`, or a folder. */
export function repositoryUrl(text: string): URL {
  if (existsSync(text)) return pathToFileURL(text);
  const spelled = text
    .replace(/^git\+/, "")
    .replace(/^github:/, "https://github.com/")
    .replace(/^([\w.-]+@[\w.-]+):\/?/, "ssh://$1/");
  // A workflow would evaluate `${{ }}` in the address.
  const url = URL.canParse(spelled) && !/[\s{}#?]/.test(spelled) ? new URL(spelled) : undefined;
  if (!url || !["https:", "http:", "ssh:", "git:", "file:"].includes(url.protocol))
    throw new UsageError("--repository takes the URL of a git repository, with no #revision, or an existing folder");
  if (url.password || (url.username && url.protocol !== "ssh:"))
    throw new UsageError("--repository would put credentials into files that are committed: leave them out of the URL");
  return url;
}
