import { closeSync, openSync, readSync } from "node:fs";
import { resolve } from "node:path";
import { decodeText } from "../input/decode.js";
import { formatOfPath } from "../input/formats.js";
import { embeddedJson } from "../input/json/embedded.js";
import { isObject, type Json, valueAt } from "../model/value.js";
import { readArchive } from "../policy/archive.js";
import { looksLikeReport } from "../report/recognise.js";
import type { FileKind } from "./save.js";

/** The start and the end of a file tell its kind, and its middle may be large. */
const EDGE_BYTES = 4096;

export const BASELINE: FileKind = {
  name: "a baseline",
  recognises(content) {
    // A baseline with the marks of a merge conflict in it no longer parses, and is known by how it starts.
    if (/^\s*\{\s*"version": \d+,\s*"findings": \[\s*(<{7}.*\s*)?\{\s*"file":/.test(startOf(content))) return true;
    const value = embeddedJson(decodeText(content));
    const findings = valueAt(value, ["findings"]);
    const isEntry = (entry: Json): boolean => isObject(entry) && "rule" in entry && "file" in entry;
    return valueAt(value, ["version"]) !== undefined && Array.isArray(findings) && findings.every(isEntry);
  },
};

export const BUNDLE: FileKind = {
  name: "a compiled bundle",
  recognises(content) {
    try {
      const files = readArchive(content);
      return files.has("policycheck.json") || files.has("policy.wasm");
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

/** Whether an input is a JSON report, going by its start. */
export function isReportFile(path: string, cwd: string | undefined): boolean {
  if (formatOfPath(path) !== "json") return false;
  try {
    const descriptor = openSync(resolve(cwd ?? "", path), "r");
    try {
      const start = Buffer.alloc(EDGE_BYTES);
      return looksLikeReport(startOf(start.subarray(0, readSync(descriptor, start))), "");
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return false;
  }
}

function startOf(content: Buffer): string {
  return decodeText(content.subarray(0, EDGE_BYTES));
}
