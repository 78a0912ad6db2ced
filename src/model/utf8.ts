import { isUtf8 } from "node:buffer";

const STRAY_BYTE = /((?<![\ud800-\udbff])[\udc80-\udcff])/;

/** Decodes a Rego string. A byte that is not part of valid UTF-8 becomes U+DC00 + byte, so that it survives. */
export function stringFromBytes(bytes: Buffer, start = 0, end: number = bytes.length): string {
  const text = bytes.toString("utf8", start, end);
  if (!text.includes("\ufffd") || isUtf8(bytes.subarray(start, end))) return text;
  let escaped = "";
  for (let at = start; at < end; ) {
    const lead = bytes[at] as number;
    const next = at + (lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
    const valid = next <= end && isUtf8(bytes.subarray(at, next));
    escaped += valid ? bytes.toString("utf8", at, next) : String.fromCharCode(0xdc00 + lead);
    at = valid ? next : at + 1;
  }
  return escaped;
}

/** The inverse of `stringFromBytes`. */
export function bytesOfString(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const parts = text.split(STRAY_BYTE);
  return Buffer.concat(parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - 0xdc00) : Buffer.from(part))));
}
