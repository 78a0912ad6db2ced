import { basename } from "node:path";
import type { Provider } from "../check/load.js";
import type { RuleSet, Verdict, Violation } from "../check/rule-set.js";
import type { Document } from "../model/document.js";
import { PolicyError } from "../model/errors.js";
import { renderJson } from "../model/render.js";
import type { ReportDraft } from "../model/report.js";
import type { Rule } from "../model/rule.js";
import { isObject, type JsonObject } from "../model/value.js";
import type { PolicyFile } from "../policy/files.js";

export const ROW_FORMAT = "kql";
const KQL_NAMESPACE = "policycheck.kql";
/** Columns that say which resource a row is, and so need no place in the rest of the message. */
const NAMING_COLUMNS = ["id", "name", "resourceGroup", "subscriptionId", "tenantId", "message"];
const LONGEST_DETAIL = 300;

/** A check that Azure answers: each row is a finding. */
export interface Query extends PolicyFile {
  rule: Rule;
}

/** Its documents are the rows that Azure gave for a query, under the query's path, or one null for no rows. */
interface QueryRules extends RuleSet {
  readonly queries: readonly Query[];
}

export function isQueryRules(ruleSet: RuleSet): ruleSet is QueryRules {
  return "queries" in ruleSet;
}

export function isQuery({ path }: PolicyFile): boolean {
  return /\.kql$/i.test(path);
}

export function queryProviders(files: readonly PolicyFile[]): Provider[] {
  const found = files.filter(isQuery);
  if (found.length === 0) return [];
  const stemOf = ({ path }: PolicyFile): string => basename(path).slice(0, -".kql".length);
  const queries = found.map((file): Query => {
    const isShared = found.some((other) => other !== file && stemOf(other) === stemOf(file));
    return { ...file, rule: ruleOf(file, isShared ? file.path : stemOf(file)) };
  });
  const check = ({ file, format, value }: Document): Verdict[] => {
    const query = format === ROW_FORMAT && queries.find(({ path }) => path === file);
    if (!query) return [];
    const violations = isObject(value) ? [violationOf(query.rule, value)] : [];
    return [{ namespace: KQL_NAMESPACE, successes: 1 - violations.length, violations }];
  };
  const ruleSet: QueryRules = { rules: queries.map(({ rule }) => rule), combines: false, check, queries };
  return [{ offered: [{ name: KQL_NAMESPACE, hasRules: true, besideMain: true }], select: () => ruleSet }];
}

/** The comment that opens the file gives the title, in its first line, and the description. */
function ruleOf({ path, text }: PolicyFile, id: string): Rule {
  const comment = /^(\s*\/\/.*)*/.exec(text)?.[0] ?? "";
  const [title, ...more] = comment.split("\n").flatMap((line) => line.replace(/^\s*\/+/, "").trim() || []);
  const description = more.join(" ") || undefined;
  return { id, namespace: KQL_NAMESPACE, title, description, file: path, line: 1 };
}

/** The text to give to az, which would read a leading `-` as a flag, and `@name` or `=@name` as a file to load. */
export function queryText({ path, text }: Query): string {
  const query = text.trim();
  if (query.replace(/\/\/.*/g, "").trim() === "") throw new PolicyError("this file holds no query", { file: path });
  if (/^[-@]|^[^=]*=@(?!["'])|\0/.test(query)) {
    throw new PolicyError("az would not read this as a query; start with a table, and put a space in =@", {
      file: path,
    });
  }
  return query;
}

function violationOf(rule: Rule, row: JsonObject): Violation {
  const [id, name, group, said] = ["id", "name", "resourceGroup", "message"].map((column) => {
    const cell = row[column];
    return typeof cell === "string" && cell !== "" ? cell : undefined;
  });
  const label = name === undefined ? id : [group, name].filter(Boolean).join("/");
  const message = `${label === undefined ? "" : `${label}: `}${said ?? detailOf(row)} (${rule.title ?? rule.id})`;
  return { level: "failure", message, rule, path: [] };
}

function detailOf(row: JsonObject): string {
  const cells = Object.entries(row).filter(([column]) => !NAMING_COLUMNS.includes(column));
  const detail = cells.map(([column, cell]) => `${column} is ${renderJson(cell)}`).join(", ");
  return detail === "" || detail.length > LONGEST_DETAIL ? "the query returned this row" : detail;
}

/** A query that did not run must not show as passed. That is an error if it was named, or if nothing else ran. */
export function withoutIdleQueries(ruleSets: readonly RuleSet[], report: ReportDraft): ReportDraft {
  const isIdle = ({ path }: Query): boolean => ![...report.results, ...report.errors].some(({ file }) => file === path);
  const idle = ruleSets.filter(isQueryRules).flatMap(({ queries }) => queries.filter(isIdle));
  const rules = report.rules.filter((rule) => !idle.some((query) => query.rule === rule));
  const message = "this check did not run, since a .kql file needs --azure";
  const refused = idle.filter(({ named }) => named || rules.length === 0);
  return {
    ...report,
    rules,
    errors: [...report.errors, ...refused.map(({ path }) => ({ file: path, message }))],
    notices: [
      ...report.notices,
      ...idle
        .filter((query) => !refused.includes(query))
        .map(({ path }) => ({ code: "rule-cannot-run", message, file: path })),
    ],
  };
}
