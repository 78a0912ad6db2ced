import type { Environment } from "../../policy/options.js";
import { watchCheckouts } from "./checkouts.js";
import { startProxy } from "./proxy.js";

/** Git is made to give this name to the transport of every address that is not allowed, and so refuses it. */
const REFUSED = "not-allowed";

/** Keeps a build to the allowed hosts, whatever its remote bases refer to in their turn. */
export interface DownloadGuard {
  /** The environment for Kustomize, and for the git that it starts. */
  env: Environment;
  /** The hosts that the build asked for, and that are not allowed. */
  refused: string[];
  close(): void;
}

/**
 * Kustomize has no setting for hosts, so HTTP goes through a proxy of ours, and git refuses all else but SSH to the
 * allowed hosts. `sshPrefixes` are the starts of the overlay's own addresses, which may have another user or port.
 * `scratch` is a temporary folder.
 */
export async function guardDownloads(
  allowNet: readonly string[],
  sshPrefixes: readonly string[],
  env: Environment,
  scratch: string,
): Promise<DownloadGuard> {
  const hosts = allowNet.map((host) => host.toLowerCase());
  const refused: string[] = [];
  const allows = (host: string): boolean => {
    if (!hosts.includes(host)) refused.push(host);
    return hosts.includes(host);
  };
  const stopWatching = await watchCheckouts(scratch, allows);
  const { address: proxy, close: closeProxy } = await startProxy(allows, env);
  const allowed = [
    "http://",
    "https://",
    ...sshPrefixes,
    ...hosts.flatMap((host) => [`git@${host}:`, `ssh://git@${host}/`]),
  ];
  // The longest prefix wins, so each allowed one is rewritten to itself and the empty one takes the rest.
  const rewrites = [[`${REFUSED}::`, ""], ...allowed.map((prefix) => [prefix, prefix])];
  const settings = [
    ["http.proxy", proxy],
    ["core.hooksPath", scratch],
    ...rewrites.map(([to, from]) => [`url.${to}.insteadOf`, from]),
  ];
  return {
    env: {
      ...env,
      ...{ HTTP_PROXY: proxy, HTTPS_PROXY: proxy, NO_PROXY: "", http_proxy: proxy, https_proxy: proxy, no_proxy: "" },
      ...gitSettings(settings, Number(env.GIT_CONFIG_COUNT ?? 0)),
      GIT_ALLOW_PROTOCOL: "http:https:ssh",
    },
    refused,
    close() {
      stopWatching();
      closeProxy();
    },
  };
}

/** Whether a build's error says that git refused an address. */
export function isRefusedByGit(error: string): boolean {
  return error.includes(`transport '${REFUSED}' not allowed`);
}

/** `first` counts the settings that the user's environment already has. */
function gitSettings(settings: readonly (string | undefined)[][], first: number): Environment {
  const pairs = settings.flatMap(([key, value], i) => [
    [`GIT_CONFIG_KEY_${first + i}`, key],
    [`GIT_CONFIG_VALUE_${first + i}`, value],
  ]);
  return { ...Object.fromEntries(pairs), GIT_CONFIG_COUNT: String(first + settings.length) };
}
