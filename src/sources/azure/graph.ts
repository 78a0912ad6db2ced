import { type Page, pageOf } from "../../domains/azure/page.js";
import { parseInput } from "../../input/read.js";
import { InputError, UsageError } from "../../model/errors.js";
import { renderJson } from "../../model/render.js";
import { isObject, type Json, type JsonObject } from "../../model/value.js";
import type { ProgramContext } from "../source.js";
import { ReplyTooLarge, runAz } from "./az.js";

export interface AzureOptions extends ProgramContext {
  /** Subscription ids. By default, all in the CLI's cached list. */
  subscriptions?: readonly string[] | undefined;
}

export interface Rows {
  rows: JsonObject[];
  /** Why some rows are missing, if they are. */
  gap: string | undefined;
}

const PAGE_SIZE = 1000;
/** az drops the rest with only a warning. */
const MAX_SUBSCRIPTIONS = 1000;
const UNPAGED = "Azure returned only part of the rows; keep the id column, and leave out limit, take and sample";
const OLD_EXTENSION = "this resource-graph extension cannot page; run `az extension update --name resource-graph`";
const TOO_WIDE = `az reads only ${MAX_SUBSCRIPTIONS} subscriptions at once; name fewer with --subscription`;

export function checkSubscriptions(subscriptions: readonly string[]): void {
  const wrong = subscriptions.find((id) => !/^\w[\w-]*$/.test(id));
  if (wrong !== undefined) throw new UsageError(`"${wrong}" is not a subscription id; \`az account list\` shows them`);
  if (subscriptions.length > MAX_SUBSCRIPTIONS) throw new UsageError(TOO_WIDE);
}

/** Every row of a Resource Graph query. */
export async function queryGraph(query: string, options: AzureOptions, size = PAGE_SIZE): Promise<Rows> {
  const first = await fetchPage(query, { size }, options);
  // Pages of rows in no order overlap, and lose rows.
  if (first.next && first.rows.every(hasId) && !/\|\s*(order|sort)\s+by\b/.test(query)) {
    return queryGraph(`${query.replace(/;\s*$/, "")}\n| order by id asc`, options, first.size);
  }
  const pages = [first];
  for (let token = first.next; token !== undefined; token = pages.at(-1)?.next) {
    if (pages.slice(0, -1).some(({ next }) => next === token)) throw new InputError("az gave the same page twice");
    pages.push(await fetchPage(query, { token, size: pages.at(-1)?.size ?? size }, options));
  }
  const rows = withoutOverlap(pages);
  const total = Math.max(...pages.map((page) => page.total ?? 0));
  const changed = `Azure returned ${rows.length} of ${total} rows, as happens when resources change meanwhile; run it again`;
  const shortfall = rows.length >= total ? undefined : pages.length > 1 ? changed : UNPAGED;
  return { rows, gap: pages.find(({ gap }) => gap)?.gap ?? shortfall };
}

interface PagePosition {
  /** What the page before gave to ask for this one. */
  token?: string;
  /** How many rows to ask for. */
  size: number;
}

/** Resource Graph refuses a page over 16 MB, so this asks for fewer rows until they fit. */
async function fetchPage(
  query: string,
  position: PagePosition,
  options: AzureOptions,
): Promise<Page & { gap: string | undefined; size: number }> {
  try {
    return { ...(await requestPage(query, position, options)), size: position.size };
  } catch (error) {
    if (!(error instanceof ReplyTooLarge) || position.size === 1) throw error;
    return fetchPage(query, { ...position, size: Math.floor(position.size / 2) }, options);
  }
}

async function requestPage(
  query: string,
  { token, size }: PagePosition,
  { subscriptions = [], ...context }: AzureOptions,
): Promise<Page & { gap: string | undefined }> {
  const { stdout, stderr } = await runAz(
    [
      ...["graph", "query", "--graph-query", query, "--first", String(size), "--output", "json"],
      ...(token === undefined ? [] : ["--skip-token", token]),
      ...(subscriptions.length === 0 ? [] : ["--subscriptions", ...subscriptions]),
    ],
    context,
  );
  const reply = jsonOf(stdout);
  const page = Array.isArray(reply) ? { rows: reply, rowsAt: [], truncated: false } : pageOf(reply);
  if (!page?.rows.every((row) => isObject(row))) throw new InputError("az did not print Resource Graph rows as JSON");
  if (/Only the first \d+ subscriptions/.test(stderr)) return { ...page, gap: TOO_WIDE };
  if (Array.isArray(reply) && reply.length >= size) return { ...page, gap: OLD_EXTENSION };
  return { ...page, gap: page.truncated || /Unable to paginate/.test(stderr) ? UNPAGED : undefined };
}

function jsonOf(text: string): Json {
  try {
    const { value, documents } = parseInput(text, "az", { parser: "json", lenient: true });
    return documents.length > 0 || text.trim() === "[]" ? value : null;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** A resource created meanwhile pushes a row that was already read on to the next page. */
function withoutOverlap(pages: readonly Page[]): JsonObject[] {
  const earlier = new Set<string>();
  return pages.flatMap(({ rows }) => {
    const fresh = (rows as JsonObject[]).filter((row) => !hasId(row) || !earlier.has(renderJson(row)));
    if (pages.length > 1) for (const row of fresh) earlier.add(renderJson(row));
    return fresh;
  });
}

function hasId(row: Json): boolean {
  return isObject(row) && typeof row.id === "string";
}
