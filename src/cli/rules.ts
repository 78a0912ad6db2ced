import { type Command, Option } from "commander";
import { CONFIG_OPTIONS, SELECTION_OPTIONS } from "../api/options.js";
import { listRules } from "../api/rules.js";
import { terminalLine } from "../model/escape.js";
import type { Rule } from "../model/rule.js";
import { SOURCE_OPTIONS } from "../policy/options.js";
import { addFlags, flagValues } from "./flags.js";
import { printNotices, STDOUT, write } from "./streams.js";

const OPTIONS = {
  ...SOURCE_OPTIONS,
  ...CONFIG_OPTIONS,
  namespaces: { ...SELECTION_OPTIONS.namespaces, help: "list only this package; may hold *" },
};

export function addRulesCommand(program: Command): void {
  const command = program.command("rules").description("list the rules of policies, with their METADATA");
  addFlags(command, OPTIONS)
    .addOption(new Option("-o, --output <format>", "the format").choices(["table", "json"]).default("table"))
    .action(({ output }: { output: string }) => {
      const { rules, notices } = listRules(flagValues(command, OPTIONS));
      printNotices(notices);
      write(STDOUT, `${output === "json" ? JSON.stringify(rules, null, "\t") : table(rules)}\n`);
    });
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
