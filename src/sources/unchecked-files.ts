import type { Unchecked } from "../model/account.js";
import type { Repository } from "./repository.js";

/** Lists those of the run's files whose absolute paths pass the test, all for one cause. */
export function uncheckedFiles(
  files: readonly string[],
  isUnchecked: (absolute: string) => boolean,
  cause: Pick<Unchecked, "code" | "reason" | "next">,
  repository: Repository,
): Unchecked[] {
  return files.filter((file) => isUnchecked(repository.absolute(file))).map((file) => ({ file, ...cause }));
}
