import { UsageError } from "../model/errors.js";
import type { Report } from "../model/report.js";
import { formatAzureDevOps } from "./azuredevops.js";
import { formatGithub } from "./github.js";
import { formatGitlab } from "./gitlab.js";
import { formatHtml } from "./html/page.js";
import { formatJson } from "./json.js";
import { formatJunit } from "./junit.js";
import { formatMarkdown } from "./markdown.js";
import type { FormatOptions } from "./options.js";
import { formatPretty } from "./pretty/report.js";
import { formatPrometheus } from "./prometheus.js";
import { formatSarif } from "./sarif.js";
import { formatStdout } from "./stdout.js";
import { formatTable } from "./table.js";
import { formatTap } from "./tap.js";

export type { FormatOptions };

interface Format {
  write(report: Report, options: FormatOptions): string;
  showsLines: boolean;
  showsFrames?: boolean;
}

const formats = {
  stdout: { write: formatStdout, showsLines: false },
  pretty: { write: formatPretty, showsLines: true, showsFrames: true },
  json: { write: formatJson, showsLines: true },
  tap: { write: formatTap, showsLines: false },
  table: { write: formatTable, showsLines: false },
  junit: { write: formatJunit, showsLines: false },
  github: { write: formatGithub, showsLines: true },
  azuredevops: { write: formatAzureDevOps, showsLines: false },
  sarif: { write: formatSarif, showsLines: true },
  gitlab: { write: formatGitlab, showsLines: true },
  markdown: { write: formatMarkdown, showsLines: true },
  prometheus: { write: formatPrometheus, showsLines: true },
  html: { write: formatHtml, showsLines: true, showsFrames: true },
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

export function showsFrames(name: FormatName): boolean {
  const format: Format = formats[name];
  return format.showsFrames === true;
}

/** A symbol keeps these out of `JSON.stringify(report)`, since a large file's text is masked only near its findings. */
const RUN_OPTIONS = Symbol("format options");

/** The report, carrying the options that only its run knows, such as the text for code frames. */
export function withFormatOptions<Carrier extends Report>(report: Carrier, options: FormatOptions): Carrier {
  return Object.assign({ [RUN_OPTIONS]: options }, report);
}

/** Writes a report in one of the formats of `--output`. */
export function formatReport(name: FormatName, report: Report, options: FormatOptions = {}): string {
  if (!isFormatName(name)) throw new UsageError(`unknown output format "${name}": use ${formatNames.join(", ")}`);
  const format: Format = formats[name];
  return format.write(report, { ...(report as { [RUN_OPTIONS]?: FormatOptions })[RUN_OPTIONS], ...options });
}
