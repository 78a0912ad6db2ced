/** How the formats start, as policycheck and conftest write them. */
const STARTS = [
  /^\s*\[\s*(\]\s*$|\{\s*"(filename|description)"\s*:[\s\S]*"(namespace|check_name)"\s*:)/,
  /^\s*\{[\s\S]{0,200}"\$schema"\s*:\s*"[^"]*sarif/,
  /^\s*(<\?xml[^>]*>\s*)?<testsuites\b/,
  /^<!doctype html>[\s\S]*<title>[^<]* · policycheck<\/title>/,
  /^## \S+ policycheck: /,
  /^# HELP policycheck_/,
  /^1\.\.\d+\n(#|(not )?ok )/,
  /^┌─.*\n│ *RESULT /,
  /^file: .* \| query: /,
];

/** The summary line of conftest's formats, and the verdict of `pretty`. */
const ENDS = [/^\d+ tests?, \d+ passed, /m, /^[✖▲✔] .* {2}\S.*\n$/m];

/** Whether a file is a report in any format, going by its first and last few kilobytes. */
export function looksLikeReport(start: string, end: string): boolean {
  return STARTS.some((pattern) => pattern.test(start)) || ENDS.some((pattern) => pattern.test(end));
}
