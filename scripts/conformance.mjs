// Runs the evaluator cases of the pinned OPA release through the built package. See docs/conformance.md.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { pinnedCasesFolder, readCases } from "./conformance/cases.mjs";
import { judge } from "./conformance/judge.mjs";

const { values: options } = parseArgs({ options: { only: { type: "string" } } });
const folder = pinnedCasesFolder();

/** @type {Record<string, string>} the reason for each known difference, by case */
const known = JSON.parse(readFileSync(new URL("conformance/differences.json", import.meta.url), "utf8"));
const isChosen = (id) => new RegExp(options.only ?? "").test(id);
const cases = readCases(folder).filter(({ id }) => isChosen(id));
const tallies = new Map();
let problems = 0;

/** @param {string} line */
function complain(line) {
  problems++;
  console.log(line.slice(0, 1000));
}

for (const testCase of cases) {
  const { id, want_error_code, want_error } = testCase;
  const difference = await judge(testCase);
  const isConflict = want_error_code === "eval_conflict_error";
  const expected = isConflict ? "conflict errors" : want_error_code || want_error ? "built-in errors" : "results";
  const kind = `${testCase.regoVersion} ${expected}`;
  const { passed, total } = tallies.get(kind) ?? { passed: 0, total: 0 };
  tallies.set(kind, { passed: passed + (difference === undefined ? 1 : 0), total: total + 1 });
  if (difference !== undefined && !known[id]) complain(`FAIL ${id}\n  ${difference}`);
  if (difference === undefined && known[id]) complain(`NOW PASSES ${id}\n  take it off the list of differences`);
}
for (const id of Object.keys(known).filter(isChosen)) {
  if (!cases.some((testCase) => testCase.id === id)) complain(`NO SUCH CASE ${id}\n  it is listed as a difference`);
}
if (cases.length === 0) complain(`no cases found in ${folder}`);

for (const [kind, { passed, total }] of tallies) console.log(`${kind}: ${passed} of ${total} agree with OPA`);
process.exitCode = problems > 0 ? 1 : 0;
