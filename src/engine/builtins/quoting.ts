import { renderRego } from "../../model/render.js";
import type { Value } from "../../model/value.js";

/** Any character outside the common blocks that Unicode had filled by version 15, which is the one that OPA knows. */
const MAYBE_NEWER_THAN_OPA =
  /[^ -\u052f\u2010-\u205e\u2190-\u23ff\u2460-\u27ff\u3041-\u3096\u30a0-\u30ff\u4e00-\u9fff\uac00-\ud7a3\u{1f300}-\u{1f64f}]/u;

/**
 * A value as OPA prints it, or undefined where OPA must be asked. OPA escapes each character that its
 * Unicode tables lack, and Node's tables are newer.
 */
export function printedByOpa(value: Value): string | undefined {
  const text = renderRego(value);
  return MAYBE_NEWER_THAN_OPA.test(text) ? undefined : text;
}
