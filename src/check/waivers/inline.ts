import { isTerraformPlan } from "../../input/terraform.js";
import type { Document, InputFile } from "../../model/document.js";
import type { Diagnostics } from "../../model/report.js";
import { isObject, valueAt } from "../../model/value.js";
import { type LocateOptions, terraformSourceOf } from "../locate.js";
import { type Comment, dockerfileComments, hclComments, MARKER, yamlComments } from "./comments.js";
import { hasExpired, isDate, type Waiver } from "./waiver.js";

export interface InlineWaiver extends Omit<Comment, "words">, Pick<Waiver, "rule" | "reason" | "expires"> {
  file: string;
  /** Whether this check could tell that it is not needed. Other plans, or other rules, may need one in a .tf file. */
  judged: boolean;
}

export interface InlineOptions extends LocateOptions {
  /** `false` forbids `policycheck:ignore` comments: they are named, and have no effect. */
  inlineWaivers?: boolean | undefined;
}

const USAGE = `write "# ${MARKER} <rule id> [expires=YYYY-MM-DD] <reason>"`;

/** The waivers in force in a file. One without the marker costs only a search for it. */
export function waiversInFile(file: InputFile, options: InlineOptions, diagnostics: Diagnostics): InlineWaiver[] {
  const format = file.documents[0]?.format;
  const read = format === "yaml" ? yamlComments : format === "dockerfile" ? dockerfileComments : undefined;
  if ((read === undefined && format !== "hcl2") || !file.text().includes(MARKER)) return [];
  const comments = read?.(file) ?? hclComments(file.text());
  return comments.flatMap((comment) => waiverOf(comment, file.path, options, diagnostics, read !== undefined));
}

/** The waivers in force in the .tf files of a plan's resources. A plan with no findings needs only its root module's. */
export function waiversOfPlan(
  plan: Document,
  hasFindings: boolean,
  options: InlineOptions,
  diagnostics: Diagnostics,
): InlineWaiver[] {
  const changes = isTerraformPlan(plan.value) ? valueAt(plan.value, ["resource_changes"]) : undefined;
  if (!Array.isArray(changes)) return [];
  const source = terraformSourceOf(plan, options);
  if (!source.exists) return [];
  const files = new Map<string, { text: string; rootBlocks: number[] }>();
  let previous: string | undefined;
  for (const change of changes) {
    const address = isObject(change) && typeof change.address === "string" ? change.address : "";
    const [inRoot, block] = [!address.startsWith("module."), address.replace(/\[\d+\]$/, "")];
    const found = block !== previous && (inRoot || hasFindings) ? source.locate(plan, address) : undefined;
    previous = block;
    if (found === undefined) continue;
    const file = files.get(found.file) ?? { text: found.text, rootBlocks: [] };
    files.set(found.file, file);
    if (inRoot) file.rootBlocks.push(found.blockLine);
  }
  return [...files].flatMap(([file, { text, rootBlocks }]) =>
    (text.includes(MARKER) ? hclComments(text) : []).flatMap((comment) =>
      waiverOf(comment, file, options, diagnostics, rootBlocks.includes(blockLineAt(text, comment.first))),
    ),
  );
}

/** The line that opens the top-level block around a line, going by `terraform fmt`'s layout. */
function blockLineAt(text: string, line: number): number {
  return text.split("\n", line).findLastIndex((written) => /^\w/.test(written)) + 1;
}

function waiverOf(
  { words, ...lines }: Comment,
  file: string,
  { inlineWaivers }: InlineOptions,
  { errors, notices }: Diagnostics,
  judged: boolean,
): InlineWaiver[] {
  const place = { file, line: lines.line };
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
  const [rule = "", ...rest] = words.trim().split(/\s+/);
  // An expiry that is spelled another way must not pass for part of the reason, and so hold for ever.
  const isExpiry = (word: string, i: number): boolean =>
    /^(exp|expires?|expiry|until)([=:]|$)/i.test(word) && (/[=:]./.test(word) || /^\d+-/.test(rest[i + 1] ?? ""));
  const [expiry, another] = rest.filter(isExpiry);
  const expires = expiry?.replace(/^expires=/, "");
  const reason = rest
    .filter((word, i) => !isExpiry(word, i))
    .join(" ")
    .replace(/^(--?|:) /, "");
  if (!/^\s+[^\s*,]+(\s|$)/.test(words) || isExpiry(rule, -1)) return refuse("does not name one rule");
  if (expires !== undefined && (another !== undefined || !isDate(expires)))
    return refuse("has an expiry that is not valid");
  if (!/[\p{L}\p{N}]/u.test(reason)) return refuse("gives no reason");
  if (hasExpired({ expires })) return notice("expired-waiver", `the waiver of ${rule} expired on ${expires}`);
  return [{ ...lines, file, rule, reason, expires, judged }];
}
