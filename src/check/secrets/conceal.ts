import { resolve } from "node:path";
import { DOMAINS } from "../../domains/domains.js";
import { decodeText } from "../../input/decode.js";
import { borrowBytes } from "../../input/file-system.js";
import { groupBy } from "../../model/collections.js";
import { type InputFile, writtenFiles } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import { renderJson } from "../../model/render.js";
import type { Report, Result } from "../../model/report.js";
import { isObject, type Json } from "../../model/value.js";
import { findSecrets } from "./find.js";
import { type MaskedSource, maskedSource } from "./frames.js";
import { Masker } from "./masker.js";
import { redactResult } from "./redact.js";

export interface ConcealOptions {
  cwd?: string | undefined;
  /** What rules can read beside the files, such as data and an inventory. Its secrets are masked too. */
  referenceData?: readonly Json[] | undefined;
  /** Keeps the text of the files that findings point to, for code frames. */
  frames?: boolean | undefined;
}

/** Reference data is the same for every file of a run, so its secrets are searched for once. */
const referenceMaskers = new WeakMap<object, Masker[]>();

/** Masks the files' secrets in their findings and errors, in place. Files with neither are not searched. */
export function conceal(
  { results, errors }: Pick<Report, "results" | "errors">,
  files: readonly InputFile[],
  { cwd, referenceData = [], frames }: ConcealOptions,
): MaskedSource[] {
  if (errors.length === 0 && !results.some(saysAnything)) return [];
  const written = writtenFiles(files);
  const values = [...new Set([...files, ...written])].map(({ value }) => value);
  const maskers = [...maskersOf(values), ...referenceData.flatMap(referenceMaskersOf)];
  for (const masker of maskers) {
    for (const result of results) redactResult(result, masker);
    for (const error of errors) error.message = masker.redact(error.message);
  }
  if (!frames) return [];
  const byPath = new Map(written.map((file) => [file.path, file]));
  const framed = results.flatMap(({ findings }) => findings.filter(({ level }) => level !== "exception"));
  return [...groupBy(framed, ({ location }) => location.file)].flatMap(([path, findings]) => {
    const places = findings.map(({ location }) => location);
    const file = byPath.get(path);
    const text = file?.text() ?? sourceFileText(path, cwd);
    return text === undefined ? [] : [maskedSource(path, text, file?.documents ?? [], maskers, places)];
  });
}

/** The lines, with the secrets of `values` masked. */
export function concealLines(lines: readonly string[], values: readonly Json[]): string[] {
  const [masker] = lines.length > 0 ? maskersOf(values) : [];
  return lines.map((line) => masker?.redact(line) ?? line);
}

/** The value with its secrets masked. A secret that is no string becomes one. */
export function concealValue(value: Json): Json {
  const [masker] = maskersOf([value]);
  // A short secret is known only beside its key.
  const conceal = (part: Json, key: string): Json => {
    if (Array.isArray(part)) return part.map((item) => conceal(item, key));
    if (isObject(part))
      return Object.fromEntries(Object.entries(part).map(([name, member]) => [name, conceal(member, name)]));
    const line = `${key}: ${typeof part === "string" ? part : renderJson(part)}`;
    const masked = masker?.redact(line) ?? line;
    return masked === line ? part : masked.slice(masked.indexOf(": ") + ": ".length);
  };
  return masker ? conceal(value, "") : value;
}

function saysAnything({ findings, prints, traces }: Result): boolean {
  return findings.length > 0 || prints !== undefined || traces !== undefined;
}

function maskersOf(values: readonly Json[]): Masker[] {
  const found = findSecrets(values);
  return found.secrets.size > 0 ? [new Masker(found)] : [];
}

function referenceMaskersOf(value: Json): Masker[] {
  if (typeof value !== "object" || value === null) return [];
  const maskers = referenceMaskers.get(value) ?? maskersOf([value]);
  referenceMaskers.set(value, maskers);
  return maskers;
}

/** A rule may name any file as a finding's place. Of those that were not checked, only generated documents' source files are shown. */
function sourceFileText(path: string, cwd: string | undefined): string | undefined {
  try {
    const isSource = DOMAINS.some(({ generated }) => generated?.isSourceFile(path));
    return isSource ? decodeText(borrowBytes(resolve(cwd ?? "", path), path)) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
