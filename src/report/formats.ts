import type { Report } from "../check/finding.js";
import { UsageError } from "../errors.js";
import { formatJson } from "./json.js";
import type { FormatOptions } from "./options.js";
import { formatStdout } from "./stdout.js";

export type { FormatOptions };

interface Format {
  write(report: Report, options: FormatOptions): string;
  showsLines: boolean;
}

const formats = {
  stdout: { write: formatStdout, showsLines: false },
  json: { write: formatJson, showsLines: true },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof formats;

export const formatNames = Object.keys(formats) as readonly FormatName[];

export function isFormatName(name: string): name is FormatName {
  return Object.hasOwn(formats, name);
}

/** Whether the format shows lines or resources. When none of a run's formats does, findings need not be located. */
export function showsLines(name: FormatName): boolean {
  return formats[name].showsLines;
}

/** Writes a report in one of the formats of `--output`. */
export function formatReport(name: FormatName, report: Report, options: FormatOptions = {}): string {
  if (!isFormatName(name)) throw new UsageError(`unknown output format "${name}": use ${formatNames.join(", ")}`);
  const format: Format = formats[name];
  return format.write(report, options);
}
