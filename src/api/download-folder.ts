import { resolve } from "node:path";
import { isInside, nearestRealPath } from "../input/project.js";
import { realPathOf } from "../input/walk.js";
import { UsageError } from "../model/errors.js";
import type { Transfer } from "../share/transfer.js";

/**
 * For a download folder that no flag has named. A pull request can change conftest's settings file and add links,
 * so it must not be able to send a download out of the working folder.
 */
export function refuseOutsideFolder(folder: string, { cwd = "", env }: Pick<Transfer, "cwd" | "env">): void {
  if (env.CONFTEST_POLICY) return;
  const real = nearestRealPath(resolve(cwd, folder));
  if (real !== undefined && isInside(realPathOf(resolve(cwd)) ?? resolve(cwd), real)) return;
  throw new UsageError(`the download would go to ${folder}, outside the working folder; if that is meant, pass -p`);
}
