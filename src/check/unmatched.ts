import type { InputOptions } from "./group.js";
import type { RunRecord } from "./record.js";

const LISTED_FILES = 5;

/** Names the files that no rule checked. `files` leaves out those that were checked as one combined input. */
export function noteUnmatched(
  { results, errors, notices, documents }: RunRecord,
  files: readonly string[],
  { hadPolicies, allowUnmatched }: InputOptions & { hadPolicies: boolean },
): void {
  // Rules may pass an empty file, but a tool that failed upstream leaves one too.
  const failed = results.some(({ findings }) => findings.some(({ level }) => level === "failure"));
  if (results.length > 0 && (documents > 0 || failed)) {
    const judged = new Set([...results, ...errors].map(({ file }) => file));
    const left = [...new Set(files)].filter((file) => !judged.has(file));
    if (left.length > 0)
      notices.push({
        code: "unmatched-files",
        message: `not checked, since no rule is for them: ${listOfFiles(left)}`,
      });
  } else if (errors.length === 0) {
    const cause = documents === 0 ? "the files hold no documents" : "no rule is for these kinds of document";
    const message = `nothing was checked: ${hadPolicies ? cause : "every file is ignored or has no policies"}`;
    if (allowUnmatched) notices.push({ code: "nothing-checked", message });
    else errors.push({ message });
  }
}

export function listOfFiles(files: readonly string[]): string {
  const more = files.length > LISTED_FILES ? ` and ${files.length - LISTED_FILES} more` : "";
  return files.slice(0, LISTED_FILES).join(", ") + more;
}
