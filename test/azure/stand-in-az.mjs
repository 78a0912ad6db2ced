// Stands in for `az graph query`. The folder that STAND_IN_AZ names holds its script, and gets a log of its calls.
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";

const folder = process.env.STAND_IN_AZ;
const { tables = {}, mishaps = [] } = JSON.parse(readFileSync(join(folder, "script.json"), "utf8"));
const args = process.argv.slice(2);
appendFileSync(join(folder, "calls.jsonl"), `${JSON.stringify(args)}\n`);
const call = readFileSync(join(folder, "calls.jsonl"), "utf8").split("\n").length - 2;

const flags = ["graph-query", "first", "skip-token", "subscriptions", "output"];
const options = Object.fromEntries(flags.map((name) => [name, { type: "string" }]));
const { values } = parseArgs({ args, options, allowPositionals: true });
const query = values["graph-query"];
const table = tables[/^\w+/m.exec(query)[0]];

/** Rows in no order come in another order each time. A result without ids cannot be paged. */
function page() {
  const rows = /order by id/.test(query) || call % 2 === 0 ? table : table.toReversed();
  const start = Number(atob(values["skip-token"] ?? btoa("0")));
  const data = rows.slice(start, start + Number(values.first ?? 100));
  const end = start + data.length;
  const skip_token = end < rows.length && rows[0].id ? btoa(String(end)) : null;
  return { count: data.length, data, skip_token, total_records: rows.length };
}

const mishap = mishaps[call] ?? (table ? {} : { stderr: 'ERROR: {"code": "InvalidQuery"}', status: 1 });
process.stderr.write(mishap.stderr ?? "");
if (!mishap.status) process.stdout.write(mishap.stdout ?? JSON.stringify(page(), null, 2));
process.exitCode = mishap.status ?? 0;
