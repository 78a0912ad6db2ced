import type * as JsYaml from "js-yaml";
import { lazyDependency } from "../../assets.js";
import type { Json } from "../../engine/value.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { compose, type Reading } from "./compose.js";

const jsYaml = lazyDependency<typeof JsYaml>("js-yaml");

/** Reads one document of any YAML: js-yaml gives the syntax, and `compose` the meaning. */
export function readAnyYaml(document: string, reading: Reading): Json {
  const yaml = jsYaml();
  let events: JsYaml.Event[];
  try {
    events = yaml.parseEvents(document, { maxDepth: MAX_NESTING + 2 });
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    const reason = error.reason.includes("maxDepth") ? TOO_DEEP : `invalid YAML: ${withoutQuotation(error.reason)}`;
    throw reading.source.error(reason, reading.start + Math.min(error.mark?.position ?? 0, document.length - 1));
  }
  return compose(yaml, document, events, reading);
}

function withoutQuotation(reason: string): string {
  return reason.replace(/ "[^"]{2,}".*|: .*/s, "");
}
