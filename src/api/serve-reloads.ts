import { KINDS } from "../kinds/kinds.js";
import { isLoopback } from "../loopback.js";
import { PolicyError, UsageError } from "../model/errors.js";
import { stateOfFiles } from "../policy/file-state.js";
import type { Address } from "../serve/listener.js";
import type { Reloading } from "../serve/reloader.js";
import { type Credentials, readCredentials } from "../serve/tls.js";
import { WorkerProcess } from "../serve/worker-process.js";
import { policyPathsOf } from "./admission-policies.js";
import type { Snapshot } from "./admission-snapshot.js";
import type { AdmissionOptions, ServeOptions } from "./serve-options.js";
import type { SnapshotTask } from "./serve-worker.js";

type Files<Loaded> = Pick<Reloading<Loaded>, "state" | "read">;

const LONGEST_COMPILE_MS = 300_000;
const POLICY_OR_DATA = new RegExp(`\\.(${KINDS.flatMap(({ extensions }) => extensions).join("|")}|tar\\.gz|tgz)$`, "i");

/**
 * A missing configuration or ./policy folder would quietly give way to the defaults. Once the server has used them,
 * their loss is a failed load instead.
 */
export function policyFiles(given: AdmissionOptions, signal: AbortSignal): Files<Snapshot> {
  let options = given;
  let hadOwnPolicies = false;
  return {
    state: () => stateOfFiles(policyPathsOf(options), (path) => POLICY_OR_DATA.test(path)),
    async read() {
      const snapshot = await snapshotApart(options, signal);
      if (hadOwnPolicies && snapshot.usesDefaultPacks) throw new PolicyError("the folder of policies is gone");
      hadOwnPolicies = !snapshot.usesDefaultPacks;
      options = {
        ...options,
        config: options.config ?? snapshot.configFile,
        configFile: options.configFile ?? snapshot.settingsFile,
      };
      return snapshot;
    },
  };
}

/** Policies compile in a process of their own, so that the server goes on answering. */
async function snapshotApart(options: AdmissionOptions, signal: AbortSignal): Promise<Snapshot> {
  signal.throwIfAborted();
  const worker = new WorkerProcess();
  const kill = (): void => worker.kill();
  const timer = setTimeout(kill, LONGEST_COMPILE_MS);
  signal.addEventListener("abort", kill);
  try {
    return await worker.ask<Snapshot>({ type: "snapshot", options } satisfies SnapshotTask);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", kill);
    kill();
  }
}

/** Undefined for a server without TLS. Throws a `UsageError` for flags that would leave it less safe than they seem to. */
export function certificateFiles(options: ServeOptions, address: Address): Files<Credentials> | undefined {
  const { tlsCert, tlsKey, clientCa, clientName } = options;
  if (clientName !== undefined && clientCa === undefined) throw new UsageError("--client-name needs --client-ca");
  if (tlsCert !== undefined && tlsKey !== undefined) {
    return {
      state: () => stateOfFiles([tlsCert, tlsKey, ...(clientCa ? [clientCa] : [])]),
      read: () => readCredentials({ tlsCert, tlsKey, clientCa }),
    };
  }
  if (tlsCert !== undefined || tlsKey !== undefined) throw new UsageError("give both --tls-cert and --tls-key");
  if (clientCa !== undefined) throw new UsageError("--client-ca needs --tls-cert and --tls-key");
  if (isLoopback(address.host)) return undefined;
  throw new UsageError("reviews hold Secrets, so an address off loopback needs --tls-cert and --tls-key");
}
