import { UsageError } from "../model/errors.js";
import { declareOptions, type ValuesOf } from "../model/option.js";
import { DURATION, FILE_OR_NONE, LIST, pathList, programValue, SWITCH, TEXT } from "../model/option-types.js";
import type { RegoVersion } from "../toolchain/protocol.js";

const DATA_PATHS = pathList(/^[\w.-]{2,}:/);

/** What every command that loads policies takes. */
export const SOURCE_OPTIONS = declareOptions({
  policy: {
    type: pathList(/^builtin(:.*)?$/s),
    short: "p",
    argument: "path",
    help: "a folder, file or bundle of policies, or builtin[:pack] (default: policy)",
    conftest: true,
    config: "replaces",
  },
  modules: {
    type: programValue<Readonly<Record<string, string>>>(),
    flag: false,
    help: "Rego held in memory, by file name",
  },
  data: {
    // A script may pass `-d "$DATA"` with nothing in it.
    type: {
      ...DATA_PATHS,
      fromText: (text: string, earlier: readonly string[] = []) =>
        (text && DATA_PATHS.fromText?.(text, earlier)) || earlier,
    },
    short: "d",
    argument: "path",
    help: "a JSON or YAML file, or a folder of them, to load as data",
    conftest: true,
    config: "extends",
  },
  regoVersion: {
    type: { fromText: regoVersionOf },
    argument: "version",
    help: "v0 or v1 (default: detected file by file)",
    conftest: true,
  },
  strict: { type: SWITCH, help: "compile in OPA's strict mode", conftest: true },
  capabilities: {
    type: TEXT,
    argument: "file",
    help: "an OPA capabilities file that limits what policies may use",
    conftest: true,
  },
  cwd: { type: TEXT, flag: false, help: "the folder that relative paths start from" },
  cacheDir: { type: FILE_OR_NONE, flag: false, help: "where compiled policies are kept; false for nowhere" },
});

/** What every command that runs policies takes. */
export const POLICY_OPTIONS = {
  ...SOURCE_OPTIONS,
  ...declareOptions({
    showBuiltinErrors: {
      type: SWITCH,
      help: "treat a built-in function's error as an error, not as undefined",
      conftest: true,
    },
    protoFileDirs: {
      type: LIST,
      argument: "folder",
      help: "a folder of the .proto files that define textproto messages",
      conftest: true,
    },
    allowNet: { type: LIST, argument: "host", help: "a host that http.send and net.lookup_ip_addr may reach" },
    timeout: {
      type: DURATION,
      argument: "duration",
      help: "the most time for one document or test; 0 for no limit (default: 60s)",
      libraryHelp: "the most milliseconds for one document or test; 0 for no limit (default: 60000)",
    },
    env: {
      type: programValue<Environment>(),
      flag: false,
      help: "the environment variables, which opa.runtime().env holds",
    },
  }),
};

export type PolicyOptions = ValuesOf<typeof POLICY_OPTIONS>;

export type Environment = Readonly<Record<string, string | undefined>>;

function regoVersionOf(text: string): RegoVersion {
  if (!/^v[01]$/i.test(text)) throw new UsageError("Use v0 or v1.");
  return text.toLowerCase() as RegoVersion;
}
