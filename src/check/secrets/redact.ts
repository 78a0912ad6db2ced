import type { Finding } from "../../model/finding.js";
import type { Result } from "../../model/report.js";
import { isNumber, isObject, type Json, type JsonObject, numberText } from "../../model/value.js";
import type { Masker } from "./masker.js";

/** Masks, in place, all in a result that a policy may have taken from its input. */
export function redactResult(result: Result, masker: Masker): void {
  const redactAll = (lines: string[]): string[] => lines.map((line) => masker.redact(line));
  for (const finding of result.findings) redactFinding(finding, masker);
  if (result.prints) result.prints = redactAll(result.prints);
  if (result.traces) result.traces = result.traces.map((trace) => ({ ...trace, lines: redactAll(trace.lines) }));
}

function redactFinding(finding: Finding, masker: Masker): void {
  const { message, metadata, explanation, exemption } = finding;
  finding.message = masker.redact(message);
  if (explanation) finding.explanation = explanation.map((line) => masker.redact(line));
  if (exemption?.reason) finding.exemption = { ...exemption, reason: masker.redact(exemption.reason) };
  if (metadata === undefined) return;
  finding.metadata = redactValue(metadata, "", masker) as JsonObject;
  if (metadata.query !== undefined) finding.metadata.query = metadata.query;
}

function redactValue(value: Json, key: string, masker: Masker): Json {
  if (value === null) return value;
  if (Array.isArray(value)) return value.map((item) => redactValue(item, key, masker));
  if (isObject(value)) {
    const members = Object.entries(value);
    return Object.fromEntries(
      members.map(([name, member]) => [masker.redact(name), redactValue(member, name, masker)]),
    );
  }
  const text = isNumber(value) ? numberText(value) : String(value);
  const redacted = masker.redact(text, key);
  return redacted === text ? value : redacted;
}
