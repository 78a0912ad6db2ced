// Prints how many labelled findings land on the exact line and inside the right resource, and each miss.
// usage: node scripts/locating-accuracy.mjs [tuning-a|tuning-b|tuning-c]... [--scores-only]
import { parseArgs } from "node:util";
import { measure, SETS } from "./locating/measure.mjs";

const { values, positionals } = parseArgs({ options: { "scores-only": { type: "boolean" } }, allowPositionals: true });

/** @param {import("./locating/measure.mjs").Place} place */
const show = ({ file, line, resource }) => `${file}:${line} (${resource})`;

for (const set of positionals.length > 0 ? positionals : SETS) {
  const { pairs, unlabelled, unreported } = measure(set);
  const exact = pairs.filter((pair) => pair.exact).length;
  const inside = pairs.filter((pair) => pair.inside).length;
  const share = ((100 * exact) / pairs.length).toFixed(1);
  console.log(
    `${set}: ${pairs.length} findings, ${exact} on the exact line (${share}%), ${inside} in the right resource`,
  );
  for (const message of unlabelled) console.log(`  no label: ${message}`);
  for (const message of unreported) console.log(`  not reported: ${message}`);
  if (values["scores-only"]) continue;
  for (const { label, found, inside } of pairs.filter((pair) => !pair.exact || !pair.inside)) {
    console.log(`  ${inside ? "wrong line" : "wrong resource"}: ${label.message}`);
    console.log(`    labelled ${show(label)}\n    reported ${show(found)}`);
  }
}
