import { basename } from "node:path";
import type { NamespaceResult, RuleSet, Violation } from "../../check/rule-set.js";
import { type AsksResourceGraph, ROW_FORMAT } from "../../domains/azure/query.js";
import type { Document } from "../../model/document.js";
import { renderJson } from "../../model/render.js";
import type { Rule } from "../../model/rule.js";
import { isObject, type JsonObject } from "../../model/value.js";
import type { PolicyFile } from "../../policy/files.js";
import type { PolicyKind, Provider } from "../kind.js";

const KQL_NAMESPACE = "policycheck.kql";
/** Columns that say which resource a row is, and so need no place in the rest of the message. */
const NAMING_COLUMNS = ["id", "name", "resourceGroup", "subscriptionId", "tenantId", "message"];
const LONGEST_DETAIL = 300;

/** Resource Graph queries, which Azure runs. Each row of an answer is a finding. */
export const kql = {
  description: "a .kql query",
  extensions: ["kql"],
  options: {},
  claims: isQuery,
  providers: ({ others }) => queryProviders(others),
} satisfies PolicyKind;

function isQuery({ path }: PolicyFile): boolean {
  return /\.kql$/i.test(path);
}

function queryProviders(files: readonly PolicyFile[]): Provider[] {
  const found = files.filter(isQuery);
  if (found.length === 0) return [];
  const stemOf = ({ path }: PolicyFile): string => basename(path).slice(0, -".kql".length);
  const queries = found.map((file) => {
    const isShared = found.some((other) => other !== file && stemOf(other) === stemOf(file));
    return { ...file, rule: ruleOf(file, isShared ? file.path : stemOf(file)) };
  });
  const check = ({ file, format, value }: Document): NamespaceResult[] => {
    const query = format === ROW_FORMAT && queries.find(({ path }) => path === file);
    if (!query) return [];
    const violations = isObject(value) ? [violationOf(query.rule, value)] : [];
    return [{ namespace: KQL_NAMESPACE, successes: 1 - violations.length, violations }];
  };
  const ruleSet: RuleSet & AsksResourceGraph = {
    rules: queries.map(({ rule }) => rule),
    domains: [],
    combines: false,
    sourceNeeded: { name: "azure", reason: "this check did not run, since a .kql file needs --azure", files: found },
    check,
    queries,
  };
  return [{ available: [{ name: KQL_NAMESPACE, hasRules: true, besideMain: true }], select: () => ruleSet }];
}

/** The comment that opens the file gives the title, in its first line, and the description. */
function ruleOf({ path, text }: PolicyFile, id: string): Rule {
  const comment = /^(\s*\/\/.*)*/.exec(text)?.[0] ?? "";
  const [title, ...more] = comment.split("\n").flatMap((line) => line.replace(/^\s*\/+/, "").trim() || []);
  const description = more.join(" ") || undefined;
  return { id, namespace: KQL_NAMESPACE, title, description, file: path, line: 1 };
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
