import type { Infrastructure, SourceFolder } from "../domains/domain.js";
import { DOMAINS, generatorOf, ownerOf } from "../domains/domains.js";
import { type Account, accountOf, type FileState, type Unchecked } from "../model/account.js";
import { groupBy, memoised } from "../model/collections.js";
import type { Document } from "../model/document.js";
import type { Diagnostics } from "../model/report.js";
import type { Path } from "../model/value.js";
import { writtenAt } from "./locate.js";
import type { RunRecord } from "./record.js";
import type { RuleSet } from "./rule-set.js";

/** What became of one file under one group of rule sets. Several entries of a configuration may each have the file. */
export interface FileRecord {
  file: string;
  /** A rule ran on one of its documents. */
  checked?: boolean | undefined;
  failed?: boolean | undefined;
  /** Its infrastructure that none of these rule sets is for. */
  unmatched?: Unchecked[] | undefined;
  /** The file was not parsed, so `unmatched` is about all of it, and says nothing of single documents. */
  unparsed?: boolean | undefined;
}

/** Thousands of rows may have one reason, and sharing its string makes them quicker to sort and group. */
const noRuleFor = memoised((noun) => `no rule is for ${noun}`);

export function unmatchedEntry(
  { noun, next }: Infrastructure,
  place: Pick<Unchecked, "file" | "line" | "resource">,
): Unchecked {
  return {
    ...place,
    code: "no-rule",
    reason: noRuleFor(noun),
    next: next ?? "add rules with -p, or ignore them",
  };
}

/** Notes what rules would miss in a document: an error if it is broken, and otherwise as unchecked. */
export function noteGaps(
  document: Document,
  ruleSets: readonly RuleSet[],
  { named, ...folder }: SourceFolder & { named: boolean },
  diagnostics: Diagnostics,
): void {
  for (const { name, gaps } of DOMAINS) {
    const expected = ruleSets.some(({ domains }) => domains?.includes(name));
    const onlyBuiltIn =
      expected && ruleSets.every(({ builtIn, domains }) => builtIn || domains?.includes(name) === false);
    for (const { path, broken, ...gap } of gaps?.(document, { expected, onlyBuiltIn, named }) ?? []) {
      const place = path ? placeIn(document, path) : { file: document.file };
      // A module's rendered plan is no file, so its gap belongs to the file that has the resource.
      if (path && document.rendered && generatorOf(document)) {
        const { file, line } = writtenAt({ document, path }, folder);
        Object.assign(place, { file, line });
      }
      if (!broken) diagnostics.unchecked.push({ ...place, ...gap });
      else diagnostics.errors.push({ file: place.file, line: place.line, message: `${gap.reason}; ${gap.next}` });
    }
  }
}

export function placeIn(document: Document, path: Path): Pick<Unchecked, "file" | "line" | "resource"> {
  return { file: document.file, line: document.locate(path)?.line, resource: ownerOf(document, path)?.name };
}

/** Gives each file its one state, and lists all that was not checked. */
export function settleAccount({ files, errors, unchecked: gaps }: RunRecord): {
  account: Account;
  unchecked: Unchecked[];
} {
  const failed = new Set(errors.map(({ file }) => file));
  const byFile = groupBy(files, ({ file }) => file);
  const unchecked = [...gaps, ...[...byFile.values()].flatMap(unmatchedInAll)];
  const incomplete = new Set(unchecked.map(({ file }) => file));
  const states = files.map(({ file, checked, failed: hasFailed }): [string, FileState] => {
    if (hasFailed || failed.has(file)) return [file, "error"];
    return [file, incomplete.has(file) ? "unchecked" : checked ? "checked" : "unrelated"];
  });
  return {
    account: accountOf(
      states,
      files.some(({ checked }) => checked),
    ),
    unchecked,
  };
}

/** A document is unchecked only if none of the groups of rule sets that had its file is for it. */
function unmatchedInAll(records: readonly FileRecord[]): Unchecked[] {
  const [first, ...others] = records.filter(({ unparsed }) => !unparsed);
  if (first === undefined) return records[0]?.unmatched ?? [];
  const keyOf = ({ line, resource }: Unchecked): string => `${line} ${resource}`;
  const keys = others.map(({ unmatched = [] }) => new Set(unmatched.map(keyOf)));
  return (first.unmatched ?? []).filter((entry) => keys.every((given) => given.has(keyOf(entry))));
}
