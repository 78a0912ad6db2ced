import { decodeText } from "../input/decode.js";
import { readArchive } from "../policy/archive.js";
import { looksLikeReport } from "../report/recognise.js";
import type { FileKind } from "./save.js";

/** The start and the end of a file tell its kind, and its middle may be large. */
const EDGE_BYTES = 4096;

export const BASELINE: FileKind = {
  name: "a baseline",
  recognises: (content) => /^\s*\{(?=[\s\S]*"version"\s*:)(?=[\s\S]*"findings"\s*:)/.test(startOf(content)),
};

export const BUNDLE: FileKind = {
  name: "a compiled bundle",
  recognises(content) {
    try {
      const files = readArchive(content);
      return files.has(".manifest") || files.has("policy.wasm");
    } catch {
      return false;
    }
  },
};

/** A report may replace one in any format, since scripts change the format and keep the name. */
export const REPORT: FileKind = {
  name: "a report",
  recognises: (content) => looksLikeReport(startOf(content), decodeText(content.subarray(-EDGE_BYTES))),
};

export const COVERAGE: FileKind = { name: "an lcov file", recognises: (content) => /^(TN|SF):/.test(startOf(content)) };

function startOf(content: Buffer): string {
  return decodeText(content.subarray(0, EDGE_BYTES));
}
