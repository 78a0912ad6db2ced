// Runs each `test`, `verify`, `parse` and `pull` command line of conftest's acceptance tests with conftest and policycheck,
// and compares the exit code, the lines of standard output and the policies that were downloaded.
// usage: node scripts/compare-conftest-suite.mjs <conftest's source folder>
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import glob from "fast-glob";
import { policiesIn, prepareDownloads, withVariables } from "./compare-conftest/downloads.mjs";
import { firstDifference, loneRefusal, resultsByFile, runBoth } from "./compare-conftest/tools.mjs";

const COMMAND_LINE = /^\s*run (?:\$CONFTEST|[./]+conftest) ((?:test|verify|parse|pull)\b.*?)(?: < (\S+))?$/gm;
const DOWNLOADS = /^pull|--update/;

const [source] = process.argv.slice(2);
const suites = source ? glob.sync(["acceptance.bats", "tests/*/test.bats"], { cwd: source }).sort() : [];
if (suites.length === 0) {
  console.error("no acceptance tests found\nusage: compare-conftest-suite.mjs <conftest's source folder>");
  process.exit(2);
}

/** @type {(args: string[], stdout: string) => unknown} */
function comparable(args, stdout) {
  if (args[0] !== "parse" && /(-o|--output) json/.test(args.join(" "))) return resultsByFile(stdout);
  const lines = stripVTControlCharacters(stdout).split("\n");
  // Durations, and the order and so the numbering of results, change from run to run.
  return lines.map((line) => line.replace(/ \([\d.]+.?s\)|(?<=ok) \d+/g, "")).sort();
}

/** @type {(line: string) => string[]} */
const wordsOf = (line) => line.split(/\s+/).map((word) => word.replace(/^(['"])(.*)\1$/, "$2"));

const { copies, local } = await prepareDownloads(resolve(source));

/** @type {(line: string, suite: string, text: string) => ReturnType<typeof runBoth>} */
function runDownload(line, suite, text) {
  const [theirs, ours] = [copies.theirs, copies.ours].map((copy) => {
    const cwd = join(copy, dirname(suite));
    return { cwd, args: wordsOf(local(line)).map((word) => withVariables(word, text, cwd)) };
  });
  return runBoth(theirs.args, { cwd: theirs.cwd }, ours);
}

const counts = { same: 0, "same after a download": 0, "refused by both": 0, different: 0, skipped: 0 };
for (const suite of suites) {
  const cwd = join(source, dirname(suite));
  const text = readFileSync(join(source, suite), "utf8");
  // A download is repeated, since it finds what the one before it left.
  const lines = [...text.matchAll(COMMAND_LINE)].map((match, i) => [
    DOWNLOADS.test(match[1]) ? i : match[0].trim(),
    match,
  ]);
  for (const [, line, stdin] of new Map(lines).values()) {
    const downloads = DOWNLOADS.test(line);
    // Any other line with a variable needs what the test's own shell code sets up.
    if (!downloads && line.includes("$")) {
      counts.skipped++;
      continue;
    }
    const args = wordsOf(line);
    const runs = downloads
      ? runDownload(line, suite, text)
      : runBoth(args, { cwd, input: stdin && readFileSync(join(cwd, stdin)) });
    if (runs.theirs.refused && runs.ours.refused) {
      counts["refused by both"]++;
      continue;
    }
    const outcome = (/** @type {"theirs" | "ours"} */ tool) => ({
      status: runs[tool].status,
      stdout: comparable(args, runs[tool].stdout),
      policies: downloads ? policiesIn(copies[tool]) : undefined,
    });
    const difference = loneRefusal(runs) ?? firstDifference(outcome("theirs"), outcome("ours"));
    counts[difference ? "different" : downloads ? "same after a download" : "same"]++;
    if (difference) console.log(`${suite}: ${line}\n  ${difference}`);
  }
}
console.log(
  Object.entries(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(", "),
);
process.exitCode = Number(counts.different > 0);
