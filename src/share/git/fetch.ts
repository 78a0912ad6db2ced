import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";
import { PolicyError, UsageError } from "../../model/errors.js";
import type { Revision } from "../../policy/lock.js";
import { type Address, takeParameters } from "../address.js";
import { type Download, sizeLimit, type Transfer } from "../transfer.js";
import { filesIn, safePath, type Tree } from "../tree.js";
import { GitStore, type TreeEntry } from "./store.js";

const LINK_MODE = "120000";
const SUBMODULE_MODE = "160000";
const DEEPEST_SUBMODULE = 5;

export async function fetchGit(address: Address, transfer: Transfer, locked?: Revision): Promise<Download> {
  const { location, folder } = address;
  if (!/^(https?|ssh|git|file):\/\//i.test(location) && !isAbsolute(location))
    throw new UsageError("a git URL starts with https://, ssh://, git:// or file://");
  // Only one commit is ever fetched, so `depth` has nothing to add.
  const { values, rest } = takeParameters(address.query, ["ref", "depth", "sshkey", "checksum"]);
  if (values.checksum) throw new UsageError("a repository has no checksum; pin it with ?ref=<commit>");
  const scratch = mkdtempSync(join(tmpdir(), "policycheck-git-"));
  try {
    const env = values.sshkey ? withSshKey(transfer.env, values.sshkey, scratch) : transfer.env;
    const store = new GitStore(join(scratch, "store"), { ...transfer, env });
    await store.create();
    const commit = await store.fetch(location + rest, locked?.commit ?? (values.ref || "HEAD"), true);
    const tree: Tree<TreeEntry> = { files: new Map(), links: new Map() };
    await addCommit(tree, store, { url: location, commit, prefix: "", depth: 0 }, folder);
    const chosen = filesIn(tree, folder);
    const count = sizeLimit();
    for (const { size } of chosen.values()) count(size);
    const contents = await store.contents([...chosen.values()]);
    const files = new Map([...chosen.keys()].map((path, i) => [path, contents[i] as Buffer]));
    return { files, bundles: [], revision: { commit } };
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Adds a commit's files under `prefix`, with those of the submodules that lie in or around `folder`. */
async function addCommit(
  tree: Tree<TreeEntry>,
  store: GitStore,
  { url, commit, prefix, depth }: { url: string; commit: string; prefix: string; depth: number },
  folder: string,
): Promise<void> {
  const entries = await store.entries(commit);
  const links = entries.filter(({ mode }) => mode === LINK_MODE);
  const count = sizeLimit();
  for (const { size } of links) count(size);
  for (const [i, target] of (await store.contents(links)).entries())
    tree.links.set(safePath(prefix + links[i]?.path), target.toString());
  for (const entry of entries) {
    const path = safePath(prefix + entry.path);
    if (entry.mode !== LINK_MODE && entry.mode !== SUBMODULE_MODE) tree.files.set(path, entry);
    if (entry.mode !== SUBMODULE_MODE || !mayOverlap(path, folder)) continue;
    const written = (await store.submoduleUrls(commit)).get(entry.path);
    if (!written) throw new PolicyError(`.gitmodules has no URL for the submodule ${path}`);
    if (depth === DEEPEST_SUBMODULE) throw new PolicyError(`submodules are nested too deeply at ${path}`);
    const inner = { url: submoduleUrl(written, url), commit: entry.id, prefix: `${path}/`, depth: depth + 1 };
    await store.fetch(inner.url, inner.commit, false);
    await addCommit(tree, store, inner, folder);
  }
}

function mayOverlap(path: string, folder: string): boolean {
  const wanted = folder === "" ? [] : folder.split("/");
  return path.split("/").every((step, i) => i >= wanted.length || wanted[i] === step || wanted[i]?.includes("*"));
}

/** A relative URL starts from the repository itself, as if that were a folder. */
function submoduleUrl(written: string, parent: string): string {
  if (!/^\.\.?\//.test(written)) return written;
  return isAbsolute(parent) ? join(parent, written) : new URL(written, parent.replace(/\/?$/, "/")).href;
}

/** git gives this variable to a shell, so the key's path reaches it through another variable. */
function withSshKey(env: Transfer["env"], base64: string, scratch: string): Transfer["env"] {
  const file = join(scratch, "key");
  writeFileSync(file, Buffer.from(base64, "base64"), { mode: 0o600 });
  return {
    ...env,
    POLICYCHECK_SSH_KEY: file,
    GIT_SSH_COMMAND: `${env.GIT_SSH_COMMAND || "ssh"} -i "$POLICYCHECK_SSH_KEY"`,
  };
}
