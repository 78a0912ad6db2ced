import { FILE_STATES } from "../model/account.js";
import { inertText } from "../model/escape.js";
import { compareStrings } from "../model/order.js";
import type { Report } from "../model/report.js";
import { statusOf } from "../model/verdict.js";
import { type Tally, tallyByGroup, tallyByRule } from "./breakdown.js";
import { joinLines } from "./text.js";
import { totalsOf } from "./totals.js";

type Labels = Record<string, string>;
type Sample = [Labels, number];

/** Prometheus's text format. Counts of zero are written too: a series that vanishes cannot resolve an alert. */
export function formatPrometheus(report: Report): string {
  const totals = totalsOf(report);
  const rules = byName(tallyByRule(report));
  const passed = !["error", "failure", "empty"].includes(statusOf(report));
  return joinLines([
    ...gauge("success", "1 if rules ran, with no failure and no error.", [[{}, passed ? 1 : 0]]),
    ...gauge("errors", "Inputs that could not be checked.", [[{}, totals.errors]]),
    ...gauge("unchecked", "Infrastructure that no rule read.", [[{}, report.unchecked?.length ?? 0]]),
    ...gauge("files", "Files that the run found, by what became of them.", fileSamples(report)),
    ...gauge("passed_checks", "Checks that passed.", [[{}, totals.passed]]),
    ...gauge(
      "violations",
      "Findings by rule or constraint, and action.",
      rules.flatMap((tally) => byAction(tally, { rule: tally.name, severity: tally.rule.severity ?? "" })),
    ),
    ...gauge(
      "namespace_violations",
      "Findings by namespace, module or resource group, and action.",
      byName(tallyByGroup(report)).flatMap((tally) => byAction(tally, { namespace: tally.name })),
    ),
    ...gauge(
      "exceptions",
      "Findings that an exception, waiver or baseline covers, by rule or constraint.",
      rules.map(({ name, counts }) => [{ rule: name }, counts.exception]),
    ),
  ]);
}

function fileSamples({ account }: Report): Sample[] {
  return account ? FILE_STATES.map((state) => [{ state }, account[state].length]) : [];
}

function byName<Item extends Tally>(tallies: Item[]): Item[] {
  return tallies.sort((a, b) => compareStrings(a.name, b.name));
}

function byAction({ counts }: Tally, labels: Labels): Sample[] {
  return [
    [{ ...labels, action: "deny" }, counts.failure],
    [{ ...labels, action: "warn" }, counts.warning],
    [{ ...labels, action: "dryrun" }, counts.dryrun],
  ];
}

function gauge(name: string, help: string, samples: Sample[]): string[] {
  const metric = `policycheck_${name}`;
  return [
    `# HELP ${metric} ${help}`,
    `# TYPE ${metric} gauge`,
    ...samples.map(([labels, value]) => `${metric}${labelSet(labels)} ${value}`),
  ];
}

function labelSet(labels: Labels): string {
  const pairs = Object.entries(labels).map(([name, value]) => {
    const text = inertText(value).replaceAll("\r", "\\r").replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n");
    return `${name}="${text}"`;
  });
  return pairs.length === 0 ? "" : `{${pairs.join(",")}}`;
}
