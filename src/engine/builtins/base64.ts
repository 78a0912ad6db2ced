import { bytesOfString, stringFromBytes } from "../../model/utf8.js";
import type { Builtin } from "./builtin.js";

/** Node skips whatever is not base64. Go skips only line ends, and insists on padding. */
function decode(text: string, alphabet: RegExp): string | undefined {
  const joined = text.replace(/[\r\n]/g, "");
  if (joined.length % 4 !== 0 || !alphabet.test(joined)) return undefined;
  return stringFromBytes(Buffer.from(joined, "base64"));
}

const STANDARD = /^[A-Za-z\d+/]*={0,2}$/;
const URL_SAFE = /^[\w-]*={0,2}$/;

function withPadding(text: string): string {
  return text.endsWith("=") ? text : text.padEnd(Math.ceil(text.length / 4) * 4, "=");
}

export const base64: Record<string, Builtin> = {
  "base64.decode": ([text]) => (typeof text === "string" ? decode(text, STANDARD) : undefined),
  "base64.is_valid": ([text]) => typeof text === "string" && decode(text, STANDARD) !== undefined,
  "base64url.decode": ([text]) => (typeof text === "string" ? decode(withPadding(text), URL_SAFE) : undefined),
  "base64url.encode_no_pad": ([text]) =>
    typeof text === "string" ? bytesOfString(text).toString("base64url") : undefined,
};
