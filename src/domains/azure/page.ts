import { isObject, type Json, type JsonObject, type Path, valueAt } from "../../model/value.js";

/** One reply of `az graph query`, of Resource Graph's REST API, or of Resource Manager's list of resources. */
export interface Page {
  rows: Json[];
  rowsAt: Path;
  /** Present in the table format, where each row is an array. */
  columns?: string[] | undefined;
  /** The number of rows in all the pages. */
  total?: number | undefined;
  /** What asks for the next page. */
  next?: string | undefined;
  /** Rows are missing, and no page holds them. */
  truncated: boolean;
}

/** Undefined for any other JSON: a `data` key is not enough. */
export function pageOf(reply: Json): Page | undefined {
  if (!isObject(reply)) return undefined;
  // Resource Manager may send a page with no rows and a link to the next.
  const isListing = isResource(valueAt(reply.value, [0])) || /^https:\/\/management\./.test(String(reply.nextLink));
  if (Array.isArray(reply.value) && isListing && !("apiVersion" in reply)) {
    return { rows: reply.value, rowsAt: ["value"], next: tokenOf(reply.nextLink), truncated: false };
  }
  const { data } = reply;
  const next = tokenOf(reply.skip_token ?? reply.$skipToken ?? reply.skipToken);
  const looksLikePage = next !== undefined || isResource(valueAt(data, [0]));
  if (data === undefined || !(hasGraphKeys(reply) || (looksLikePage && hasOnlyGraphKeys(reply)))) {
    return undefined;
  }
  const total = reply.total_records ?? reply.totalRecords ?? reply.count;
  const truncated = String(reply.resultTruncated ?? reply.result_truncated).toLowerCase() === "true";
  const paging = { total: typeof total === "number" ? total : undefined, next, truncated: truncated && !next };
  if (Array.isArray(data)) return { rows: data, rowsAt: ["data"], ...paging };
  if (!isObject(data) || !Array.isArray(data.rows) || !Array.isArray(data.columns)) return undefined;
  const columns = data.columns.map((column) => String(valueAt(column, ["name"])));
  return { rows: data.rows, rowsAt: ["data", "rows"], columns, ...paging };
}

function hasGraphKeys(reply: JsonObject): boolean {
  return ("total_records" in reply && "skip_token" in reply) || ("totalRecords" in reply && "resultTruncated" in reply);
}

function hasOnlyGraphKeys(reply: JsonObject): boolean {
  const graphKey = /^(data|count|facets|total_?records|\$?skip_?token|result_?truncated)$/i;
  return Object.keys(reply).every((key) => graphKey.test(key));
}

export function isResource(row: Json | undefined): boolean {
  if (!isObject(row)) return false;
  if (typeof row.id === "string" && /^\/subscriptions\//i.test(row.id)) return true;
  return typeof row.type === "string" && /^microsoft\.[\w.]+\//i.test(row.type) && !("apiVersion" in row);
}

function tokenOf(value: Json | undefined): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}
