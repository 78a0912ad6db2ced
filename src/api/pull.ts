import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { declareOptions, type ValuesOf } from "../model/option.js";
import { DURATION, SWITCH, TEXT } from "../model/option-types.js";
import { lockText, type Revision } from "../policy/lock.js";
import { DEFAULT_FOLDER } from "../policy/sources.js";
import type { Transfer } from "../share/transfer.js";
import { configOf } from "./config.js";
import { refuseOutsideFolder } from "./download-folder.js";
import { TLS_OPTION } from "./options.js";
import { save } from "./save.js";
import { withShare } from "./sharing.js";

/** What both `pull` and `push` take. */
export const TRANSFER_OPTIONS = declareOptions({
  tls: { ...TLS_OPTION, short: "s" },
  timeout: {
    type: DURATION,
    argument: "duration",
    help: "the longest that a server may stay silent; 0 for no limit (default: 30s)",
  },
});

export const PULL_OPTIONS = {
  ...declareOptions({
    policy: {
      // Settings may list several folders, of which `test --update` writes to the first too.
      type: { fromText: (text: string, earlier: string | undefined) => earlier ?? text },
      short: "p",
      argument: "folder",
      help: "where addresses go (default: policy)",
      conftest: true,
    },
    absolutePaths: { type: SWITCH, help: "do not make an absolute -p relative", conftest: "variable" },
    update: { type: SWITCH, short: "u", help: "with no address, lock what each entry leads to now" },
    config: { type: TEXT, argument: "file", help: "with no address, the entries to pull (default: policycheck.yaml)" },
  }),
  ...TRANSFER_OPTIONS,
};

type PullOptions = ValuesOf<typeof PULL_OPTIONS> & Transfer;

export interface Pulled {
  sources: { shown: string; revision: Revision }[];
  /** The folder or the lock file. */
  into: string;
  notices: Notice[];
}

/** Downloads addresses into a folder, as `conftest pull` does. */
export async function pullAddresses(
  addresses: readonly string[],
  options: PullOptions & { folderIsFromFlag: boolean },
): Promise<Pulled> {
  const { policy = DEFAULT_FOLDER, absolutePaths } = options;
  const isMoved = isAbsolute(policy) && !absolutePaths;
  const into = isMoved ? join(".", policy.replace(/^[a-z]:/i, "")) : policy || ".";
  if (!options.folderIsFromFlag) refuseOutsideFolder(into, options);
  const { sources, notices } = await withShare(({ pullInto }) =>
    pullInto(into, addresses, { ...options, isForCheck: false }),
  );
  const message = `as in conftest, ${policy} is taken to start from the working folder; --absolute-paths keeps it`;
  return { sources, into, notices: isMoved ? [{ code: "relative-folder", message }, ...notices] : notices };
}

/** Downloads the configuration's addresses into the cache, and records their revisions in the lock file. */
export async function pullConfigured(options: PullOptions): Promise<Pulled> {
  const config = configOf(options);
  if (!config) throw new UsageError("give an address to pull, or name some as policies in policycheck.yaml");
  const { addresses, lockFile, lock } = config.remote;
  if (addresses.length === 0 && !existsSync(lockFile))
    throw new UsageError("no policy here is an address, so there is nothing to pull", { file: config.file });
  const pulled = await withShare(({ pullLocked }) => pullLocked(addresses, options.update ? new Map() : lock, options));
  // An unchanged lock is left alone, so that a read-only checkout can pull.
  if (addresses.length === 0 || lockText(pulled) !== lockText(lock)) save(lockFile, lockText(pulled));
  return { sources: [...pulled].map(([shown, revision]) => ({ shown, revision })), into: lockFile, notices: [] };
}
