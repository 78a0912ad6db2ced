import type { SourceFolder } from "../../domains/domain.js";
import { DOMAINS, generatorOf } from "../../domains/domains.js";
import { DETACHED, MARKER, type WaiverComment } from "../../domains/waiver-comment.js";
import type { Document, InputFile } from "../../model/document.js";
import type { Location } from "../../model/finding.js";
import type { Diagnostics } from "../../model/report.js";
import { hasExpired, isDate, type Waiver } from "./waiver.js";
import { yamlComments } from "./yaml-comments.js";

export interface InlineWaiver
  extends Omit<WaiverComment, "words">,
    Pick<Waiver, "rule" | "message" | "reason" | "expires"> {}

/** One rule's inline waivers, by the lines that they cover. */
export class InlineIndex {
  readonly waivers: InlineWaiver[] = [];
  selectsMessages = false;
  readonly #byFile = new Map<string, InlineWaiver[][]>();

  add(waiver: InlineWaiver): void {
    const byLine = this.#byFile.get(waiver.file) ?? [];
    this.#byFile.set(waiver.file, byLine);
    const alone = [waiver];
    for (let line = waiver.first; line <= waiver.last; line++) byLine[line] = byLine[line]?.concat(waiver) ?? alone;
    this.waivers.push(waiver);
    this.selectsMessages ||= waiver.message !== undefined;
  }

  at({ file, line = 0 }: Location): readonly InlineWaiver[] {
    return this.#byFile.get(file)?.[line] ?? [];
  }
}

export interface InlineOptions extends SourceFolder {
  /** `false` forbids `policycheck:ignore` comments: they are named, and have no effect. */
  inlineWaivers?: boolean | undefined;
}

const USAGE = `write "# ${MARKER} <rule id> [expires=YYYY-MM-DD] [message="text"] <reason>"`;
const MESSAGE = /\smessage=(?:"([^"]*)"|'([^']*)'|([^\s"']+))(?=\s|$)/;

/** The waivers in force in a file. A file without the marker costs only a search for it. */
export function waiversInFile(file: InputFile, options: InlineOptions, diagnostics: Diagnostics): InlineWaiver[] {
  const comments =
    file.documents[0]?.format === "yaml"
      ? yamlComments(file)
      : DOMAINS.flatMap(({ comments }) => comments?.(file) ?? []);
  return comments.flatMap((comment) => waiverOf(comment, options, diagnostics));
}

/** The waivers in force in the source files that a document was generated from. */
export function waiversInSource(
  document: Document,
  hasFindings: boolean,
  options: InlineOptions,
  diagnostics: Diagnostics,
): InlineWaiver[] {
  const comments = generatorOf(document)?.comments(document, options, hasFindings) ?? [];
  return comments.flatMap((comment) => waiverOf(comment, options, diagnostics));
}

function waiverOf(
  { words, ...comment }: WaiverComment,
  { inlineWaivers }: InlineOptions,
  { errors, notices }: Diagnostics,
): InlineWaiver[] {
  const place = { file: comment.file, line: comment.line };
  const notice = (code: string, message: string): [] => {
    notices.push({ code, message, ...place });
    return [];
  };
  const refuse = (problem: string): [] => {
    errors.push({ ...place, message: `this waiver ${problem}; ${USAGE}` });
    return [];
  };
  if (inlineWaivers === false)
    return notice("forbidden-waiver", "inline waivers are forbidden, so this one has no effect");
  const selector = MESSAGE.exec(words);
  const message = selector?.slice(1).find((text) => text !== undefined);
  const [rule = "", ...rest] = words.replace(MESSAGE, "").trim().split(/\s+/);
  // An expiry that is spelled another way must not pass for part of the reason, and so hold for ever.
  const isExpiry = (word: string, i: number): boolean =>
    /^(exp|expires?|expiry|until)([=:]|$)/i.test(word) && (/[=:]./.test(word) || /^\d+-/.test(rest[i + 1] ?? ""));
  const [expiry, another] = rest.filter(isExpiry);
  const expires = expiry?.replace(/^expires=/, "");
  const reason = rest
    .filter((word, i) => !isExpiry(word, i))
    .join(" ")
    .replace(/^(--?|:) /, "");
  if (!/^\s+[^\s*,]+(\s|$)/.test(words) || isExpiry(rule, -1) || selector?.index === 0)
    return refuse("does not name one rule");
  if (expires !== undefined && (another !== undefined || !isDate(expires)))
    return refuse("has an expiry that is not valid");
  if (message?.trim() === "" || rest.some((word) => /^(message|msg)=/i.test(word)))
    return refuse("has a message that is not valid");
  if (!/[\p{L}\p{N}]/u.test(reason)) return refuse("gives no reason");
  if (hasExpired({ expires })) return notice("expired-waiver", `the waiver of ${rule} expired on ${expires}`);
  if (comment.first === DETACHED.first)
    return notice("detached-waiver", `the waiver of ${rule} has no effect, since what follows it is commented out`);
  return [{ ...comment, rule, message, reason, expires }];
}
