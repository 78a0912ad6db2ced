import { isAscii, isUtf8 } from "node:buffer";
import { stringFromBytes } from "../model/utf8.js";

/** Bytes 0x80 to 0x9F; the rest of Windows-1252 is Latin-1. Node's own decoder gets these wrong in some releases. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export interface Decoded {
  text: string;
  /** The bytes were in no Unicode encoding, so the code page is a guess. */
  guessed: boolean;
}

/** The text of a file however it was saved: without a byte-order mark, and with `\n` for `\r\n`. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes).text;
}

export function decode(content: Uint8Array | string): Decoded {
  if (typeof content === "string") return { text: tidy(content), guessed: false };
  const bytes = Buffer.isBuffer(content) ? content : Buffer.from(content.buffer, content.byteOffset, content.length);
  const wide = decodeWide(bytes);
  if (wide !== undefined) return { text: tidy(wide.toWellFormed()), guessed: false };
  if (isAscii(bytes)) return { text: tidy(bytes.toString("latin1")), guessed: false };
  if (isUtf8(bytes)) return { text: tidy(bytes.toString("utf8")), guessed: false };
  return { text: tidy(stringFromBytes(bytes).replace(/[\udc80-\udcff]/gu, fromWindows1252)), guessed: true };
}

function tidy(text: string): string {
  let start = 0;
  while (start < text.length && text.charCodeAt(start) === 0xfeff) start++;
  const body = text.slice(start);
  if (!body.includes("\r")) return body;
  // Among real newlines a lone `\r` stays, since Docker and Terraform do not end a line there.
  return body.replace(body.includes("\n") ? /\r\r?\n/g : /\r/g, "\n");
}

function fromWindows1252(stray: string): string {
  const byte = stray.charCodeAt(0) - 0xdc00;
  return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
}

/** UTF-16 and UTF-32, known by a byte-order mark or by the zero bytes of a first ASCII character. */
function decodeWide(bytes: Buffer): string | undefined {
  if (bytes.length < 2) return undefined;
  const opens = (unit: number): boolean => unit === 0xfeff || (unit >= 9 && unit < 0x7f);
  if (bytes.length % 4 === 0) {
    if (opens(bytes.readUInt32LE(0))) return decodeUtf32(bytes, "readUInt32LE");
    if (opens(bytes.readUInt32BE(0))) return decodeUtf32(bytes, "readUInt32BE");
  }
  if (opens(bytes.readUInt16LE(0))) return bytes.toString("utf16le");
  if (!opens(bytes.readUInt16BE(0))) return undefined;
  const wholeUnits = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return wholeUnits.swap16().toString("utf16le");
}

function decodeUtf32(bytes: Buffer, read: "readUInt32LE" | "readUInt32BE"): string {
  const utf16 = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const point = bytes[read](at);
    if (point <= 0xffff) length = utf16.writeUInt16LE(point, length);
    else length += utf16.write(point <= 0x10ffff ? String.fromCodePoint(point) : "\ufffd", length, "utf16le");
  }
  return utf16.toString("utf16le", 0, length);
}
