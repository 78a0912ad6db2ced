import { type Document, type InputFile, withNotice } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import { renderJson } from "../../model/render.js";
import { isObject, type Json, type JsonObject, type Path, setMember, valueAt } from "../../model/value.js";
import { type Page, pageOf } from "./page.js";

const EXPORT_WHOLE = "use --azure, or save every page (--first 1000, then --skip-token) in one JSON array";
/** The default and the largest page. */
const PAGE_SIZES = [100, 1000];
/** Other services also reply with `{error: {code, message}}`, so an error is Azure's only if it has one of these. */
const ERROR_SIGNS =
  /\b(InvalidQuery|RateLimiting|ResponsePayloadTooLarge|NoValidSubscriptions\w*|AuthorizationFailed|(Invalid|Expired)AuthenticationToken\w*|(Invalid)?Subscription(Id|NotFound)|ResourceGroupNotFound|correlationId)\b/;

/** The rows of saved replies from Azure, each as a document. Any other documents come back as they are. */
export function openAzureReplies(file: InputFile): InputFile {
  const { documents } = file;
  const [first] = documents;
  if (first?.format !== "json" && first?.format !== "yaml") return file;
  for (const document of documents) refuseErrorReply(document);
  if (documents.every(({ value }) => pageOf(value) === undefined)) {
    if (PAGE_SIZES.includes(documents.length) && documents.every(({ value }) => isGraphRow(value))) {
      return withNotice(file, {
        code: "full-page",
        message: `exactly ${documents.length} rows is one full page, so some may be missing; ${EXPORT_WHOLE}`,
      });
    }
    return file;
  }
  const pages = documents.map(({ value }) => pageOf(value));
  const rows = documents.map((document, i) => (pages[i] ? rowsOf(document, pages[i]) : [document]));
  let held = 0;
  for (const [i, page] of pages.entries()) {
    if (page === undefined) continue;
    held += page.rows.length;
    const total = Math.max(page.total ?? 0, held);
    const continues = page.next !== undefined && pages[i + 1]?.total === page.total && pages[i + 1] !== undefined;
    if (continues && !page.truncated) continue;
    if (page.truncated || page.next !== undefined || held < total) {
      const amount = held < total ? `it holds ${held} of ${total} rows` : `more rows follow its ${held}`;
      throw refusal(documents[i] as Document, `this export from Azure is truncated: ${amount}; ${EXPORT_WHOLE}`);
    }
    held = 0;
  }
  const opened = { ...file, documents: rows.flat() };
  if (opened.documents.length === 0) {
    return withNotice(opened, {
      code: "empty-export",
      message: "this export from Azure holds no resources, so nothing in it was checked; is the subscription right?",
    });
  }
  return opened;
}

function rowsOf(reply: Document, { rows, rowsAt, columns }: Page): Document[] {
  const rowOf = String(rowsAt[0]);
  return rows.map((row, i) => {
    if (columns === undefined)
      return { ...reply, rowOf, value: row, locate: (path) => reply.locate([...rowsAt, i, ...path]) };
    if (!Array.isArray(row) || row.length !== columns.length) {
      throw refusal(reply, "this row does not have one value for each column", [...rowsAt, i]);
    }
    const value: JsonObject = {};
    for (const [n, column] of columns.entries()) setMember(value, column, row[n] as Json);
    const locate = ([column, ...path]: Path) =>
      reply.locate([...rowsAt, i, columns.indexOf(column as string), ...path]);
    return { ...reply, rowOf, value, locate };
  });
}

function isGraphRow(value: Json): boolean {
  return isObject(value) && "subscriptionId" in value && typeof value.id === "string" && value.id.startsWith("/");
}

/** The REST API puts its error under `error`. What `az` prints for one reads as YAML with the key `ERROR`. */
function refuseErrorReply(document: Document): void {
  const { value } = document;
  const error = valueAt(value, ["error"]) ?? valueAt(value, ["ERROR"]);
  if (error === undefined || Object.keys(value as JsonObject).length > 1) return;
  const sign = ERROR_SIGNS.exec(renderJson(error))?.[0];
  if (sign === undefined) return;
  const code = valueAt(error, ["code"]);
  const named = typeof code === "string" && /^\w{1,80}$/.test(code) ? code : sign;
  throw refusal(document, `this is an error from Azure (${named}), not resources; fix the query and save it again`);
}

function refusal(document: Document, reason: string, path: Path = []): InputError {
  return new InputError(reason, { file: document.file, ...document.locate(path) });
}
