import { parseExactly } from "../input/json/exact.js";
import { Source } from "../input/source.js";
import { accountOf, FILE_STATES, type Unchecked } from "../model/account.js";
import { InputError, type Place } from "../model/errors.js";
import type { Exemption, Finding, Level } from "../model/finding.js";
import type { Notice } from "../model/notice.js";
import type { Report, Result, ShardOfRun } from "../model/report.js";
import type { Rule } from "../model/rule.js";
import { severities } from "../model/rule.js";
import { jsonLists, jsonVersion } from "./json.js";
import { Fields, notAReport } from "./json-fields.js";
import { levels } from "./totals.js";

type Catalogue = ReadonlyMap<string, Rule>;

/** Reads what `-o json` wrote, ours or conftest's. `file` names the text in errors. */
export function readJsonReports(text: string, file: string): Report[] {
  if (text.trim() === "") throw notAReport("it is empty, so the run that wrote it may have failed", file);
  const value = parseExactly(new Source(file, text), text, { numbersAsWritten: true });
  if (!Array.isArray(value)) throw notAReport("it must be a list of results", file);
  const entries = value.map((entry, i) => new Fields(entry, `[${i}]`, file));
  // Reports that were joined into one array, as `jq -s add` does, each start at the entry that has the run's facts.
  const starts = entries.flatMap((entry, i) => (i > 0 && entry.object("policycheck") ? [i] : []));
  return [0, ...starts].map((start, i) => reportOf(entries.slice(start, starts[i]), file));
}

function reportOf(entries: readonly Fields[], file: string): Report {
  const catalogue = new Map(entries.flatMap((entry) => listedRules(entry, file)).map((rule) => [rule.id, rule]));
  const report: Report = { results: [], rules: [...catalogue.values()], errors: [], notices: [] };
  for (const entry of entries) {
    const run = entry.object("policycheck");
    if (run) addRunFacts(run, report);
    const failures = entry.objects("failures");
    if (failures.length === 0 || failures.some((failure) => failure.text("error") === undefined)) {
      const result = resultOf(entry, catalogue);
      const onlyCarriesFacts = run && result.namespace === "" && result.test === undefined && entries.length === 1;
      if (!onlyCarriesFacts || result.successes + result.findings.length > 0) report.results.push(result);
      continue;
    }
    for (const failure of failures) {
      report.errors.push({ ...placeOf(failure.object("loc")), message: failure.text("error") as string });
    }
  }
  return report;
}

function listedRules(entry: Fields, file: string): Rule[] {
  const run = entry.object("policycheck");
  if (run === undefined) return [];
  const version = run.count("version") ?? run.missing("version");
  if (version > jsonVersion) {
    throw new InputError(`this report has format version ${version}: upgrade policycheck to read it`, { file });
  }
  return run.objects("rules").map((rule) => ruleOf(rule, undefined));
}

function addRunFacts(run: Fields, report: Report): void {
  const [shard, account] = [run.object("shard"), run.object("account")];
  const unchecked = run.objects("unchecked").map(uncheckedOf);
  report.idle = run.texts("idle");
  report.off = run.texts("off");
  if (unchecked.length > 0) report.unchecked = unchecked;
  if (account) {
    const states = FILE_STATES.flatMap((state) => (account.texts(state) ?? []).map((file) => [file, state] as const));
    report.account = accountOf(states, account.value.anyChecked === true);
  }
  report.shard = shard && shardOf(shard);
}

function shardOf(shard: Fields): ShardOfRun {
  const unused = shard.object("unused");
  return {
    index: shard.count("index") ?? shard.missing("index"),
    count: shard.count("count") ?? shard.missing("count"),
    policies: shard.text("policies"),
    files: shard.texts("files"),
    left: shard.texts("left"),
    allowUnmatched: shard.value.allowUnmatched === true || undefined,
    unused: unused && { rules: unused.texts("rules") ?? [], notices: unused.objects("notices").map(noticeOf) },
  };
}

function noticeOf(fields: Fields): Notice {
  const [code, message] = ["code", "message"].map((key) => fields.text(key) ?? fields.missing(key)) as [string, string];
  const [plural, label, file, rule] = ["plural", "label", "file", "rule"].map((key) => fields.text(key));
  return { code, message, plural, label, file, line: fields.count("line"), rule };
}

function uncheckedOf(fields: Fields): Unchecked {
  const required = (key: string): string => fields.text(key) ?? fields.missing(key);
  const place = { file: required("file"), line: fields.count("line"), resource: fields.text("resource") };
  return { ...place, code: required("code"), reason: required("reason"), next: required("next") };
}

function resultOf(entry: Fields, catalogue: Catalogue): Result {
  const result: Result = {
    file: (entry.text("filename") ?? entry.missing("filename")) || "-",
    namespace: entry.text("namespace") ?? "",
    successes: entry.count("successes") ?? 0,
    findings: [],
    prints: entry.texts("prints"),
    test: entry.text("test"),
  };
  result.findings = jsonLists.flatMap(([key, level]) =>
    entry.objects(key).map((finding) => findingOf(finding, level, result, catalogue)),
  );
  return result;
}

function findingOf(fields: Fields, level: Level, result: Result, catalogue: Catalogue): Finding {
  const message = fields.text("msg") ?? fields.missing("msg");
  const metadata = fields.object("metadata")?.value;
  const [rule, resource, exemption] = ["rule", "resource", "exemption"].map((key) => fields.object(key));
  const { file = result.file, line, column } = placeOf(fields.object("loc"));
  return {
    level,
    message,
    rule: rule
      ? ruleOf(rule, catalogue.get(rule.text("id") ?? ""))
      : conftestRule(metadata?.query ?? message, level, result.namespace),
    location: { file, line, column },
    resource: resource && {
      name: resource.text("name") ?? resource.missing("name"),
      group: resource.text("group"),
      others: resource.texts("others"),
    },
    metadata,
    exemption: exemption && exemptionOf(exemption),
    action: fields.text("action"),
    explanation: fields.texts("explanation"),
  };
}

function ruleOf(fields: Fields, listed: Rule | undefined): Rule {
  const inherited = (key: "namespace" | "title" | "description" | "remediation" | "helpUrl"): string | undefined =>
    fields.value[key] === undefined ? listed?.[key] : fields.text(key);
  return {
    id: fields.text("id") ?? fields.missing("id"),
    namespace: inherited("namespace") ?? "",
    title: inherited("title"),
    description: inherited("description"),
    remediation: inherited("remediation"),
    severity: fields.choice("severity", severities),
    helpUrl: inherited("helpUrl"),
    file: fields.text("file"),
    line: fields.count("line"),
  };
}

/** conftest names a rule only by its query, and a test only in its message: `data.main.deny`. */
function conftestRule(query: unknown, level: Level, namespace: string): Rule {
  const named = typeof query === "string" ? /^data\.(\S+)$/.exec(query)?.[1] : undefined;
  const kind = level === "failure" ? "deny" : level === "warning" ? "warn" : level;
  return { id: named ?? `${namespace}.${kind}`, namespace };
}

function exemptionOf(fields: Fields): Exemption {
  return {
    by: fields.choice("by", ["waiver", "inline", "baseline"]) ?? fields.missing("by"),
    level: fields.choice("level", levels) ?? fields.missing("level"),
    reason: fields.text("reason"),
    expires: fields.text("expires"),
  };
}

function placeOf(loc: Fields | undefined): Place {
  return { file: loc?.text("file"), line: loc?.count("line"), column: loc?.count("column") };
}
