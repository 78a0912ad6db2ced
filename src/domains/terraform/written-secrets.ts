import type { Span } from "../../input/source.js";
import { urlPasswordSpans } from "../named-secrets.js";

/** Only the end of a name counts, since settings such as `http_tokens` and `secret_id` must stay readable. */
const SECRET_NAME =
  /(passw(or)?d|passphrase|secret|token|_pass|_pwd|(api|access|private|secret|license)_?key(_base)?)$/i;

/** A plan holds scripts and container definitions as strings, so their quotes may be escaped. */
const QUOTE = String.raw`\\?["']`;
const QUOTED = String.raw`${QUOTE}([^"'\\\n]+)`;
const NAME = String.raw`(?<![\w-])([\w-]{1,128})`;

/** Each has a name and then a value: in HCL or JSON, in a provider's expressions, in a script, and as a pair. */
const FORMS = [
  String.raw`${NAME}(?:${QUOTE})?[ \t]*[:=][ \t]*(?:\{\s*"constant_value":\s*)?${QUOTED}`,
  String.raw`${NAME}=([^\s"'\\]+)`,
  String.raw`\bname(?:${QUOTE})?\s*[:=]\s*${QUOTE}${NAME}${QUOTE}[^{}]{0,200}?\bvalue(?:${QUOTE})?\s*[:=]\s*${QUOTED}`,
].map((form) => new RegExp(form, "dg"));

/** Start-up scripts are often in base64, which hides a secret from the forms but not from a reader. */
const ENCODED_SCRIPT = /(?:user|custom)_data(?:_base64)?"?\s*[:=]\s*"([A-Za-z0-9+/=]+)"/dg;

/** The values in a plan or a source file that look like secrets, although Terraform does not mark them. */
export function writtenSecretSpans(text: string): Span[] {
  const spans = urlPasswordSpans(text);
  for (const form of FORMS) {
    for (const { 1: name = "", 2: value = "", indices } of text.matchAll(form))
      if (SECRET_NAME.test(name) && /^[^$/]./.test(value)) spans.push(indices?.[2] as Span);
  }
  for (const { indices } of text.matchAll(ENCODED_SCRIPT)) spans.push(indices?.[1] as Span);
  return spans;
}
