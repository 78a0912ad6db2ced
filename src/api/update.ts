import { relative, resolve } from "node:path";
import { UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { isBundlePath } from "../policy/bundle.js";
import { isRego } from "../policy/files.js";
import { packsNamed } from "../policy/packs.js";
import { DEFAULT_FOLDER } from "../policy/sources.js";
import { configOf } from "./config.js";
import { refuseOutsideFolder } from "./download-folder.js";
import type { CheckOptions } from "./options.js";
import { type Watcher, withShare } from "./sharing.js";

/** Downloads `update` into the first policy folder. `asked` is `given` with conftest's settings filled in. */
export async function updatePolicies(given: CheckOptions, asked: CheckOptions, watch: Watcher): Promise<Notice[]> {
  const { update = [], policy = [DEFAULT_FOLDER], env = {}, cwd = "", tls } = asked;
  // Going on without the download would pass files that were not checked against those policies.
  if (!given.update && !env.CONFTEST_UPDATE) {
    throw new UsageError(
      "conftest's settings file has `update`, but a file that a pull request could change never starts a download; " +
        "pass its addresses to --update, or move them to policycheck.yaml and run `policycheck pull`",
    );
  }
  const folder = policy.find((path) => !packsNamed(path) && !isBundlePath(path, cwd) && !isRego({ path }));
  if (folder === undefined) throw new UsageError("--update needs a folder to download into; name one with -p");
  if (!given.policy) refuseOutsideFolder(folder, { cwd, env });
  const isFolder = (path: string): boolean => relative(resolve(cwd, path), resolve(cwd, folder)) === "";
  const config = asked.policy ? undefined : configOf(asked);
  if (config && !config.policies.some(({ options }) => options.policy?.some(isFolder) ?? true))
    throw new UsageError(`no entry uses ./${folder}, where --update would download to; pass -p`, { file: config.file });
  const { notices } = await watch((watching) =>
    withShare(({ pullInto }) => pullInto(folder, update, { ...watching, env, cwd, tls, isForCheck: true })),
  );
  return notices;
}
