import { readInput } from "../../input/read.js";
import { InputError, UsageError } from "../../model/errors.js";
import { compareStrings } from "../../model/order.js";
import { renderJson } from "../../model/render.js";
import { isObject, type Json } from "../../model/value.js";

/** A known finding. It holds no line, so the finding may move. */
export interface BaselineEntry {
  file: string;
  rule: string;
  resource: string;
  message: string;
  count: number;
}

export interface Baseline {
  /** The two versions have the same fields, and differ in what `count` counts. */
  version: 1 | 2;
  entries: BaselineEntry[];
}

const FIELDS = ["file", "rule", "resource", "message"] as const;

export function readBaseline(file: string, cwd: string | undefined): Baseline {
  const refuse = (problem: string, place = {}): never => {
    throw new UsageError(`${problem}; write a baseline with --write-baseline`, { ...place, file });
  };
  let value: Json;
  try {
    value = readInput(file, { cwd, parser: "json", lenient: true }).value;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse(error.reason, error);
  }
  if (!isObject(value) || value.version === undefined) return refuse("this is not a baseline");
  const { version, findings } = value;
  if (typeof version === "string") refuse("the version of this baseline is text, not a number");
  if (version !== 1 && version !== 2)
    return refuse(`this policycheck reads baselines of version 1 and 2, not ${renderJson(version)}`);
  if (!Array.isArray(findings)) return refuse("this baseline has no list of findings");
  const entries = findings.map((entry, i): BaselineEntry => {
    const [file, rule, resource, message] = FIELDS.map((field) => (isObject(entry) ? entry[field] : undefined));
    const count = isObject(entry) && typeof entry.count === "number" ? entry.count : 0;
    const isWhole =
      typeof file === "string" &&
      typeof rule === "string" &&
      typeof resource === "string" &&
      typeof message === "string";
    if (isWhole && Number.isInteger(count) && count > 0) return { file, rule, resource, message, count };
    return refuse(`finding ${i + 1} of this baseline is damaged: it needs ${FIELDS.join(", ")} and count`);
  });
  return { version, entries };
}

/** One finding a line, in order, so that a diff shows what came and went. */
export function baselineText({ version, entries }: Baseline): string {
  const lines = entries.map((entry) => `\n    ${JSON.stringify(entry, [...FIELDS, "count"])}`).sort(compareStrings);
  return `{\n  "version": ${version},\n  "findings": [${lines.join(",")}\n  ]\n}\n`;
}
