import { basename, isAbsolute, posix, relative, resolve } from "node:path";
import { withSlashes } from "../input/walk.js";
import { findPolicies, KINDS } from "../kinds/kinds.js";
import { PolicyError, UsageError } from "../model/errors.js";
import { declareOptions, type OptionType, type ValuesOf } from "../model/option.js";
import { isBundlePath } from "../policy/bundle.js";
import { DATA_FILE } from "../policy/data-file.js";
import { readBytes, readFiles } from "../policy/files.js";
import { SOURCE_OPTIONS } from "../policy/options.js";
import { packsNamed } from "../policy/packs.js";
import { runQuery } from "../policy/query.js";
import { DEFAULT_FOLDER } from "../policy/sources.js";
import type { Files, Transfer } from "../share/transfer.js";
import { TRANSFER_OPTIONS } from "./pull.js";
import { type Watcher, withShare } from "./sharing.js";

const ONE_PATH: OptionType<string> = {
  fromText(text, earlier) {
    if (earlier !== undefined) throw new UsageError("push takes one folder of policies and one of data.");
    return text;
  },
};

export const PUSH_OPTIONS = {
  ...declareOptions({
    policy: {
      type: ONE_PATH,
      short: "p",
      argument: "path",
      help: "the folder of policies, or a bundle from `build` (default: policy)",
      conftest: true,
    },
    data: {
      type: ONE_PATH,
      short: "d",
      argument: "folder",
      help: "JSON and YAML files to push too; those among the policies always are",
      conftest: true,
    },
  }),
  regoVersion: SOURCE_OPTIONS.regoVersion,
  ...TRANSFER_OPTIONS,
};

type PushOptions = ValuesOf<typeof PUSH_OPTIONS> & Pick<Transfer, "env">;

/** Uploads policies to an OCI registry once they are known to compile, and gives the artifact's digest. */
export function push(address: string, options: PushOptions, watch: Watcher): Promise<string> {
  const { policy = DEFAULT_FOLDER, data = "", regoVersion } = options;
  if (packsNamed(policy)) throw new UsageError("the built-in packs come with policycheck, and cannot be pushed");
  const sources = findPolicies({ policy: policy ? [policy] : [], data: data ? [data] : [], regoVersion });
  const isBundle = isBundlePath(policy, undefined);
  // Any query compiles all of the Rego, and unlike a check it does not need rules, which a library has none of.
  if (!isBundle && sources.rego.length > 0) runQuery(sources.rego, { query: "true" }, sources.compile);

  const policyFile = new RegExp(`\\.(${KINDS.flatMap(({ extensions }) => extensions).join("|")})$`, "i");
  const files: Files = new Map([
    ...(isBundle ? [[basename(policy), readBytes(policy, undefined)] as const] : layersOf(policy, policyFile)),
    ...layersOf(data, DATA_FILE),
  ]);
  if (files.size === 0) throw new PolicyError("there is nothing to push; name policies with -p or data with -d");
  return watch((watching) => withShare(({ pushFiles }) => pushFiles(address, files, { ...options, ...watching })));
}

/** conftest titles a file by its path as given. Nothing can pull a title that leads out of a folder, so that is cut. */
function layersOf(root: string, names: RegExp): [string, Buffer][] {
  if (root === "") return [];
  const normal = posix.normalize(withSlashes(root));
  const start = isAbsolute(root) || /^\.\.(\/|$)/.test(normal) ? basename(resolve(root)) : normal;
  return readFiles(root, names, undefined).map(({ path }) => [
    posix.join(start, withSlashes(relative(root, path))),
    readBytes(path, undefined),
  ]);
}
