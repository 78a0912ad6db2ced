import { fileURLToPath } from "node:url";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { HostOptions } from "../policy/host.js";
import type { SourceOptions } from "../policy/sources.js";
import type { RegoVersion } from "../toolchain/protocol.js";

/** The flags of every command that loads and runs policies. */
export interface PolicyFlags {
  policy?: string[];
  data?: string[];
  regoVersion?: RegoVersion;
  strict?: boolean;
  capabilities?: string;
  showBuiltinErrors?: boolean;
  allowNet?: string[];
  timeout?: number;
}

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** A flag that may be repeated and may hold a comma list. As in conftest, double quotes protect a comma. */
export function commaList(value: string, earlier: string[] = []): string[] {
  const items = value.match(/"(?:[^"]|"")*"|[^,]+/g);
  if (!items) throw new InvalidArgumentError("It is empty.");
  return [...earlier, ...items.map((item) => item.replace(/^"(.*)"$/s, (_, inner) => inner.replaceAll('""', '"')))];
}

function pathList(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...commaList(value).map((path) => (path.startsWith("file:///") ? fileURLToPath(path) : path))];
}

/** A script may pass `-d "$DATA"` with nothing in it. */
function optionalPathList(value: string, earlier: string[] = []): string[] {
  return value === "" ? earlier : pathList(value, earlier);
}

/** Go's durations, such as `90s` and `1m30s`, in milliseconds. A bare number is seconds. */
export function duration(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  if (!/^(\d+(\.\d+)?(ms|s|m|h))+$/.test(text))
    throw new InvalidArgumentError("Give a duration such as 30s, 2m or 500ms.");
  const parts = [...text.matchAll(/([\d.]+)([a-z]+)/g)];
  return parts.reduce((sum, [, amount, unit = ""]) => sum + Number(amount) * (MILLISECONDS[unit] as number), 0);
}

function regoVersion(text: string): string {
  if (!/^v[01]$/i.test(text)) throw new InvalidArgumentError("Use v0 or v1.");
  return text.toLowerCase();
}

export function addSourceFlags(command: Command): Command {
  return command
    .option(
      "-p, --policy <path>",
      "a folder, file or bundle of policies, or builtin[:pack] (default: policy)",
      pathList,
    )
    .option("-d, --data <path>", "a JSON or YAML file, or a folder of them, to load as data", optionalPathList)
    .option("--rego-version <version>", "v0 or v1 (default: detected file by file)", regoVersion)
    .option("--strict", "compile in OPA's strict mode")
    .option("--capabilities <file>", "an OPA capabilities file that limits what policies may use");
}

export function addPolicyFlags(command: Command): Command {
  return addSourceFlags(command)
    .option("--show-builtin-errors", "treat a built-in function's error as an error, not as undefined")
    .option("--allow-net <host>", "a host that http.send and net.lookup_ip_addr may reach", commaList)
    .option("--timeout <duration>", "the most time for one document or test; 0 for no limit (default: 60s)", duration)
    .addOption(new Option("--proto-file-dirs <folder>").argParser(commaList).hideHelp());
}

export function policyOptions(flags: PolicyFlags): SourceOptions & HostOptions {
  const { policy, data, regoVersion, strict, capabilities, showBuiltinErrors, allowNet, timeout } = flags;
  return { policy, data, regoVersion, strict, capabilities, showBuiltinErrors, allowNet, timeout, env: process.env };
}
