import { UsageError } from "../model/errors.js";

export function noDownloads(what: string): UsageError {
  return new UsageError(
    `${what} is not supported: policycheck moves no policies over the network; fetch them first, then pass -p`,
  );
}
