import { lazyDependency } from "../assets.js";
import { PolicyError, UsageError } from "../model/errors.js";
import type { Transfer } from "../share/transfer.js";

type Share = typeof import("../share/index.js");

/** Runs a download or an upload. The command's shows its progress, and lets a signal stop it. */
export type Watcher = <Result>(
  transfer: (watching: Pick<Transfer, "signal" | "onProgress">) => Promise<Result>,
) => Promise<Result>;

const share = lazyDependency<Share>("./share.cjs");

/** Calls into dist/share.cjs. That bundle has its own copies of the error classes, so its errors are made again here. */
export async function withShare<Result>(call: (exports: Share) => Promise<Result>): Promise<Result> {
  try {
    return await call(share());
  } catch (error) {
    const { name, reason } = (error ?? {}) as Partial<PolicyError>;
    if (reason === undefined) throw error;
    throw new (name === "UsageError" ? UsageError : PolicyError)(reason, error as PolicyError);
  }
}
