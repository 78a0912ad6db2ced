import { PolicycheckError, PolicyError } from "../model/errors.js";
import { shownAddress } from "../policy/addresses.js";
import type { Revision } from "../policy/lock.js";
import type { Environment } from "../policy/options.js";

/** What every download and upload is given. */
export interface Transfer {
  env: Environment;
  cwd?: string | undefined;
  signal?: AbortSignal | undefined;
  /** Whether a registry is reached over TLS. By default it is, unless it is on this machine. */
  tls?: boolean | undefined;
  /** The most milliseconds that a server may stay silent; 0 for no limit. */
  timeout?: number | undefined;
  /** Takes a few words on how far the transfer has come. */
  onProgress?: ((status: string) => void) | undefined;
}

export const DEFAULT_TIMEOUT = 30_000;

/** By path, with `/` between the names. Downloads stay in memory until all of them are whole. */
export type Files = Map<string, Buffer>;

export interface Download {
  files: Files;
  /** The files that are bundles of policies. */
  bundles: string[];
  revision: Revision;
  /** The address names one file, as opposed to a folder of them. */
  isOneFile?: boolean;
}

const MOST_BYTES = 256 * 1024 * 1024;
const MOST_FILES = 50_000;

export const LIMITS = { bytes: MOST_BYTES, files: MOST_FILES };

export function tooLarge(): PolicyError {
  return new PolicyError(
    `it is larger than the limit of ${MOST_BYTES / 2 ** 20} MB or ${MOST_FILES / 1000} thousand files`,
  );
}

/** Gives a function that counts one file of some size, and throws once the total is past the limits. */
export function sizeLimit(): (bytes: number) => void {
  let [files, total] = [0, 0];
  return (bytes) => {
    total += bytes;
    if (++files > MOST_FILES || !(total <= MOST_BYTES)) throw tooLarge();
  };
}

/** Runs one transfer, and puts the address in its progress and in its error. */
export async function named<Result>(
  verb: "pull" | "push",
  address: string,
  transfer: Transfer,
  run: (transfer: Transfer) => Promise<Result>,
): Promise<Result> {
  const title = `${verb === "pull" ? "Pulling" : "Pushing"} ${shownAddress(address)}`;
  transfer.onProgress?.(title);
  try {
    const result = await run({ ...transfer, onProgress: (status) => transfer.onProgress?.(`${title}: ${status}`) });
    transfer.signal?.throwIfAborted();
    return result;
  } catch (error) {
    transfer.signal?.throwIfAborted();
    const isOfFileSystem = (error as NodeJS.ErrnoException).syscall !== undefined;
    if (!(error instanceof PolicycheckError) && !isOfFileSystem) throw error;
    throw new PolicyError(`cannot ${verb} ${shownAddress(address)}: ${(error as Error).message}`);
  }
}

/** Other programs' messages may repeat what they were sent. */
export function withoutSecrets(text: string, secrets: readonly (string | undefined)[]): string {
  const forms = secrets.flatMap((secret) => (secret && secret.length > 3 ? [secret, encodeURIComponent(secret)] : []));
  return forms.reduce((kept, secret) => kept.replaceAll(secret, "***"), text).replace(/(:\/\/)[^/\s]*@/g, "$1");
}
