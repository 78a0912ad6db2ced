import { DOMAINS } from "../../domains/domains.js";
import type { Span } from "../../input/source.js";
import type { InputFile } from "../../model/document.js";
import type { Location } from "../../model/finding.js";
import { spansNear } from "./excerpts.js";
import { Masker, replaceSpans } from "./masker.js";

/**
 * A file's text for code frames: secrets are stars, and lines and columns are kept.
 * JSON, which may be a plan of many megabytes, is masked only where its findings' frames are.
 */
export interface MaskedSource {
  file: string;
  text: string;
}

export function maskedSource(
  file: string,
  text: string,
  documents: InputFile["documents"],
  maskers: readonly Masker[],
  places: readonly Location[],
): MaskedSource {
  const format = documents[0]?.format;
  const spans = maskers.flatMap((masker) =>
    format === "json" ? spansNear(text, places, masker) : masker.spansIn(text),
  );
  const secrets = new Map<string, Set<string>>();
  const add = (secret: string, key: string): void =>
    void secrets.set(secret, (secrets.get(secret) ?? new Set<string>()).add(key));
  const written = DOMAINS.flatMap((domain) => domain.secrets?.inText?.(text, documents, add) ?? []);
  const unmarked = secrets.size > 0 ? new Masker({ secrets, names: new Set() }).spansIn(text) : [];
  return { file, text: replaceSpans(text, spans.concat(written, unmarked), (hidden) => hidden.replace(/\S/g, "*")) };
}

/** For formats. A file that several checks point to hides all that any of them hid. */
export function sourceTextOf(sources: readonly MaskedSource[]): (file: string) => string | undefined {
  const texts = new Map<string, string>();
  for (const { file, text } of sources) {
    const known = texts.get(file) ?? text;
    const stars = known === text ? [] : [...text.matchAll(/\*+/g)];
    const spans = stars.map(({ index, 0: run }): Span => [index, index + run.length]);
    texts.set(
      file,
      replaceSpans(known, spans, (hidden) => "*".repeat(hidden.length)),
    );
  }
  return (file) => texts.get(file);
}
