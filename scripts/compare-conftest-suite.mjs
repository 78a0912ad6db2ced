// Runs each `test`, `verify` and `parse` command line of conftest's acceptance tests with conftest and policycheck,
// and compares the exit code and the lines of standard output.
// usage: node scripts/compare-conftest-suite.mjs <conftest's source folder>
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import glob from "fast-glob";
import { firstDifference, loneRefusal, resultsByFile, runBoth } from "./compare-conftest/tools.mjs";

const COMMAND_LINE = /^\s*run (?:\$CONFTEST|[./]+conftest) ((?:test|verify|parse)\b.*?)(?: < (\S+))?$/gm;
/** These need the network, or what the test's own shell code sets up. */
const NOT_SELF_CONTAINED = /\$|--update/;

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

const counts = { same: 0, "refused by both": 0, "in a format that only conftest reads": 0, different: 0, skipped: 0 };
for (const suite of suites) {
  const cwd = join(source, dirname(suite));
  const lines = [...readFileSync(join(source, suite), "utf8").matchAll(COMMAND_LINE)];
  for (const [, line, stdin] of new Map(lines.map((match) => [match[0].trim(), match])).values()) {
    if (NOT_SELF_CONTAINED.test(line)) {
      counts.skipped++;
      continue;
    }
    const args = line.split(/\s+/).map((word) => word.replace(/^(['"])(.*)\1$/, "$2"));
    const runs = runBoth(args, { cwd, input: stdin && readFileSync(join(cwd, stdin)) });
    const { theirs, ours } = runs;
    if (theirs.refused && ours.refused) counts["refused by both"]++;
    else if (ours.refused && /(format|parser) is not supported/.test(ours.stderr))
      counts["in a format that only conftest reads"]++;
    else {
      const outcome = ({ status, stdout }) => ({ status, stdout: comparable(args, stdout) });
      const difference = loneRefusal(runs) ?? firstDifference(outcome(theirs), outcome(ours));
      counts[difference ? "different" : "same"]++;
      if (difference) console.log(`${suite}: ${line}\n  ${difference}`);
    }
  }
}
console.log(
  Object.entries(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(", "),
);
process.exitCode = Number(counts.different > 0);
