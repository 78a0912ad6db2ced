import { resolve } from "node:path";
import type { Domain, Infrastructure } from "../domains/domain.js";
import { DOMAINS, infrastructureAt, openFile, packagesWith } from "../domains/domains.js";
import { isUnrelatedFile } from "../domains/unrelated-files.js";
import { decodeText } from "../input/decode.js";
import { borrowBytes, STANDARD_INPUT } from "../input/file-system.js";
import { formatOfPath, isArchiveName, isFormatGuessed, mayNotParseAlone } from "../input/formats.js";
import { type ReadOptions, readInput } from "../input/read.js";
import type { Unchecked } from "../model/account.js";
import type { InputFile } from "../model/document.js";
import { InputError, PolicycheckError } from "../model/errors.js";
import { checkErrorOf } from "../model/report.js";
import { type FileRecord, unmatchedEntry } from "./account.js";
import type { RunRecord } from "./record.js";
import type { RuleSet } from "./rule-set.js";

const TEMPLATE_NAME = /\.(template|te?mpl|tpl|j2|jinja2?|erb|in)$/i;
/** A command that failed leaves its error message where its output was meant to go. */
const TOOL_ERROR = /^\W{0,20}(\d*m\W{0,20})*(error|fatal)\b/i;

/** People write infrastructure in these languages, but only a user's own Rego is given such files. */
const GENERATORS = ["cue", "jsonnet"];
const GENERATOR: Infrastructure = {
  noun: "what CUE or Jsonnet generates",
  next: "check its output, or ignore the files",
};

export interface TriageOptions extends ReadOptions {
  /** The paths that the user named, as opposed to those found in a folder. */
  named?: ReadonlySet<string> | undefined;
}

/** Reads a file if the rules may be for it. For any other file, and one that cannot be read, it records why not. */
export function readForRules(
  path: string,
  ruleSets: readonly RuleSet[],
  options: TriageOptions,
  record: RunRecord,
): InputFile | undefined {
  const named = path === STANDARD_INPUT || (options.named?.has(path) ?? false);
  // With a parser given, the user has said that every file is an input.
  const domains = options.parser || path === STANDARD_INPUT ? undefined : domainsOf(ruleSets);
  const format = options.parser || formatOfPath(path);
  const packaged = isArchiveName(path) && packagesWith(resolve(options.cwd ?? "", path));
  if (packaged) {
    const { code, reason, next } = packaged;
    record.files.push({ file: path, unparsed: true, unmatched: [{ file: path, code, reason, next }] });
  } else if (domains && format && isSettledByName(domains, path, format, named)) {
    const mayGenerate = GENERATORS.includes(format) && wasMeantFor(domains, path, options.cwd);
    if (mayGenerate)
      record.files.push({ file: path, unparsed: true, unmatched: [unmatchedEntry(GENERATOR, { file: path })] });
    else record.files.push(unparsedFile(path, (found) => unmatchedEntry(found, { file: path })));
  } else {
    let parsed: InputFile | undefined;
    try {
      parsed = readInput(path, options);
      return openFile(parsed);
    } catch (error) {
      if (!(error instanceof PolicycheckError)) throw error;
      // A file that parsed, and that a domain then refused, is known to be that domain's.
      if (parsed === undefined && !named && isExcused(path, domains, options, record)) return undefined;
      record.files.push({ file: options.name || path, unparsed: true, failed: true });
      record.errors.push(checkErrorOf(error));
    }
  }
  return undefined;
}

/** Whether a file in a folder may fail to parse without that being an error. If so, this records what becomes of it. */
function isExcused(
  file: string,
  domains: readonly Domain[] | undefined,
  { cwd, parser }: TriageOptions,
  record: RunRecord,
): boolean {
  if (domains && !wasMeantFor(domains, file, cwd)) {
    record.files.push({ file, unparsed: true });
    record.notices.push({
      code: "unparsed-unrelated",
      message: "skipped: it does not parse, and does not look like infrastructure",
      file,
    });
    return true;
  }
  const mayBeSound = isFormatGuessed(file) || (!parser && mayNotParseAlone(file));
  if (!mayBeSound && !(domains && TEMPLATE_NAME.test(file))) return false;
  const reason = `it does not parse as the ${formatOfPath(file)} format that its name suggests`;
  const unmatched = [
    { file, code: "unparsed", reason, next: "check what it renders if it is a template, or name it to see the error" },
  ];
  record.files.push({ file, unparsed: true, unmatched });
  return true;
}

/** The record of a file that no policies cover. Only one that may be infrastructure counts as unchecked. */
export function uncoveredFile(entry: Unchecked, cwd: string | undefined): FileRecord {
  const { file } = entry;
  const format = formatOfPath(file);
  const mayBeInfrastructure =
    file === STANDARD_INPUT ||
    isArchiveName(file) ||
    (format && !isSettledByName([], file, format, false) && wasMeantFor(DOMAINS, file, cwd));
  return mayBeInfrastructure ? { file, unparsed: true, unmatched: [entry] } : unparsedFile(file, () => entry);
}

/** Undefined when some of the rules are for every file. */
export function domainsOf(ruleSets: readonly RuleSet[]): Domain[] | undefined {
  if (ruleSets.some(({ domains }) => domains === undefined)) return undefined;
  return DOMAINS.filter(({ name }) => ruleSets.some(({ domains }) => domains?.includes(name)));
}

/** Whether the name alone tells that the file holds nothing for `wanted`, and whether it is other infrastructure. */
function isSettledByName(wanted: readonly Domain[], path: string, format: string, named: boolean): boolean {
  const isReadBy = (domains: readonly Domain[]): boolean => domains.some(({ formats }) => formats.includes(format));
  if (!isReadBy(DOMAINS) || (!named && isUnrelatedFile(path))) return true;
  return !isReadBy(wanted) && infrastructureAt(path) !== undefined;
}

function unparsedFile(file: string, entryOf: (found: Infrastructure) => Unchecked): FileRecord {
  const found = infrastructureAt(file);
  return { file, unparsed: true, unmatched: found && [entryOf(found)] };
}

/** A file that cannot even be read might be anything, so it counts as meant for them. */
function wasMeantFor(domains: readonly Domain[], path: string, cwd: string | undefined): boolean {
  if (domains.some(({ identifyFile, generated }) => identifyFile?.(path) || generated?.isNamedLikeOne(path)))
    return true;
  try {
    const text = decodeText(borrowBytes(resolve(cwd ?? "", path), path));
    return TOOL_ERROR.test(text.slice(0, 200)) || domains.some(({ signs }) => signs.test(text));
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}
