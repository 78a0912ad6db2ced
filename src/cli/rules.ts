import { type Command, Option } from "commander";
import { configuredCheckers } from "../config/assign.js";
import { noticeTexts } from "../model/notice.js";
import { compareStrings } from "../model/order.js";
import type { Rule } from "../model/rule.js";
import { terminalLine } from "../report/escape.js";
import { addSourceFlags, commaList, type PolicyFlags, policyOptions } from "./flags.js";
import { printNotices, STDOUT, write } from "./streams.js";
import { addConfigFlags, type ConfigFlags, configOf } from "./waiver-flags.js";

export function addRulesCommand(program: Command): void {
  const command = program.command("rules").description("list the rules of policies, with their METADATA");
  addConfigFlags(addSourceFlags(command))
    .option("-n, --namespace <name>", "list only this package; may hold *", commaList)
    .addOption(new Option("-o, --output <format>", "the format").choices(["table", "json"]).default("table"))
    .action(listRules);
}

function listRules(flags: PolicyFlags & ConfigFlags & { namespace?: string[]; output: string }): void {
  const checkers = configuredCheckers(configOf(flags), {
    ...policyOptions(flags),
    namespaces: flags.namespace,
    allNamespaces: !flags.namespace,
  });
  // Several entries may name one policy.
  const rules = new Map(checkers.flatMap(({ rules }) => rules).map((rule) => [JSON.stringify(rule), rule]));
  const sorted = [...rules.values()].sort((a, b) => compareStrings(a.id, b.id));
  printNotices(noticeTexts(checkers.flatMap(({ notices }) => notices)));
  write(STDOUT, `${flags.output === "json" ? JSON.stringify(sorted, null, "\t") : table(sorted)}\n`);
}

/** Definitions that share an id and a title are one row. */
function table(rules: readonly Rule[]): string {
  const distinct = rules.filter(
    (rule, i) => !rule.title || rule.id !== rules[i - 1]?.id || rule.title !== rules[i - 1]?.title,
  );
  const rows = [
    ["ID", "SEVERITY", "TITLE", "DEFINED AT"],
    ...distinct.map(({ id, severity = "-", title = "-", file, line }) =>
      [id, severity, title, file ? `${file}${line ? `:${line}` : ""}` : "-"].map(terminalLine),
    ),
  ];
  const widths = rows.reduce(
    (widest, row) => row.map((cell, i) => Math.max(cell.length, widest[i] ?? 0)),
    [] as number[],
  );
  return rows
    .map((row) =>
      row
        .map((cell, i) => cell.padEnd(widths[i] as number))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
